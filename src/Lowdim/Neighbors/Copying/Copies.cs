using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>
/// The rows by a hash of their values. With it a stored row always finds itself and its copies, whatever the method misses.
/// </summary>
/// <param name="Keys">The hash in the upper half and the row in the lower, sorted.</param>
internal sealed record Copies(ReadOnlyMemory<long> Keys)
{
    public static Copies Of<T>(RowMatrix<T> rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long[] keys = new long[rows.Rows];
        Work.ForRanges(rows.Rows, 4096, 1, run.Silent, (first, count) =>
        {
            for (int row = first; row < first + count; row++)
            {
                keys[row] = HashOf(new RowView<T>(rows, row)) | (uint)row;
            }
        });
        Array.Sort(keys);
        return new(keys);
    }

    /// <summary>The keys of the rows that may equal the query, by rising row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<long> Like<T>(RowView<T> query)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long hash = HashOf(query);
        var from = Keys.Span[(Keys.Span.BinarySearch(hash) is var first && first < 0 ? ~first : first)..];
        return from.IsEmpty || from[0] > (hash | uint.MaxValue) ? [] : from[..~from.BinarySearch(hash | uint.MaxValue)];
    }

    /// <summary>For each row, the lowest row that equals it.</summary>
    public int[] FirstOfEach<T>(RowMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var keys = Keys.Span;
        int[] firstOf = new int[keys.Length];
        var firsts = new List<int>();
        for (int i = 0; i < keys.Length; i++)
        {
            if (i > 0 && keys[i] >> 32 != keys[i - 1] >> 32)
            {
                firsts.Clear();
            }

            int row = ScoreKeys.Row(keys[i]), place = 0;
            while (place < firsts.Count && !new RowView<T>(rows, row).HasValuesOf(new(rows, firsts[place])))
            {
                place++;
            }

            if (place == firsts.Count)
            {
                firsts.Add(row);
            }

            firstOf[row] = firsts[place];
        }

        return firstOf;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long HashOf<T>(RowView<T> row)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (long)(XxHash3.HashToUInt64(MemoryMarshal.AsBytes(row.Values)) + XxHash3.HashToUInt64(MemoryMarshal.AsBytes(row.Indices))) << 32;
}
