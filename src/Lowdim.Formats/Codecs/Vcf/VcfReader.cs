using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Reads the GT field of a VCF file. A sample's row needs every line, so all are packed when it is opened.</summary>
internal sealed class VcfReader : GenotypeReader
{
    private const int FixedColumns = 9;
    private const int Unreadable = -1;

    private readonly InputFile _input;
    private readonly string[] _samples;
    private readonly GenotypeMatrix _packed;
    private int _multiallelic;

    public VcfReader(InputFile input, ReadRequest request)
    {
        var options = request.Options;
        _input = input;
        using var lines = new LineReader(TextInput.Open(input, options, RunOptions.Default), input);
        _samples = ReadSamples(lines);
        _packed = new(_samples.Length);
        while (lines.TryRead(out var line))
        {
            if (line.TrimEnd(" \t"u8) is { IsEmpty: false } variant)
            {
                ReadVariant(lines, variant);
            }
        }

        Describe(input, request.Model, _samples, "the ALT allele");
        SwappedSnps.ForEach(_packed.SwapAlleles);
        if (_multiallelic > 0)
        {
            input.Notes.Warn(
                "multiallelic",
                $"{_multiallelic} variants have several ALT alleles, which are counted as one; bcftools norm -m- splits them");
        }
    }

    public override IEnumerable<GenotypeMatrix> ReadPacked(RunOptions run) => [_packed];

    private static ReadOnlySpan<byte> TakeCell(scoped ref ReadOnlySpan<byte> line)
    {
        int tab = line.IndexOf((byte)'\t');
        var cell = tab < 0 ? line : line[..tab];
        line = tab < 0 ? [] : line[(tab + 1)..];
        return cell.Trim((byte)' ');
    }

    // One allele stands for two of it, as in PLINK, and a call that is half missing is missing.
    private static int CodeOf(ReadOnlySpan<byte> cell, int alternatives)
    {
        var call = cell.IndexOf((byte)':') is >= 0 and int colon ? cell[..colon] : cell;
        call = call is [(byte)'|' or (byte)'/', .. var unmarked] ? unmarked : call;
        var (alleles, copies, missing) = (0, 0, false);
        foreach (var part in call.SplitAny((byte)'|', (byte)'/'))
        {
            bool unknown = call[part] is [(byte)'.'];
            long allele = unknown ? 0 : Tokens.WholeNumber(call[part]);
            if (allele < 0 || allele > alternatives || ++alleles > 2)
            {
                return Unreadable;
            }

            copies += allele > 0 ? 1 : 0;
            missing |= unknown;
        }

        return missing ? GenotypeMatrix.Missing
            : copies == 0 ? GenotypeMatrix.NoCopy
            : copies == alleles ? GenotypeMatrix.TwoCopies
            : GenotypeMatrix.OneCopy;
    }

    private string[] ReadSamples(LineReader lines)
    {
        while (lines.TryRead(out var line))
        {
            if (line.StartsWith("#CHROM"u8))
            {
                List<string> columns = [];
                for (line = line.TrimEnd(" \t"u8); !line.IsEmpty;)
                {
                    columns.Add(TextInput.Decode(TakeCell(ref line), _input.Notes));
                }

                return columns.Count > FixedColumns ? [.. columns.Skip(FixedColumns)] : throw lines.Error(
                    "no sample follows the nine tab-separated columns, so the file has no genotypes. Use the one with samples.");
            }

            if (!line.StartsWith((byte)'#') && Tokens.Count(line) > 0)
            {
                break;
            }
        }

        throw lines.Error($"the #CHROM line that names the samples is missing. If the format is not VCF, give {Setting.Format}.");
    }

    private void ReadVariant(LineReader lines, ReadOnlySpan<byte> line)
    {
        int columns = line.Count((byte)'\t') + 1;
        if (columns != FixedColumns + _samples.Length)
        {
            throw lines.Damaged($"there are {columns} columns, but the #CHROM line has {FixedColumns + _samples.Length}. "
                + $"The file is cut short or damaged: copy it again.");
        }

        var chromosome = TakeCell(ref line);
        var position = TakeCell(ref line);
        var id = TakeCell(ref line);
        var reference = TakeCell(ref line);
        var alternative = TakeCell(ref line);
        for (int skipped = 0; skipped < 3; skipped++)
        {
            TakeCell(ref line); // QUAL, FILTER and INFO.
        }

        if (TakeCell(ref line) is var format && !format.SequenceEqual("GT"u8) && !format.StartsWith("GT:"u8))
        {
            throw lines.Error($"the FORMAT is {Excerpt.Quoted(format)}, without GT in front. Only called genotypes are read.");
        }

        Snps.Add(lines, id, chromosome, position, alternative, reference);
        int alternatives = alternative.Count((byte)',') + 1;
        _multiallelic += alternatives > 1 ? 1 : 0;
        ReadCalls(lines, line, alternatives);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadCalls(LineReader lines, ReadOnlySpan<byte> cells, int alternatives)
    {
        var packed = _packed.AddSnp();
        ReadOnlySpan<byte> codeOfCopies = [GenotypeMatrix.NoCopy, GenotypeMatrix.OneCopy, GenotypeMatrix.TwoCopies];
        for (int sample = 0; sample < _samples.Length; sample++)
        {
            int code;
            if (cells is [var first, (byte)'|' or (byte)'/', var second, (byte)'\t', ..]
                && ((first | 1) == '1') & ((second | 1) == '1'))
            {
                // Nearly every cell of a large panel is such a plain call.
                code = codeOfCopies[(first & 1) + (second & 1)];
                cells = cells[4..];
            }
            else
            {
                var cell = TakeCell(ref cells);
                code = CodeOf(cell, alternatives);
                if (code == Unreadable)
                {
                    throw _input.At($"line {lines.LineNumber}, sample {Excerpt.Of(_samples[sample])}").Error(
                        $"{Excerpt.Quoted(cell)} is not a call of one or two of the line's alleles, such as 0/1. Correct it.");
                }
            }

            packed[sample >> 2] |= (byte)(code << (2 * (sample & 3)));
        }
    }
}
