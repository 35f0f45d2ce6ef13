using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>The rows with the lowest scores among those offered. It takes up to twice as many, and then drops the worse half.</summary>
internal sealed class Shortlist
{
    [ThreadStatic]
    private static Shortlist? _ofThread;

    private long[] _keys = new long[1024];
    private int _most;
    private int _count;
    private int _room;
    private ReadOnlyMemory<int> _rowOfPoint;
    private Predicate<int>? _skips;

    /// <summary>A row with a higher score cannot get in. It is below infinity, so that padding can be kept out.</summary>
    public float Limit { get; private set; }

    /// <summary>This thread's list, emptied. It serves one query at a time.</summary>
    /// <param name="most">How many rows to keep.</param>
    /// <param name="rowOfPoint">The row that each offered number stands for, if they differ.</param>
    /// <param name="skips">Turns rows away.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Shortlist Start(int most, ReadOnlyMemory<int> rowOfPoint = default, Predicate<int>? skips = null)
    {
        var list = _ofThread ??= new();
        (list._most, list._count, list.Limit, list._rowOfPoint, list._skips) = (most, 0, float.MaxValue, rowOfPoint, skips);
        list._room = (int)Math.Min(list._keys.Length, 2L * most);
        return list;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int point, float score)
    {
        if (score <= Limit && (_rowOfPoint.IsEmpty ? point : _rowOfPoint.Span[point]) is int row && _skips?.Invoke(row) != true)
        {
            _keys[_count++] = ScoreKeys.Of(score, row);
            if (_count == _room)
            {
                MakeRoom();
            }
        }
    }

    /// <summary>The <see cref="ScoreKeys"/> of the best rows, in no order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<long> Best()
    {
        if (_count > _most)
        {
            ScoreKeys.Select(_keys.AsSpan(0, _count), _most - 1);
            (_count, Limit) = (_most, ScoreKeys.Score(_keys[_most - 1]));
        }

        return _keys.AsSpan(0, _count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MakeRoom()
    {
        if (_room == 2L * _most)
        {
            Best();
            return;
        }

        _room = (int)Math.Min(2L * _room, 2L * _most);
        Array.Resize(ref _keys, _room);
    }
}
