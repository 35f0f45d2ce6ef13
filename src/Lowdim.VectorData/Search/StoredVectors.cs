using System.Numerics.Tensors;

namespace Lowdim.VectorData;

/// <summary>The vectors of a table as rows, in the order of their ids. Every pass must fall within one transaction.</summary>
internal sealed class StoredVectors(Connection connection, VectorTable table, int count) : RowSource
{
    public override int Columns => table.Dimensions;

    public override long? Rows => count;

    public override bool IsSparse => false;

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        using var rows = table.SelectAfter(connection, 0);
        DenseMatrix<T>? block = null;
        for (int left = count; left > 0; left -= block.Rows)
        {
            run?.CancellationToken.ThrowIfCancellationRequested();
            block = block?.Rows <= left ? block : new(Math.Min(blockRows, left), Columns);
            for (int row = 0; row < block.Rows && rows.Step(); row++)
            {
                TensorPrimitives.ConvertChecked(table.VectorIn(rows, 1), block.Row(row));
            }

            yield return new(block);
        }
    }
}
