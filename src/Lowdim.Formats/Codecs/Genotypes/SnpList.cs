using System.Runtime.CompilerServices;
using System.Text;

namespace Lowdim.Formats;

/// <summary>The names and alleles of the SNPs of a genotype file.</summary>
internal sealed class SnpList
{
    public const string AllelesFact = "alleles";

    private static readonly string[] Bases = ["A", "C", "G", "T"];

    private readonly List<string> _names = [];
    private readonly List<(string Counted, string Other)> _alleles = [];
    private readonly HashSet<string> _spellings = [];

    public IReadOnlyList<string> Names => _names;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(
        LineReader lines,
        ReadOnlySpan<byte> id,
        ReadOnlySpan<byte> chromosome,
        ReadOnlySpan<byte> position,
        ReadOnlySpan<byte> counted,
        ReadOnlySpan<byte> other)
    {
        if (_names.Count == Limits.DenseColumns)
        {
            throw lines.Error($"there are more than the limit of {Limits.DenseColumns} SNPs. Thin them, as with plink2 --maf.");
        }

        var alleles = (Counted: Shared(counted), Other: Shared(other));
        _alleles.Add(alleles);

        // Sorted alleles give a SNP the same name whichever of them a file counts.
        var (low, high) = string.CompareOrdinal(alleles.Counted, alleles.Other) < 0 ? alleles : (alleles.Other, alleles.Counted);
        _names.Add(id.SequenceEqual("."u8)
            ? $"{TextInput.Decode(chromosome)}:{TextInput.Decode(position)}:{low}:{high}"
            : TextInput.Decode(id));
    }

    /// <summary>Makes room for about so many SNPs. Growing by doubling would leave as much again as garbage.</summary>
    public void Reserve(long count) => _names.Capacity = _alleles.Capacity = (int)Math.Min(count, Limits.DenseColumns);

    /// <summary>Adds SNPs that are known only by their numbers.</summary>
    public void AddUnnamed(int count)
    {
        _names.AddRange(Enumerable.Range(1, count).Select(number => $"{number}"));
        _alleles.AddRange(Enumerable.Repeat((".", "."), count));
    }

    /// <summary>The alleles as a model keeps them: counted and other for each SNP, parted by spaces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string ToFact()
    {
        var fact = new StringBuilder(4 * _alleles.Count);
        foreach (var (counted, other) in _alleles)
        {
            fact.Append(counted).Append(' ').Append(other).Append(' ');
        }

        return fact.ToString(0, fact.Length - 1);
    }

    /// <summary>
    /// Finds the SNPs that count the other allele than they did in the file that a model was fitted on, and swaps their
    /// alleles here. Which allele a file counts often follows its frequency in that file's samples.
    /// </summary>
    public List<int> AlignTo(ReadOptions options, InputFile input)
    {
        List<int> swapped = [];
        var saved = AllelesByName(options.SavedLayout, options.SavedNames);
        for (int snp = 0; saved.Count > 0 && snp < _names.Count; snp++)
        {
            var (counted, other) = _alleles[snp];
            if (!saved.TryGetValue(_names[snp], out var then) || CountAlike((counted, other), then))
            {
                continue;
            }

            if (!Fits((other, counted), then))
            {
                var (now, before) = (Excerpt.Of($"{counted}/{other}"), Excerpt.Of($"{then.Counted}/{then.Other}"));
                throw input.Error(
                    $"SNP {Excerpt.Of(_names[snp])}",
                    $"its alleles are {now}, but were {before} in the data that this must match. "
                    + "Put both on one strand, or leave the SNP out of both.");
            }

            _alleles[snp] = (other, counted);
            swapped.Add(snp);
        }

        return swapped;
    }

    /// <summary>The first SNP that two readings share and do not count alike, if any.</summary>
    public static string? FindUnlike(SourceLayout now, IReadOnlyList<string>? names, SourceLayout then, IReadOnlyList<string>? namesThen)
    {
        var saved = AllelesByName(then, namesThen);
        return AllelesByName(now, names)
            .FirstOrDefault(snp => saved.TryGetValue(snp.Key, out var before) && !CountAlike(snp.Value, before)).Key;
    }

    private static bool CountAlike((string Counted, string Other) now, (string Counted, string Other) then) =>
        Fits(now, then) && (!Fits((now.Other, now.Counted), then) || now.Counted == then.Counted || now.Other == then.Other);

    private static bool Fits((string Counted, string Other) now, (string Counted, string Other) then) =>
        Fits(now.Counted, then.Counted) && Fits(now.Other, then.Other);

    // An allele that no sample has is written as 0 or a dot.
    private static bool Fits(string allele, string saved) => allele == saved || allele is "0" or "." || saved is "0" or ".";

    private static Dictionary<string, (string Counted, string Other)> AllelesByName(SourceLayout? layout, IReadOnlyList<string>? names)
    {
        if (names is null || layout?.Facts.GetValueOrDefault(AllelesFact) is not { } fact)
        {
            return [];
        }

        var byName = new Dictionary<string, (string, string)>(ColumnMatch.ComparerFor(names));
        string[] alleles = fact.Split(' ');
        HashSet<int> unnamed = [.. layout.Dropped, layout.Id?.Index ?? -1, layout.Label?.Index ?? -1];
        HashSet<string> repeated = [];
        foreach (var (name, snp) in names.Zip(Enumerable.Range(0, alleles.Length / 2).Where(snp => !unnamed.Contains(snp))))
        {
            if (!byName.TryAdd(name, (alleles[2 * snp], alleles[(2 * snp) + 1])))
            {
                repeated.Add(name);
            }
        }

        return repeated.Count == 0 ? byName : byName.Where(snp => !repeated.Contains(snp.Key)).ToDictionary(byName.Comparer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string Shared(ReadOnlySpan<byte> allele)
    {
        if (allele is [var letter] && "ACGT"u8.IndexOf(letter) is >= 0 and int which)
        {
            return Bases[which];
        }

        string text = TextInput.Decode(allele).ToUpperInvariant();
        return _spellings.Add(text) || !_spellings.TryGetValue(text, out string? known) ? text : known;
    }
}
