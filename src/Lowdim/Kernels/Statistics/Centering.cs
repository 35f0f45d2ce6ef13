using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>Loops over a row's distance from an origin, and the step from float sums to double ones.</summary>
internal static unsafe class Centering
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Subtract<T>(ReadOnlySpan<T> row, ReadOnlySpan<T> origin, Span<T> target)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var from = MemoryMarshal.Cast<T, Vector<T>>(row);
        var zero = MemoryMarshal.Cast<T, Vector<T>>(origin)[..from.Length];
        var to = MemoryMarshal.Cast<T, Vector<T>>(target)[..from.Length];
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = from[i] - zero[i];
        }

        for (int i = from.Length * Vector<T>.Count; i < row.Length; i++)
        {
            target[i] = row[i] - origin[i];
        }
    }

    /// <summary>Adds row - origin to <paramref name="sums"/> and its squares to <paramref name="squares"/>.</summary>
    /// <returns>Whether the differences are all whole numbers. For doubles it is always false.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Measure<T>(ReadOnlySpan<T> row, ReadOnlySpan<T> origin, Span<T> sums, Span<T> squares)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var from = MemoryMarshal.Cast<T, Vector<T>>(row);
        var zero = MemoryMarshal.Cast<T, Vector<T>>(origin)[..from.Length];
        var first = MemoryMarshal.Cast<T, Vector<T>>(sums)[..from.Length];
        var second = MemoryMarshal.Cast<T, Vector<T>>(squares)[..from.Length];
        var fractions = Vector<float>.Zero;
        for (int i = 0; i < from.Length; i++)
        {
            var difference = from[i] - zero[i];
            first[i] += difference;
            second[i] += difference * difference;
            if (typeof(T) == typeof(float))
            {
                fractions |= difference.As<T, float>() - Vector.Round(difference.As<T, float>());
            }
        }

        bool whole = typeof(T) == typeof(float) && fractions == Vector<float>.Zero;
        for (int i = from.Length * Vector<T>.Count; i < row.Length; i++)
        {
            var difference = row[i] - origin[i];
            sums[i] += difference;
            squares[i] += difference * difference;
            whole &= T.IsInteger(difference);
        }

        return whole;
    }

    /// <summary>Adds values times <paramref name="factor"/> to sums in double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddWidened<T>(ReadOnlySpan<T> values, double factor, Span<double> sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (T* from = values)
        fixed (double* to = sums[..values.Length])
        {
            AddWidened(from, factor, to, values.Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddWidened<T>(T* values, double factor, double* sums, int length)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var by = new Vector<double>(factor);
        double* end = sums + length;
        for (; sums + Vector<T>.Count <= end; values += Vector<T>.Count, sums += Vector<T>.Count)
        {
            if (typeof(T) == typeof(float))
            {
                var floats = Vector.Load((float*)values);
                ((Vector<double>*)sums)[0] += Vector.WidenLower(floats) * by;
                ((Vector<double>*)sums)[1] += Vector.WidenUpper(floats) * by;
            }
            else
            {
                *(Vector<double>*)sums += Vector.Load((double*)values) * by;
            }
        }

        for (; sums < end; values++, sums++)
        {
            *sums += double.CreateTruncating(*values) * factor;
        }
    }
}
