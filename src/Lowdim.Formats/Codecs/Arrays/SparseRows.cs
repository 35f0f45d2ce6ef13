using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Builds one sparse block after another from entries that arrive row by row.</summary>
internal sealed class SparseRows<T>(int columns, int blockRows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Long rows end a block early, so that its memory stays bounded.
    private const int BlockEntries = 1 << 21;

    private readonly List<int> _rowStarts = [0];
    private int[] _indices = new int[1024];
    private T[] _values = new T[1024];
    private int _count;

    public int Rows => _rowStarts.Count - 1;

    public bool IsFull => Rows >= blockRows || _count >= BlockEntries;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, T value)
    {
        if (_count == _indices.Length)
        {
            Grow();
        }

        _indices[_count] = column;
        _values[_count++] = value;
    }

    /// <summary>Ends a row: sorts its entries and adds up those in one column. Returns such a column, if there was one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? EndRow()
    {
        int start = _rowStarts[^1];
        int? repeated = null;
        if (SparseMatrix<T>.FindBadIndex(_indices.AsSpan(start.._count), columns) is not null)
        {
            Array.Sort(_indices, _values, start, _count - start);
            int last = start;
            for (int i = start + 1; i < _count; i++)
            {
                if (_indices[i] == _indices[last])
                {
                    _values[last] += _values[i];
                    repeated ??= _indices[i];
                }
                else
                {
                    last++;
                    (_indices[last], _values[last]) = (_indices[i], _values[i]);
                }
            }

            _count = last + 1;
        }

        _rowStarts.Add(_count);
        return repeated;
    }

    /// <summary>Ends a row of a format in which repeated entries stand for their sum.</summary>
    public void EndRowAddingRepeats(ReadNotes notes)
    {
        if (EndRow() is not null)
        {
            notes.Warn("repeated-entries", "some cells have several entries, which are added up as SciPy does");
        }
    }

    /// <summary>The rows so far, valid until the next entry is added.</summary>
    public SparseMatrix<T> Take()
    {
        var block = new SparseMatrix<T>(columns, _rowStarts.ToArray(), _indices.AsMemory(0, _count), _values.AsMemory(0, _count));
        _rowStarts.RemoveRange(1, Rows);
        _count = 0;
        return block;
    }

    private void Grow()
    {
        int length = _count < 1 << 30 ? 2 * _count : throw new LowdimException("A row is past the limit of 2^30 entries.");
        Array.Resize(ref _indices, length);
        Array.Resize(ref _values, length);
    }
}
