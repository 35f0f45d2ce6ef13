using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// For each of some rows, its nearest rows before and after the embedding. Only distances are kept: a neighbour survived
/// if it is no further originally than the last of the true ones, which is fair to ties. Threads may share the lists.
/// </summary>
internal sealed class NeighborLists
{
    // Distances this close are ties; it is far above their usual rounding.
    private const float Tie = 1.0001f;

    private readonly int _length;
    private readonly float[] _original;
    private readonly (float Reduced, float Original)[] _reduced;
    private readonly Lock[] _gates = [.. Enumerable.Range(0, 256).Select(_ => new Lock())];

    public NeighborLists(long lists, long rows)
    {
        _length = (int)Math.Clamp(rows - 1, 0, Distortion.NeighborCount);
        int count = lists * Distortion.NeighborCount <= Array.MaxLength
            ? (int)lists
            : throw new LowdimException($"{rows} rows are too many to check every pair. Check a sample of pairs.");
        _original = [.. Enumerable.Repeat(float.PositiveInfinity, count * _length)];
        _reduced = [.. Enumerable.Repeat((float.PositiveInfinity, 0f), count * _length)];
        OriginalLimits = [.. Enumerable.Repeat(float.PositiveInfinity, count)];
        ReducedLimits = [.. OriginalLimits];
    }

    /// <summary>The last distance in each list. They only fall, so they can be read without a lock.</summary>
    public float[] OriginalLimits { get; }

    public float[] ReducedLimits { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int list, float original, float reduced)
    {
        if (original < OriginalLimits[list] || reduced <= ReducedLimits[list])
        {
            Insert(list, original, reduced);
        }
    }

    public double? ShareKept()
    {
        long kept = 0;
        for (int i = 0; i < _reduced.Length; i++)
        {
            kept += _reduced[i].Original <= OriginalLimits[i / _length] * Tie ? 1 : 0;
        }

        return _reduced.Length == 0 ? null : (double)kept / _reduced.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Insert(int list, float original, float reduced)
    {
        var before = _original.AsSpan(list * _length, _length);
        var after = _reduced.AsSpan(list * _length, _length);
        lock (_gates[list % _gates.Length])
        {
            for (int i = _length - 1; i >= 0 && original < before[i]; i--)
            {
                before[Math.Min(i + 1, _length - 1)] = before[i];
                before[i] = original;
            }

            // Rows that the embedding cannot tell apart count against it, whatever order they come in.
            for (int i = _length - 1; i >= 0
                && (reduced == after[i].Reduced ? original > after[i].Original : reduced < after[i].Reduced); i--)
            {
                after[Math.Min(i + 1, _length - 1)] = after[i];
                after[i] = (reduced, original);
            }

            (OriginalLimits[list], ReducedLimits[list]) = (before[^1], after[^1].Reduced);
        }
    }
}
