using System.Runtime.CompilerServices;
using System.Text;

namespace Lowdim.Formats;

/// <summary>The names and alleles of the SNPs of a genotype file.</summary>
internal sealed class SnpList
{
    private static readonly string[] Bases = ["A", "C", "G", "T"];

    private readonly List<string> _names = [];
    private readonly List<Alleles> _alleles = [];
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
            throw lines.PastLimit($"there are more than the limit of {Limits.DenseColumns} SNPs. Thin them, as with plink2 --maf.");
        }

        var alleles = new Alleles(Shared(counted), Shared(other));
        _alleles.Add(alleles);

        // Sorted alleles give a SNP the same name whichever of them a file counts.
        var (low, high) = string.CompareOrdinal(alleles.Counted, alleles.Other) < 0 ? alleles : alleles.Swapped;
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
        _alleles.AddRange(Enumerable.Repeat(new Alleles(".", "."), count));
    }

    /// <summary>The alleles as a model keeps them: counted and other for each SNP, parted by spaces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string ToConvention()
    {
        var text = new StringBuilder(4 * _alleles.Count);
        foreach (var (counted, other) in _alleles)
        {
            text.Append(counted).Append(' ').Append(other).Append(' ');
        }

        return text.ToString(0, text.Length - 1);
    }

    /// <summary>
    /// Finds the SNPs that count the other allele than they did in the file that a model was fitted on, and swaps their
    /// alleles here. Which allele a file counts often follows its frequency in that file's samples.
    /// </summary>
    public List<int> AlignTo(Schema? model, InputFile input)
    {
        List<int> swapped = [];
        var saved = Alleles.ByName(model);
        for (int snp = 0; saved.Count > 0 && snp < _names.Count; snp++)
        {
            var now = _alleles[snp];
            if (saved.TryGetValue(_names[snp], out var then) && !now.CountLike(then))
            {
                _alleles[snp] = now.Swapped.Fit(then) ? now.Swapped : throw input.At($"SNP {Excerpt.Of(_names[snp])}").Mismatch(
                    $"its alleles are {now}, but were {then} in the data that this must match. "
                    + $"Put both on one strand, or leave the SNP out of both.");
                swapped.Add(snp);
            }
        }

        return swapped;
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
