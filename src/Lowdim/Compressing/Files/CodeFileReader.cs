namespace Lowdim;

/// <summary>What one block of a compressed file holds. The exact rows are among the refined ones.</summary>
internal readonly record struct BlockCounts(int Rows, int Stages, int ExactRows, int RefinedRows)
{
    public const int Fields = 4;
}

/// <summary>Reads the blocks of a compressed file, in any order and from any thread. Each is checked against its checksums.</summary>
internal sealed class CodeFileReader : IDisposable
{
    private readonly ModelReader _file;
    private readonly BlockCounts[] _blocks;
    private readonly Lock _gate = new();

    /// <summary>Takes over the file.</summary>
    public CodeFileReader(ModelReader file)
    {
        try
        {
            (_file, Header) = (file, CodeFileHeader.Read(file));
            int[] counts = file.ReadArray<int>(CodeFileHeader.CountsName);
            _blocks = new BlockCounts[counts.Length / BlockCounts.Fields];
            long rows = 0, refined = 0, exact = 0;
            for (int i = 0, at = 0; i < _blocks.Length; i++, at += BlockCounts.Fields)
            {
                var block = _blocks[i] = new(counts[at], counts[at + 1], counts[at + 2], counts[at + 3]);
                if (block.Rows < (i == _blocks.Length - 1 ? 1 : Header.BlockRows) || block.Rows > Header.BlockRows
                    || !file.HasArray($"codes_{i}"))
                {
                    throw file.Damaged($"{CodeFileHeader.CountsName}.npy does not fit the blocks");
                }

                (rows, refined, exact) = (rows + block.Rows, refined + block.RefinedRows, exact + block.ExactRows);
            }

            Size = new(rows, Header.Quantizer.Inputs, file.Length, refined, exact);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public CodeFileHeader Header { get; }

    public CompressedSize Size { get; }

    public int Blocks => _blocks.Length;

    public CodeBlock ReadBlock(int number)
    {
        var (counts, quantizer) = (_blocks[number], Header.Quantizer);
        lock (_gate)
        {
            var stages = ReadEntries<byte>("stage_rows", "stages", number, counts.Stages, quantizer.Refinement.CodeBytes);
            var exact = Header.IsDouble
                ? ReadEntries<double>("exact_rows", "exact", number, counts.ExactRows, quantizer.Inputs)
                : Widened(ReadEntries<float>("exact_rows", "exact", number, counts.ExactRows, quantizer.Inputs));
            return new(quantizer, _file.ReadArray<byte>($"codes_{number}", counts.Rows, quantizer.CodeBytes))
            {
                Stages = stages,
                Exact = exact,
                Ids = Header.IdName is null ? null : ReadTexts("ids", number),
                Labels = Header.LabelName is null ? null : ReadTexts("labels", number),
            };
        }
    }

    /// <summary>The ids or the labels of a block.</summary>
    public TextList ReadTexts(string name, int number)
    {
        lock (_gate)
        {
            return TextList.Read(_file, $"{name}_{number}", _blocks[number].Rows);
        }
    }

    public void Dispose() => _file.Dispose();

    private static RowEntries<double> Widened(RowEntries<float> entries) =>
        entries.Rows is [] ? RowEntries<double>.None : new(entries.Rows, Precision.Convert<float, double>(entries.Values));

    private RowEntries<TValue> ReadEntries<TValue>(string rowsName, string valuesName, int number, int count, int length)
        where TValue : unmanaged
    {
        if (count == 0)
        {
            return RowEntries<TValue>.None;
        }

        int[] rows = _file.ReadArray<int>($"{rowsName}_{number}", count);
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] < (i == 0 ? 0 : rows[i - 1]) || rows[i] >= _blocks[number].Rows
                || (i >= Refinement.MaxStages && rows[i] == rows[i - Refinement.MaxStages]))
            {
                throw _file.Damaged($"{rowsName}_{number}.npy does not fit its block");
            }
        }

        return new(rows, _file.ReadArray<TValue>($"{valuesName}_{number}", count, length));
    }
}
