using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Follows the nearest neighbours, among all rows, of a sample of rows.</summary>
internal static class SampledNeighbors
{
    private const int MaxRows = 256;

    // Direct distances cost over a hundred times as much.
    private const int MaxRowsForL1 = 16;

    /// <summary>How many rows to follow, however large the source.</summary>
    public static int CountFor<T>(DistortionOptions options, PairWork work) => (int)Math.Clamp(
        options.HeldBytes / (work.ValuesPerRow * Unsafe.SizeOf<T>()), 1, options.Metric == DistanceMetric.L2 ? MaxRows : MaxRowsForL1);

    public static (double? Kept, int Rows) Measure<T>(PairedRows<T> rows, DistortionOptions options, PairWork work, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long[] numbers = RowPicker.Spread(rows.Count, CountFor<T>(options, work), options.Seed);
        var sample = new PairedBlock<T>(
            RowPicker.Pick<T>(rows.Original, numbers, run), RowPicker.Pick<T>(rows.Reduced, numbers, run).Values, numbers);
        var sweep = new TileSweep<T>(sample, options.Metric);
        var held = sweep.Prepare(sample, run);
        var lists = new NeighborLists(numbers.Length, rows.Count);
        foreach (var block in rows.Read(0, options.HeldBytes / 6, options.HeldBytes / 6, run))
        {
            var others = sweep.Prepare(block, run);
            sweep.Run(held, others, (tile, _) => new Visitor<T>(sweep, held, others, tile, lists), run.Silent);
            run.Progress?.Report((block.Numbers[^1] + 1.0) / rows.Count);
        }

        return (lists.ShareKept(), numbers.Length);
    }

    private sealed class Visitor<T>(TileSweep<T> sweep, ReadyBlock<T> held, ReadyBlock<T> others, int tile, NeighborLists lists)
        : ITileVisitor
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool Visit(int otherRow, ReadOnlySpan<float> original, ReadOnlySpan<float> reduced)
        {
            static bool IsSure(float distance, float error) =>
                error < distance * TileSweep<T>.MaxRelativeError && float.IsFinite(distance);
            long number = others.Block.Numbers[otherRow];
            for (int i = 0, row = tile; i < original.Length; i++, row++)
            {
                if (IsSure(original[i], held.Original.Errors[row] + others.Original.Errors[otherRow])
                    && IsSure(reduced[i], held.Reduced.Errors[row] + others.Reduced.Errors[otherRow]))
                {
                    lists.Offer(row, original[i], reduced[i]);
                }
                else if (held.Block.Numbers[row] != number)
                {
                    var (before, after) = sweep.Scaled(held.Block.Measure(row, others.Block, otherRow, sweep.Metric));
                    lists.Offer(row, before, after);
                }
            }

            return true;
        }

        public void Finish()
        {
        }
    }
}
