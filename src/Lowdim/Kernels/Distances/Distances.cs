using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>Distances from the differences themselves, summed in double, so nothing cancels.</summary>
internal static class Distances
{
    /// <summary>What is summed over the differences.</summary>
    public interface ITerm
    {
        static abstract Vector<double> Of(Vector<double> difference);

        static abstract double Of(double difference);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dense<T, TTerm>(ReadOnlySpan<T> first, ReadOnlySpan<T> second)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTerm : ITerm
    {
        var a = MemoryMarshal.Cast<T, Vector<T>>(first);
        var b = MemoryMarshal.Cast<T, Vector<T>>(second)[..a.Length];
        Vector<double> lower = default, upper = default;
        for (int i = 0; i < a.Length; i++)
        {
            if (typeof(T) == typeof(float))
            {
                Vector<float> x = a[i].As<T, float>(), y = b[i].As<T, float>();
                lower += TTerm.Of(Vector.WidenLower(x) - Vector.WidenLower(y));
                upper += TTerm.Of(Vector.WidenUpper(x) - Vector.WidenUpper(y));
            }
            else
            {
                (lower, upper) = (upper, lower + TTerm.Of((a[i] - b[i]).As<T, double>()));
            }
        }

        double sum = Vector.Sum(lower + upper);
        for (int i = a.Length * Vector<T>.Count; i < first.Length; i++)
        {
            sum += TTerm.Of(double.CreateTruncating(first[i]) - double.CreateTruncating(second[i]));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sparse<T, TTerm>(ReadOnlySpan<int> aIndices, ReadOnlySpan<T> a, ReadOnlySpan<int> bIndices, ReadOnlySpan<T> b)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTerm : ITerm
    {
        double sum = 0;
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            int left = i < a.Length ? aIndices[i] : int.MaxValue;
            int right = j < b.Length ? bIndices[j] : int.MaxValue;
            double x = left <= right ? double.CreateTruncating(a[i++]) : 0;
            double y = right <= left ? double.CreateTruncating(b[j++]) : 0;
            sum += TTerm.Of(x - y);
        }

        return sum;
    }

    public readonly struct Square : ITerm
    {
        public static Vector<double> Of(Vector<double> difference) => difference * difference;

        public static double Of(double difference) => difference * difference;
    }

    public readonly struct Magnitude : ITerm
    {
        public static Vector<double> Of(Vector<double> difference) => Vector.Abs(difference);

        public static double Of(double difference) => Math.Abs(difference);
    }
}
