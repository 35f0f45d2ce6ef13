using System.Numerics;

namespace Lowdim;

/// <summary>Rows in memory, read in blocks.</summary>
internal sealed class MatrixSource<TStored>(RowBlock<TStored> all) : RowSource
    where TStored : unmanaged, IFloatingPointIeee754<TStored>
{
    public RowBlock<TStored> All => all;

    public override int Columns => all.Values.Columns;

    public override long? Rows => all.Values.Rows;

    public override bool IsSparse => all.Values is SparseMatrix<TStored>;

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blockRows, 1);
        for (int first = 0; first < all.Values.Rows;)
        {
            run?.CancellationToken.ThrowIfCancellationRequested();
            var part = all.Slice(first, Math.Min(blockRows, all.Values.Rows - first));
            yield return part as RowBlock<T> ?? new(part.Values.Copy<T>()) { Ids = part.Ids, Labels = part.Labels };
            first += part.Values.Rows;
            run?.Progress?.Report((double)first / all.Values.Rows);
        }
    }
}
