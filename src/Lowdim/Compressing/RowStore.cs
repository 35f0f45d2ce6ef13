using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Lowdim;

/// <summary>Dense rows that any thread can read and rewrite by number: in memory while they are few, else in a temporary file.</summary>
internal sealed class RowStore<T> : RowSource, IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const long MaxMemoryBytes = 64 << 20;
    private const int SearchedValues = 1 << 23;

    private readonly T[]? _memory;
    private readonly FileStream? _file;

    // Asking the stream for it costs a system call each time.
    private readonly SafeFileHandle? _handle;

    /// <summary>Starts empty, with room for <paramref name="capacity"/> rows.</summary>
    public RowStore(int columns, long capacity)
    {
        Columns = columns;
        bool fits = capacity * columns * Unsafe.SizeOf<T>() <= MaxMemoryBytes;
        _memory = fits ? GC.AllocateUninitializedArray<T>((int)capacity * columns) : null;
        _file = fits ? null : ScratchFile.Create();
        _handle = _file?.SafeFileHandle;
    }

    /// <summary>The rows in use. Whoever writes more raises it.</summary>
    public int Count { get; set; }

    public override int Columns { get; }

    public override long? Rows => Count;

    public override bool IsSparse => false;

    /// <summary>Reads whole rows from <paramref name="firstRow"/> on.</summary>
    public void Read(int firstRow, Span<T> values)
    {
        if (_memory is not null)
        {
            _memory.AsSpan(firstRow * Columns, values.Length).CopyTo(values);
            return;
        }

        ScratchFile.Read(_handle!, OffsetOf(firstRow), MemoryMarshal.AsBytes(values));
    }

    public void Write(int firstRow, ReadOnlySpan<T> values)
    {
        if (_memory is not null)
        {
            values.CopyTo(_memory.AsSpan(firstRow * Columns));
            return;
        }

        try
        {
            RandomAccess.Write(_handle!, MemoryMarshal.AsBytes(values), OffsetOf(firstRow));
        }
        catch (IOException error)
        {
            throw ScratchFile.NoRoom(error);
        }
    }

    /// <summary>A copy of some rows, in the order given. It is valid until <paramref name="buffer"/> is used again.</summary>
    public DenseMatrix<T> Gather(ReadOnlyMemory<int> numbers, RunOptions run, BlockBuffer<T>? buffer = null)
    {
        var rows = (buffer ?? new()).Dense(numbers.Length, Columns);
        Work.ForRanges(rows.Rows, BlockRows, 1, run.Silent, (first, count) =>
        {
            var wanted = numbers.Span;
            for (int start = first, end = first + 1; start < first + count; start = end++)
            {
                while (end < first + count && wanted[end] == wanted[end - 1] + 1)
                {
                    end++;
                }

                Read(wanted[start], rows.Values.Span[(start * Columns)..(end * Columns)]);
            }
        });
        return rows;
    }

    /// <summary>For each query its nearest rows, by exact search of one part after another. It may skip rows.</summary>
    public Neighbor[][] FindNearest(
        DenseMatrix<T> queries, int top, SearchMetric metric, RunOptions run, Func<int, int, ReadOnlySpan<T>, bool>? skips = null)
    {
        NearestList[] lists = [.. Enumerable.Range(0, queries.Rows).Select(_ => new NearestList(Math.Min(top, Count)))];
        int first = 0;
        foreach (var block in Read<T>(Math.Max(1, SearchedValues / Columns), run))
        {
            var rows = block.Values.ToDense();
            var request = new ExactRequest(top, metric)
            {
                SkippedBy = skips is null ? null : query => row => skips(query, first + row, rows.Row(row)),
            };
            foreach (var (list, found) in lists.Zip(ExactSearch.Find(rows, queries, request, run.Silent)))
            {
                Array.ForEach(found, neighbor => list.Offer(first + neighbor.Row, neighbor.Distance));
            }

            first += block.Rows;
        }

        return Array.ConvertAll(lists, list => list.Drain());
    }

    public override IEnumerable<RowBlock<TRead>> Read<TRead>(int blockRows, RunOptions? run = null)
    {
        var buffer = new BlockBuffer<T>();
        for (int first = 0, count; first < Count; first += count)
        {
            run?.CancellationToken.ThrowIfCancellationRequested();
            var rows = buffer.Dense(count = Math.Min(blockRows, Count - first), Columns);
            Read(first, rows.Values.Span);
            yield return new(rows.In<T, TRead>());
            run?.Progress?.Report((double)(first + count) / Count);
        }
    }

    public void Dispose() => _file?.Dispose();

    private long OffsetOf(int row) => (long)row * Columns * Unsafe.SizeOf<T>();
}
