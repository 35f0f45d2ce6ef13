using System.Numerics;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>Takes a few rows out of a source.</summary>
internal static class RowPicker
{
    /// <summary>The rows with these rising 0-based numbers.</summary>
    public static RowBlock<T> Pick<T>(RowSource source, IReadOnlyList<long> numbers, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        source.Sum<T, PickedRows<T>>(new(source, numbers, source.Executor.CountShards(run.Silent)), run.Silent).Rows;

    /// <summary>Up to <paramref name="most"/> rising row numbers: one at random from each of as many equal runs of rows.</summary>
    public static long[] Spread(long rows, int most, ulong seed)
    {
        var random = new RandomSequence(new(seed, Purpose.RowSample), row: 0);
        long[] numbers = new long[Math.Min(rows, most)];
        for (int i = 0; i < numbers.Length; i++)
        {
            long start = (long)(Math.BigMul(rows, (long)i) / numbers.Length);
            long end = (long)(Math.BigMul(rows, i + 1L) / numbers.Length);
            numbers[i] = start + random.NextBelow(end - start);
        }

        return numbers;
    }
}
