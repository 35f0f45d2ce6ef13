namespace Lowdim.Formats;

/// <summary>Streams a SciPy CSR matrix.</summary>
internal sealed class NpzCsrReader : FormatReader
{
    private readonly SciPyMatrix _matrix;

    public NpzCsrReader(SciPyMatrix matrix) =>
        (_matrix, Rows, Columns, IsSparse, StoredType) = (matrix, matrix.Rows, (int)matrix.Columns, true, matrix.StoredType);

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        var block = new SparseRows<T>(Columns, blockRows);
        foreach (long row in _matrix.WalkCompressed<T>((_, column, value) => block.Add(column, value), run))
        {
            block.EndRowAddingRepeats(_matrix.Input.Notes);
            if (block.IsFull || row == Rows - 1)
            {
                yield return new(block.Take());
            }
        }
    }
}
