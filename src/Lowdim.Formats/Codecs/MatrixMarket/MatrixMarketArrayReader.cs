using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Reads the dense form of Matrix Market. It runs column after column, so all values are held in memory.</summary>
internal sealed class MatrixMarketArrayReader : FormatReader
{
    private readonly InputFile _input;
    private readonly ReadOptions _options;
    private readonly int _mirror;
    private object? _loaded;

    public MatrixMarketArrayReader(InputFile input, ReadOptions options, MatrixMarketText header)
    {
        (_input, _options, _mirror) = (input, options, header.Mirror);
        (Rows, Columns) = ArrayShape.AsMatrix(input, [header.Rows, header.Columns]);
        if (header.Entries > Array.MaxLength)
        {
            throw input.PastLimit($"its {header.Entries} values are past the limit of 2^31 for this format. Save them as .npy.");
        }
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        var stored = _loaded as List<T> ?? Load<T>(run);
        _loaded = stored;
        var buffer = new BlockBuffer<T>();
        for (long first = 0; first < Rows; first += blockRows)
        {
            var block = buffer.Dense((int)Math.Min(blockRows, Rows.Value - first), Columns);
            for (int column = 0; column < Columns; column++)
            {
                for (int row = 0; row < block.Rows; row++)
                {
                    block[row, column] = ValueAt(stored, first + row, column);
                }
            }

            yield return new(block);
        }
    }

    private List<T> Load<T>(RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var text = new MatrixMarketText(TextInput.Open(_input, _options, run), _input);
        List<T> values = [];
        while (text.TryReadEntry(out var entry))
        {
            values.Add(text.ReadValue<T>(ref entry, column: values.Count / text.Rows));
        }

        return values;
    }

    // A symmetric file stores each column from the diagonal down, and a skew-symmetric one from below the diagonal.
    private T ValueAt<T>(List<T> stored, long row, long column)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long rows = Rows!.Value;
        if (_mirror == 0)
        {
            return stored[(int)((column * rows) + row)];
        }

        var (low, high, skipped) = (Math.Min(row, column), Math.Max(row, column), _mirror < 0 ? 1 : 0);
        long place = (low * (rows - skipped)) - (low * (low + 1) / 2) + high - skipped;
        var value = high - low < skipped ? T.Zero : stored[(int)place];
        return _mirror < 0 && row < column ? -value : value;
    }
}
