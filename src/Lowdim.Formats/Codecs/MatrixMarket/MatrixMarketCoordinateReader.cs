namespace Lowdim.Formats;

/// <summary>Reads the sparse form of Matrix Market.</summary>
internal sealed class MatrixMarketCoordinateReader(InputFile input, ReadOptions options, MatrixMarketText header)
    : CoordinateReader(input, header.Rows, header.Columns)
{
    protected override void Load<T>(Entries<T> entries, RunOptions run)
    {
        using var text = new MatrixMarketText(TextInput.Open(Input, options, run), Input);
        int triangle = 0;
        while (text.TryReadEntry(out var entry))
        {
            int row = text.ReadIndex(ref entry, Rows!.Value);
            int column = text.ReadIndex(ref entry, Columns);
            var value = text.ReadValue<T>(ref entry, column);
            entries.Add(row, column, value);
            if (text.Mirror < 0 && row == column && !T.IsZero(value))
            {
                throw text.Error("a skew-symmetric matrix has zeros on its diagonal. Correct the entry or the first line.");
            }

            if (text.Mirror != 0 && row != column)
            {
                // Mirroring a file that already lists both halves would double its values.
                triangle = triangle != Math.Sign(column - row) ? Math.Sign(row - column) : throw text.Error(
                    "a symmetric file lists one triangle, but this has entries in both. If it lists all, call it 'general'.");
                entries.Add(column, row, text.Mirror < 0 ? -value : value);
            }
        }
    }
}
