using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>Copies rows out of passing blocks, to make one block of them.</summary>
internal sealed class RowCollector<T>(int columns, bool sparse, long expectedRows = 0)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ArrayBufferWriter<T> _values = WithRoom(new ArrayBufferWriter<T>(), sparse ? 0 : Fitting(expectedRows * columns));
    private readonly ArrayBufferWriter<int> _indices = new();
    private readonly List<int> _rowStarts = [0];
    private List<string>? _ids;
    private List<string>? _labels;

    public int Rows { get; private set; }

    /// <summary>The number of values held.</summary>
    public int Entries => _values.WrittenCount;

    public void Add(RowBlock<T> block, int firstRow, int count)
    {
        switch (block.Values.Slice(firstRow, count))
        {
            case SparseMatrix<T> part when sparse:
                AddValues(part.Values.Span);
                WithRoom(_indices, part.Indices.Length).Write(part.Indices.Span);
                for (int row = 0; row < count; row++)
                {
                    _rowStarts.Add(_rowStarts[^1] + part.RowIndices(row).Length);
                }

                break;
            case DenseMatrix<T> part when !sparse:
                AddValues(part.Values.Span);
                break;
            default:
                throw new InvalidOperationException("A source must give only dense or only sparse blocks, as IsSparse says.");
        }

        AddText(ref _ids, block.Ids, firstRow, count);
        AddText(ref _labels, block.Labels, firstRow, count);
        Rows += count;
    }

    /// <summary>The rows so far. The block shares this collector's memory until <see cref="Clear"/>.</summary>
    public RowBlock<T> ToBlock()
    {
        var values = MemoryMarshal.AsMemory(_values.WrittenMemory);
        RowMatrix<T> matrix = sparse
            ? new SparseMatrix<T>(columns, _rowStarts.ToArray(), _indices.WrittenMemory, values)
            : new DenseMatrix<T>(Rows, columns, values);
        return new(matrix) { Ids = _ids, Labels = _labels };
    }

    public void Clear()
    {
        _values.ResetWrittenCount();
        _indices.ResetWrittenCount();
        _rowStarts.RemoveRange(1, _rowStarts.Count - 1);
        (_ids, _labels, Rows) = (null, null, 0);
    }

    private static void AddText(ref List<string>? all, IReadOnlyList<string>? texts, int firstRow, int count)
    {
        for (int i = 0; texts is not null && i < count; i++)
        {
            (all ??= []).Add(texts[firstRow + i]);
        }
    }

    private static int Fitting(long values) => values <= Array.MaxLength
        ? (int)values
        : throw new LowdimException("The rows hold more values than one matrix does (2^31). Read them in blocks.");

    private static ArrayBufferWriter<TItem> WithRoom<TItem>(ArrayBufferWriter<TItem> items, int count)
    {
        if (count > items.FreeCapacity)
        {
            // The buffer at least doubles.
            long bytes = ((long)items.Capacity + Math.Max(count, items.Capacity)) * Unsafe.SizeOf<TItem>();
            MemoryLimit.Take(bytes, (items, count), static wanted => wanted.items.GetMemory(wanted.count));
        }

        return items;
    }

    private void AddValues(ReadOnlySpan<T> values)
    {
        Fitting((long)Entries + values.Length);
        WithRoom(_values, values.Length).Write(values);
    }
}
