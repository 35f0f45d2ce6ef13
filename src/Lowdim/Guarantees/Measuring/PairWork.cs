using System.Numerics;

namespace Lowdim;

/// <summary>The size of a check of every pair.</summary>
/// <param name="Pairs">The number of pairs.</param>
/// <param name="StepsPerPair">The cost of one, in multiply-adds of the product kernel.</param>
/// <param name="ValuesPerRow">What a row takes in memory, original and reduced together.</param>
internal readonly record struct PairWork(double Pairs, double StepsPerPair, double ValuesPerRow)
{
    public const double QuickSteps = 4e12;

    private const double StepsPerSecond = 3e10;

    public bool IsQuick => Pairs * StepsPerPair <= QuickSteps;

    public static PairWork For<T>(RowSource original, long rows, int outputs, DistanceMetric metric, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double stored = original.Columns;
        if (original.IsSparse)
        {
            stored = original.Read<T>(original.BlockRows, run.Silent)
                .Select(block => (double)block.Values.Stored().Length / block.Values.Rows).FirstOrDefault();
        }

        double steps = metric == DistanceMetric.L2
            ? ((original.IsSparse ? 4 : 1) * stored) + outputs + 100
            : ((original.IsSparse ? 200 : 8) * stored) + (200.0 * outputs);
        return new(rows * (rows - 1.0) / 2, steps, ((original.IsSparse ? 2 : 1) * stored) + outputs);
    }

    /// <summary>How many of the rows can be compared with all the others in so many steps.</summary>
    public int AnchorsFor(long rows, double steps)
    {
        // The lesser root of m (n - (m + 1) / 2) = pairs.
        double pairs = steps / StepsPerPair, half = rows - 0.5;
        return (int)(pairs >= Pairs ? rows : 2 * pairs / (half + Math.Sqrt((half * half) - (2 * pairs))));
    }

    public TimeSpan Duration(RunOptions run) => TimeSpan.FromSeconds(Math.Min(
        Pairs * StepsPerPair / StepsPerSecond / Math.Min(run.Threads, Environment.ProcessorCount), TimeSpan.MaxValue.TotalSeconds / 2));
}
