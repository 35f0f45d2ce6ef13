using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>
/// Short loops that run once for each row. Unlike those of TensorPrimitives they are optimised from their first call,
/// which matters in a short command, and their rounding does not depend on where the spans lie in memory.
/// </summary>
internal static class Elementwise
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale<T>(Span<T> values, T factor)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var vectors = MemoryMarshal.Cast<T, Vector<T>>(values);
        foreach (ref var vector in vectors)
        {
            vector *= factor;
        }

        foreach (ref var value in values[(vectors.Length * Vector<T>.Count)..])
        {
            value *= factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<T>(Span<T> values, ReadOnlySpan<T> factors)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var vectors = MemoryMarshal.Cast<T, Vector<T>>(values);
        var by = MemoryMarshal.Cast<T, Vector<T>>(factors);
        for (int i = 0; i < vectors.Length; i++)
        {
            vectors[i] *= by[i];
        }

        for (int i = vectors.Length * Vector<T>.Count; i < values.Length; i++)
        {
            values[i] *= factors[i];
        }
    }

    /// <summary>Adds values times <paramref name="factor"/> to <paramref name="sums"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled<T>(ReadOnlySpan<T> values, T factor, Span<T> sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var from = MemoryMarshal.Cast<T, Vector<T>>(values);
        var to = MemoryMarshal.Cast<T, Vector<T>>(sums)[..from.Length];
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += from[i] * factor;
        }

        for (int i = from.Length * Vector<T>.Count; i < values.Length; i++)
        {
            sums[i] += values[i] * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Dot<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var a = MemoryMarshal.Cast<T, Vector<T>>(first);
        var b = MemoryMarshal.Cast<T, Vector<T>>(second)[..a.Length];
        Vector<T> even = default, odd = default;
        int done = 0;
        for (; done + 1 < a.Length; done += 2)
        {
            even += a[done] * b[done];
            odd += a[done + 1] * b[done + 1];
        }

        var sum = Vector.Sum(even + odd);
        for (int i = done * Vector<T>.Count; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }
}
