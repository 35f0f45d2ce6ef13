using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>Picks fixed places out of rows. The places are checked once, since a check for each would double the cost.</summary>
internal sealed unsafe class ColumnGather
{
    private readonly int[] _places;
    private readonly int _width;

    public ColumnGather(ReadOnlySpan<int> places, int width)
    {
        (_places, _width) = (places.ToArray(), width);
        foreach (int place in _places)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)place, (uint)width);
        }
    }

    public ReadOnlySpan<int> Places => _places;

    // Plain loads beat the gather instructions of most processors.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pick<T>(ReadOnlySpan<T> row, T factor, Span<T> target)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (T* from = row[.._width], start = target[.._places.Length])
        fixed (int* places = _places)
        {
            uint* place = (uint*)places, end = place + _places.Length;
            T* to = start;
            for (; place + 4 <= end; place += 4, to += 4)
            {
                to[0] = factor * from[place[0]];
                to[1] = factor * from[place[1]];
                to[2] = factor * from[place[2]];
                to[3] = factor * from[place[3]];
            }

            for (; place < end; place++, to++)
            {
                *to = factor * from[*place];
            }
        }
    }
}
