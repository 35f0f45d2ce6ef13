using System.Numerics;

namespace Lowdim;

/// <summary>Cuts rows into blocks of one height, so that sums taken block by block do not depend on how a source delivers.</summary>
internal static class EvenBlocks
{
    /// <summary>Blocks of exactly <paramref name="height"/> rows, but for the last. Each is valid until the next.</summary>
    public static IEnumerable<RowMatrix<T>> Read<T>(RowSource source, int height, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var pending = new RowCollector<T>(source.Columns, source.IsSparse);
        long left = source.Rows ?? long.MaxValue;
        foreach (var block in source.Read<T>(height, run))
        {
            int rows = block.Values.Rows;
            left -= rows;
            if (pending.Rows == 0 && (rows == height || left == 0))
            {
                yield return block.Values;
                continue;
            }

            for (int first = 0, count; first < rows; first += count)
            {
                count = Math.Min(rows - first, height - pending.Rows);
                pending.Add(new(block.Values), first, count);
                if (pending.Rows == height)
                {
                    yield return pending.ToBlock().Values;
                    pending.Clear();
                }
            }
        }

        if (pending.Rows > 0)
        {
            yield return pending.ToBlock().Values;
        }
    }
}
