using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Reads an array that is stored row after row: a plain file on several threads, anything else in order.</summary>
internal sealed class RowMajorReader : FormatReader
{
    private const int SliceValues = 1 << 18;

    private readonly RawArray _array;
    private readonly Func<Stream>? _open;

    /// <summary><paramref name="open"/> gives the bytes of an array that is only a part of its file.</summary>
    public RowMajorReader(RawArray array, Func<Stream>? open = null)
    {
        (_array, _open, StoredType) = (array, open, array.Type.Name);
        array.RequireLength(open is null ? array.End ?? array.Input.Length : null);
        (Rows, Columns) = ArrayShape.AsMatrix(array.Input, array.Shape);
    }

    private bool CanSeek => _open is null && _array.Input.Handle is not null;

    /// <summary>Notes for a model which of a file's arrays this is.</summary>
    public RowMajorReader Remembering(string name, string[] names)
    {
        Schema = ArrayChoice.Remember(Schema, name, names);
        return this;
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        using var stream = _open?.Invoke() ?? (_array.Input.Handle is null ? _array.Input.Open(run) : null);
        if (stream is not null)
        {
            _array.SkipHeader(stream);
        }

        var buffer = new BlockBuffer<T>();
        long rows = Rows!.Value;
        for (long first = 0; first < rows; first += blockRows)
        {
            var block = buffer.Dense((int)Math.Min(blockRows, rows - first), Columns);
            if (stream is null)
            {
                ReadSlices((FirstRow + first) * Columns, block.Values, run);
            }
            else
            {
                _array.ReadNext(stream, block.Values.Span);
            }

            yield return new(block);
        }

        if (stream is not null)
        {
            _array.RequireEnd(stream);
        }
    }

    public override bool TrySeek(Shard shard)
    {
        if (CanSeek)
        {
            KeepRows(shard.RangeOf(Rows!.Value));
        }

        return CanSeek;
    }

    public override RowBlock<T>? TryPick<T>(IReadOnlyList<long> numbers, RunOptions run)
    {
        if (!CanSeek || numbers is [.., var last] && last >= Rows)
        {
            return null;
        }

        var rows = DenseMatrix<T>.Uninitialized(numbers.Count, Columns);
        Work.For(rows.Rows, run.Silent, row => _array.ReadAt((FirstRow + numbers[row]) * Columns, rows.Row(row)));
        return new(rows);
    }

    private void ReadSlices<T>(long first, Memory<T> values, RunOptions run)
        where T : unmanaged, INumberBase<T> => Work.For(Integers.DivideUp(values.Length, SliceValues), run.Silent, slice =>
        {
            int start = slice * SliceValues;
            _array.ReadAt(first + start, values.Span.Slice(start, Math.Min(SliceValues, values.Length - start)));
        });
}
