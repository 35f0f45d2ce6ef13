using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>What the two supported number types have in common.</summary>
internal static class Precision
{
    public static void Require<T>()
    {
        if (typeof(T) != typeof(float) && typeof(T) != typeof(double))
        {
            throw new NotSupportedException($"Lowdim works in float and double, not in {typeof(T).Name}.");
        }
    }

    public static string NameOf<T>() => typeof(T) == typeof(float) ? "float32" : "float64";

    public static TResult[] Convert<T, TResult>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TResult : unmanaged, IFloatingPointIeee754<TResult>
    {
        var result = MemoryLimit.Allocate<TResult>(values.Length, cleared: false);
        TensorPrimitives.ConvertTruncating<T, TResult>(values, result);
        return result;
    }

    /// <summary>The position of the first NaN or infinity, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int IndexOfNonFinite<T>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // x - x has no bit set unless x is NaN or infinite.
        var vectors = MemoryMarshal.Cast<T, Vector<T>>(values);
        var flags = Vector<T>.Zero;
        foreach (var vector in vectors)
        {
            flags |= vector - vector;
        }

        bool clean = Vector.AsVectorInt32(flags) == Vector<int>.Zero;
        for (int i = clean ? vectors.Length * Vector<T>.Count : 0; i < values.Length; i++)
        {
            if (!T.IsFinite(values[i]))
            {
                return i;
            }
        }

        return -1;
    }
}
