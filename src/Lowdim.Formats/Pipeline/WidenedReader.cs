using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Gives a sparse file the columns beyond its largest index, which a model or another file has.</summary>
internal sealed class WidenedReader : WrappingReader
{
    public WidenedReader(FormatReader inner, int columns)
        : base(inner) => Columns = columns;

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run) =>
        Inner.Read<T>(blockRows, run).Select(block => block with { Values = Widen((SparseMatrix<T>)block.Values) });

    private SparseMatrix<T> Widen<T>(SparseMatrix<T> narrow)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] starts = new int[narrow.Rows + 1];
        for (int row = 0; row < narrow.Rows; row++)
        {
            starts[row + 1] = starts[row] + narrow.RowIndices(row).Length;
        }

        return new(Columns, starts, narrow.Indices, narrow.Values);
    }
}
