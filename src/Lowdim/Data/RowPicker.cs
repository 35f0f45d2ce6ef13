using System.Numerics;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>Takes a few rows out of a source.</summary>
internal static class RowPicker
{
    /// <summary>The rows with these rising 0-based numbers. Reading stops after the last of them.</summary>
    public static RowBlock<T> Pick<T>(RowSource source, IReadOnlyList<long> numbers, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (source.PickElsewhere<T>(numbers, run.Silent) is { } fetched)
        {
            return fetched;
        }

        var picked = new RowCollector<T>(source.Columns, source.IsSparse, numbers.Count);
        long first = 0;
        foreach (var block in source.Read<T>(source.BlockRows, run.Silent))
        {
            while (picked.Rows < numbers.Count && numbers[picked.Rows] < first + block.Values.Rows)
            {
                picked.Add(block, (int)(numbers[picked.Rows] - first), 1);
            }

            if (picked.Rows == numbers.Count)
            {
                break;
            }

            first += block.Values.Rows;
        }

        return picked.ToBlock();
    }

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
