using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Reads genotypes with one sample a row and one SNP a column, from their packed form.</summary>
internal abstract class GenotypeReader : FormatReader
{
    public const string TypeName = "genotypes";

    private static readonly string[] CompanionExtensions = [".bim", ".fam", ".snp", ".ind"];

    private string[] _samples = [];

    public SnpList Snps { get; } = new();

    /// <summary>The SNPs whose counts must be turned round to match a model.</summary>
    protected List<int> SwappedSnps { get; private set; } = [];

    /// <summary>The label of each sample, if the format has them.</summary>
    protected string[]? Groups { get; init; }

    /// <summary>The files beside a genotype file that may name its samples and SNPs.</summary>
    public static IEnumerable<string> CompanionsOf(string path) =>
        CompanionExtensions.Select(extension => FindCompanion(path, extension)).OfType<string>();

    /// <summary>Runs of samples from first to last, each with all SNPs. The caller must not change them.</summary>
    public abstract IEnumerable<GenotypeMatrix> ReadPacked(RunOptions run);

    public sealed override IEnumerable<GenotypeBlock> ReadGenotypes(RunOptions run)
    {
        int first = 0;
        foreach (var packed in ReadPacked(run))
        {
            var samples = first..(first += packed.Samples);
            yield return new(packed, _samples[samples], Groups?[samples]);
        }
    }

    public sealed override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        int first = 0;
        foreach (var block in ReadPacked(run).SelectMany(packed => packed.Unpack<T>(blockRows)))
        {
            var samples = first..(first += block.Rows);
            yield return new(block) { Ids = _samples[samples], Labels = Groups?[samples] };
        }
    }

    public override string PlaceOfRow(long row) => $"sample {Excerpt.Of(_samples[row])}";

    public override string PlaceOfColumn(int column) => $"SNP {Excerpt.Of(Snps.Names[column])}";

    /// <summary>The file beside <paramref name="path"/> that has another extension, without any of compression.</summary>
    protected static string CompanionOf(string path, string extension) =>
        Path.ChangeExtension(Compression.WithoutExtension(path), extension);

    /// <summary>Passes on each line of that file that is neither blank nor a comment, and says whether the file is there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static bool TryReadCompanion(
        InputFile input, string extension, ReadOptions options, Action<LineReader, ReadOnlySpan<byte>> handle)
    {
        if (FindCompanion(input.Name, extension) is not { } path)
        {
            return false;
        }

        using var file = InputFile.OpenPath(path, input.Notes);
        using var lines = new LineReader(TextInput.Open(file, options, RunOptions.Default), file);
        while (lines.TryRead(out var line))
        {
            if (!line.StartsWith((byte)'#') && !new Tokens(line).Next().IsEmpty)
            {
                handle(lines, line);
            }
        }

        return true;
    }

    /// <summary>Completes the description, once <see cref="Snps"/> is filled.</summary>
    protected void Describe(InputFile input, Schema? model, string[] samples, string countedAllele)
    {
        if (Snps.Names.Count == 0 || samples.Length == 0)
        {
            throw input.Error($"it has {samples.Length} samples and {Snps.Names.Count} SNPs, so there are no genotypes to read.");
        }

        (_samples, Rows, SwappedSnps) = (samples, samples.Length, Snps.AlignTo(model, input));
        Schema = new Schema(Snps.Names.Count) { ColumnNames = Snps.Names, IdName = "id", StoredType = TypeName, ImputesMean = true }
            .With(Convention.Alleles, Snps.ToConvention());
        input.Notes.Guess($"a value counts the copies of {countedAllele}");
        if (SwappedSnps.Count > 0)
        {
            input.Notes.Warn(
                "swapped-alleles",
                $"{SwappedSnps.Count} SNPs list their alleles the other way round, so their counts are turned to match");
        }
    }

    private static string? FindCompanion(string path, string extension)
    {
        string plain = CompanionOf(path, extension);
        return Array.Find([plain, plain + ".gz", plain + ".zst", plain + ".bz2"], File.Exists);
    }
}
