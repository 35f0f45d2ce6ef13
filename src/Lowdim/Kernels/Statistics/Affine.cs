using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>The last step of a row of scores: (sum - offset) x scale, in double.</summary>
internal readonly unsafe struct Affine(double[] offsets, double[] scales)
{
    public static Affine None(int width) => new(new double[width], [.. Enumerable.Repeat(1.0, width)]);

    /// <summary>The two spans may be the same. Adding zero at the end turns -0 into 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<TSum, T>(ReadOnlySpan<TSum> sums, Span<T> results)
        where TSum : unmanaged, IFloatingPointIeee754<TSum>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = offsets.Length, lanes = Vector<double>.Count, j = 0;
        fixed (TSum* from = sums[..width])
        fixed (T* to = results[..width])
        fixed (double* minus = offsets, times = scales.AsSpan(0, width))
        {
            for (; typeof(TSum) == typeof(double) && typeof(T) == typeof(float) && j + (2 * lanes) <= width; j += 2 * lanes)
            {
                var lower = (Vector.Load((double*)from + j) - Vector.Load(minus + j)) * Vector.Load(times + j);
                var upper = (Vector.Load((double*)from + j + lanes) - Vector.Load(minus + j + lanes)) * Vector.Load(times + j + lanes);
                (Vector.Narrow(lower, upper) + Vector<float>.Zero).Store((float*)to + j);
            }

            for (; j < width; j++)
            {
                to[j] = T.CreateTruncating((double.CreateTruncating(from[j]) - minus[j]) * times[j]) + T.Zero;
            }
        }
    }
}
