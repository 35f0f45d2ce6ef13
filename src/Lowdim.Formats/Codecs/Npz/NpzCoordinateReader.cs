namespace Lowdim.Formats;

/// <summary>Reads a SciPy CSC or COO matrix.</summary>
internal sealed class NpzCoordinateReader : CoordinateReader
{
    private readonly SciPyMatrix _matrix;

    public NpzCoordinateReader(SciPyMatrix matrix)
        : base(matrix.Input, matrix.Rows, matrix.Columns) => (_matrix, StoredType) = (matrix, matrix.StoredType);

    protected override void Load<T>(Entries<T> entries, RunOptions run)
    {
        if (_matrix.Layout == "coo")
        {
            _matrix.WalkCoordinates<T>(entries.Add, run);
            return;
        }

        foreach (long _ in _matrix.WalkCompressed<T>((column, row, value) => entries.Add(row, (int)column, value), run))
        {
            run.CancellationToken.ThrowIfCancellationRequested();
        }
    }
}
