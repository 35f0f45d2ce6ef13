using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>The nearest of the rows offered so far. Of equally near rows the lower number wins, whatever order they come in.</summary>
/// <param name="top">How many to keep, at least 1.</param>
/// <param name="keepTies">Whether to keep also every row that is as near as the last of those.</param>
internal sealed class NearestList(int top, bool keepTies = false)
{
    private readonly Neighbor[] _heap = new Neighbor[top];
    private readonly List<Neighbor>? _ties = keepTies ? [] : null;
    private int _count;

    /// <summary>Turns rows away. It is asked only about those that are near enough to enter.</summary>
    public Predicate<int>? Skips { get; init; }

    public int Capacity => _heap.Length;

    /// <summary>No row beyond this distance can enter.</summary>
    public double Limit { get; private set; } = double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int row, double distance)
    {
        if (distance <= Limit && Skips?.Invoke(row) != true)
        {
            Insert(new(row, distance));
        }
    }

    /// <summary>The rows, nearest first. This uses the list up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Neighbor[] Drain()
    {
        for (int end = _count - 1; end > 0; end--)
        {
            (var moved, _heap[end]) = (_heap[end], _heap[0]);
            ReplaceFarthest(moved, end);
        }

        return _ties is { Count: > 0 } ? [.. _heap, .. _ties.OrderBy(tie => tie.Row)] : _count == _heap.Length ? _heap : _heap[.._count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFarther(Neighbor a, Neighbor b) => a.Distance > b.Distance || (a.Distance == b.Distance && a.Row > b.Row);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(Neighbor offered)
    {
        var heap = _heap;
        if (_count < heap.Length)
        {
            int place = _count++;
            for (; place > 0 && IsFarther(offered, heap[(place - 1) / 2]); place = (place - 1) / 2)
            {
                heap[place] = heap[(place - 1) / 2];
            }

            heap[place] = offered;
            Limit = _count == heap.Length ? heap[0].Distance : Limit;
            return;
        }

        var dropped = offered;
        if (IsFarther(heap[0], offered))
        {
            dropped = heap[0];
            ReplaceFarthest(offered, _count);
            Limit = heap[0].Distance;
        }

        if (dropped.Distance == Limit)
        {
            _ties?.Add(dropped);
        }
        else
        {
            _ties?.Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReplaceFarthest(Neighbor entering, int count)
    {
        var heap = _heap;
        int place = 0;
        for (int child = 1; child < count; child = (2 * place) + 1)
        {
            child += child + 1 < count && IsFarther(heap[child + 1], heap[child]) ? 1 : 0;
            if (!IsFarther(heap[child], entering))
            {
                break;
            }

            (heap[place], place) = (heap[child], child);
        }

        heap[place] = entering;
    }
}
