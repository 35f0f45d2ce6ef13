using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Reads a .bed file in runs of samples, so that one of any size fits in memory.</summary>
internal sealed class PlinkReader : GenotypeReader
{
    public const int HeaderBytes = 3;
    private const int Fields = 6;

    private readonly InputFile _input;
    private readonly int _runBytes;
    private readonly int _bytesPerSnp;

    /// <summary><paramref name="runBytes"/> bounds the memory for packed genotypes. Each run is a pass over the file.</summary>
    public PlinkReader(InputFile input, ReadRequest request, int runBytes = 1 << 28)
    {
        var options = request.Options;
        (_input, _runBytes) = (input, runBytes);
        List<(string Family, string Person)> samples = [];
        ReadCompanion(".fam", options, (_, fields) => samples.Add((Decode(fields.Next()), Decode(fields.Next()))));
        Snps.Reserve((input.Length ?? 0) / Math.Max(1, Integers.DivideUp(samples.Count, GenotypeMatrix.SamplesPerByte)));
        ReadCompanion(".bim", options, AddSnp);
        Describe(input, request.Model, IdsOf(samples), "the first allele in the .bim file");
        input.MakeSeekable();
        _bytesPerSnp = Integers.DivideUp(samples.Count, GenotypeMatrix.SamplesPerByte);
        long needed = HeaderBytes + ((long)_bytesPerSnp * Columns);
        if (input.Length != needed)
        {
            throw input.Damaged(
                $"it has {input.Length} bytes, but the {Rows} samples of the .fam file and the {Columns} SNPs of the "
                + $".bim file need {needed}. One of the three is cut short, or they are not from one set.");
        }
    }

    private delegate void LineHandler(LineReader lines, Tokens fields);

    public override IEnumerable<GenotypeMatrix> ReadPacked(RunOptions run)
    {
        long runSamples = Math.Max(1L, _runBytes / Columns) * GenotypeMatrix.SamplesPerByte;
        for (long first = 0; first < Rows; first += runSamples)
        {
            var packed = runSamples >= Rows && _input.Handle is not null
                ? GenotypeMatrix.Read((int)Rows, Columns, ReadAt, run.Silent)
                : ReadSamples(first, (int)Math.Min(runSamples, Rows.Value - first), run);
            SwappedSnps.ForEach(packed.SwapAlleles);
            yield return packed;
        }
    }

    private void ReadAt(Span<byte> bytes, long offset)
    {
        using var stream = new HandleStream(_input.Handle!) { Position = HeaderBytes + offset };
        stream.ReadExactly(bytes);
    }

    private GenotypeMatrix ReadSamples(long first, int count, RunOptions run)
    {
        var packed = new GenotypeMatrix(count);
        byte[] snp = new byte[_bytesPerSnp];
        using var bytes = new BufferedStream(_input.Open(run), 1 << 16) { Position = HeaderBytes };
        while (packed.Snps < Columns)
        {
            bytes.ReadExactly(snp);
            snp.AsSpan((int)(first / GenotypeMatrix.SamplesPerByte), packed.BytesPerSnp).CopyTo(packed.AddSnp());
        }

        return packed;
    }

    private string Decode(ReadOnlySpan<byte> text) => TextInput.Decode(text, _input.Notes);

    private string[] IdsOf(List<(string Family, string Person)> samples)
    {
        string[] people = [.. samples.Select(sample => sample.Person)];
        if (people.Distinct().Count() == people.Length)
        {
            return people;
        }

        _input.Notes.Guess("ids repeat across families, so each is the family's and the person's joined by _");
        return [.. samples.Select(sample => $"{sample.Family}_{sample.Person}")];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSnp(LineReader lines, Tokens fields)
    {
        var chromosome = fields.Next();
        var id = fields.Next();
        fields.Next(); // The genetic distance.
        Snps.Add(lines, id, chromosome, position: fields.Next(), counted: fields.Next(), other: fields.Next());
    }

    private void ReadCompanion(string extension, ReadOptions options, LineHandler handle)
    {
        bool isThere = TryReadCompanion(_input, extension, options, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (lines, line) =>
        {
            int count = Tokens.Count(line);
            handle(lines, count == Fields || (count > Fields && extension == ".fam")
                ? new(line)
                : throw lines.Error($"there are {count} fields, but a {extension} file has {Fields}. Correct the line."));
        });
        if (!isThere)
        {
            throw _input.Error(
                $"{CompanionOf(_input.Name, extension)} is missing. A .bed file needs its .bim and .fam files beside it, named alike.");
        }
    }
}
