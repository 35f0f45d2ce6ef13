using System.Runtime.CompilerServices;
using System.Text;

namespace Lowdim.Formats;

/// <summary>Reads a .geno file, with the names in its .snp and .ind files if they are there.</summary>
internal sealed class EigenstratReader : GenotypeReader
{
    private readonly GenotypeMatrix _packed;

    public EigenstratReader(InputFile input, ReadRequest request)
    {
        var options = request.Options;
        _packed = ReadCalls(input, options);
        List<string> samples = [], groups = [];
        bool hasSamples = TryReadCompanion(input, ".ind", options, (lines, line) =>
        {
            var fields = FieldsOf(lines, line, 3, "an id, a sex and a group");
            samples.Add(TextInput.Decode(fields.Next(), input.Notes));
            fields.Next();
            groups.Add(TextInput.Decode(fields.Next(), input.Notes));
        });
        bool hasSnps = TryReadCompanion(input, ".snp", options, AddSnp);
        if ((hasSamples && samples.Count != _packed.Samples) || (hasSnps && Snps.Names.Count != _packed.Snps))
        {
            throw input.Damaged($"it has {_packed.Snps} SNPs of {_packed.Samples} samples, but its .snp and .ind files name "
                + $"{Snps.Names.Count} and {samples.Count}. One is cut short, or they are not from one set.");
        }

        if (!hasSnps)
        {
            Snps.AddUnnamed(_packed.Snps);
        }

        Describe(
            input,
            request.Model,
            [.. hasSamples ? samples : Enumerable.Range(1, _packed.Samples).Select(n => $"{n}")],
            "the first allele of the .snp file");
        Groups = hasSamples ? [.. groups] : null;
        Schema = Schema with { LabelName = hasSamples ? "label" : null, ColumnNames = hasSnps ? Snps.Names : null };
        SwappedSnps.ForEach(_packed.SwapAlleles);
    }

    public override IEnumerable<GenotypeMatrix> ReadPacked(RunOptions run) => [_packed];

    private static GenotypeMatrix ReadCalls(InputFile input, ReadOptions options)
    {
        using var lines = new LineReader(TextInput.Open(input, options, RunOptions.Default), input);
        GenotypeMatrix? packed = null;
        while (lines.TryRead(out var line))
        {
            if ((line = line.Trim(" \t"u8)).IsEmpty)
            {
                continue;
            }

            packed ??= new(line.Length);
            if (line.IndexOfAnyExcept("0129"u8) is >= 0 and int place)
            {
                string letter = Excerpt.Of(Encoding.Latin1.GetString(line.Slice(place, 1)));
                throw lines.Error(
                    $"character {place + 1}, {letter}, is not 0, 1, 2 or 9. If values are separated, give {Setting.Format.Is("table")}.");
            }

            if (line.Length != packed.Samples || packed.Snps == Limits.DenseColumns)
            {
                throw lines.PastLimit(line.Length != packed.Samples
                    ? $"there are {line.Length} samples, but the first line has {packed.Samples}."
                    : $"there are more than the limit of {Limits.DenseColumns} SNPs.");
            }

            Pack(line, packed.AddSnp());
        }

        return packed ?? throw input.Error("there are no genotypes in it.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(ReadOnlySpan<byte> digits, Span<byte> packed)
    {
        ReadOnlySpan<byte> codes = [GenotypeMatrix.NoCopy, GenotypeMatrix.OneCopy, GenotypeMatrix.TwoCopies, GenotypeMatrix.Missing];
        for (int i = 0; i < digits.Length; i++)
        {
            packed[i >> 2] |= (byte)(codes[Math.Min(digits[i] - '0', 3)] << (2 * (i & 3)));
        }
    }

    private static Tokens FieldsOf(LineReader lines, ReadOnlySpan<byte> line, int least, string needed) =>
        Tokens.Count(line) >= least ? new(line) : throw lines.Error($"the line needs {needed}. Correct it.");

    // The two alleles are optional, and a dot stands for one that is not known.
    private void AddSnp(LineReader lines, ReadOnlySpan<byte> line)
    {
        static ReadOnlySpan<byte> Allele(ReadOnlySpan<byte> field) => field is [] or [(byte)'X'] ? "."u8 : field;
        var fields = FieldsOf(lines, line, 4, "an id, a chromosome and two positions");
        var id = fields.Next();
        var chromosome = fields.Next();
        fields.Next();
        Snps.Add(lines, id, chromosome, position: fields.Next(), counted: Allele(fields.Next()), other: Allele(fields.Next()));
    }
}
