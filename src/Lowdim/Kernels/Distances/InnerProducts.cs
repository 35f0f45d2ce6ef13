using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>a.b, a.a and b.b from one pass, summed in double. For equal rows the three are equal to the bit.</summary>
internal readonly record struct InnerProducts(double Cross, double First, double Second)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static InnerProducts Dense<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var a = MemoryMarshal.Cast<T, Vector<T>>(first);
        var b = MemoryMarshal.Cast<T, Vector<T>>(second)[..a.Length];
        Vector<double> ab = default, aa = default, bb = default;
        for (int i = 0; i < a.Length; i++)
        {
            if (typeof(T) == typeof(float))
            {
                Vector.Widen(a[i].As<T, float>(), out var x, out var u);
                Vector.Widen(b[i].As<T, float>(), out var y, out var v);
                ab += (x * y) + (u * v);
                aa += (x * x) + (u * u);
                bb += (y * y) + (v * v);
            }
            else
            {
                Vector<double> x = a[i].As<T, double>(), y = b[i].As<T, double>();
                ab += x * y;
                aa += x * x;
                bb += y * y;
            }
        }

        var sums = new InnerProducts(Vector.Sum(ab), Vector.Sum(aa), Vector.Sum(bb));
        for (int i = a.Length * Vector<T>.Count; i < first.Length; i++)
        {
            sums = sums.Plus(double.CreateTruncating(first[i]), double.CreateTruncating(second[i]));
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static InnerProducts Sparse<T>(ReadOnlySpan<int> aIndices, ReadOnlySpan<T> a, ReadOnlySpan<int> bIndices, ReadOnlySpan<T> b)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        InnerProducts sums = default;
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            int left = i < a.Length ? aIndices[i] : int.MaxValue;
            int right = j < b.Length ? bIndices[j] : int.MaxValue;
            sums = sums.Plus(left <= right ? double.CreateTruncating(a[i++]) : 0, right <= left ? double.CreateTruncating(b[j++]) : 0);
        }

        return sums;
    }

    public static double SquaredLength<T>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T> => Dense(values, values).Cross;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private InnerProducts Plus(double x, double y) => new(Cross + (x * y), First + (x * x), Second + (y * y));
}
