using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>
/// A register in which each float's bits are two 16-bit integers. One instruction multiplies both and adds them, which is
/// twice the work of a fused multiply-add. It serves <see cref="Gemm{T}"/> alone, and only on x86.
/// </summary>
/// <typeparam name="V">A Vector128, Vector256 or Vector512 of int.</typeparam>
internal unsafe struct ShortPairs<V> : ILanes<ShortPairs<V>, float>
    where V : unmanaged
{
    private V _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortPairs<V> Broadcast(float value)
    {
        if (sizeof(V) == 64)
        {
            return Of(Vector512.Create(value));
        }

        if (sizeof(V) == 32)
        {
            return Of(Vector256.Create(value));
        }

        return Of(Vector128.Create(value));
    }

    /// <summary>Adds the products of both halves to a sum of 32-bit integers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref ShortPairs<V> sum, ShortPairs<V> a, ShortPairs<V> b)
    {
        if (sizeof(V) == 64)
        {
            sum._value = Of(sum.As<Vector512<int>>() + Multiply(a.As<Vector512<short>>(), b.As<Vector512<short>>()))._value;
        }
        else if (sizeof(V) == 32)
        {
            var products = Avx2.MultiplyAddAdjacent(a.As<Vector256<short>>(), b.As<Vector256<short>>());
            sum._value = Unsafe.BitCast<Vector256<int>, V>(sum.As<Vector256<int>>() + products);
        }
        else
        {
            var products = Sse2.MultiplyAddAdjacent(a.As<Vector128<short>>(), b.As<Vector128<short>>());
            sum._value = Unsafe.BitCast<Vector128<int>, V>(sum.As<Vector128<int>>() + products);
        }
    }

    public static void AddStored(ref ShortPairs<V> sum, byte* start, nuint offset, int extra) => throw new NotSupportedException();

    /// <summary>Adds a finished sum of integers to floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortPairs<V> operator +(ShortPairs<V> floats, ShortPairs<V> integers)
    {
        if (sizeof(V) == 64)
        {
            return Of(floats.As<Vector512<float>>() + Vector512.ConvertToSingle(integers.As<Vector512<int>>()));
        }

        if (sizeof(V) == 32)
        {
            return Of(floats.As<Vector256<float>>() + Vector256.ConvertToSingle(integers.As<Vector256<int>>()));
        }

        return Of(floats.As<Vector128<float>>() + Vector128.ConvertToSingle(integers.As<Vector128<int>>()));
    }

    public static ShortPairs<V> operator -(ShortPairs<V> a, ShortPairs<V> b) => throw new NotSupportedException();

    public static ShortPairs<V> operator *(ShortPairs<V> a, ShortPairs<V> b) => throw new NotSupportedException();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> Multiply(Vector512<short> a, Vector512<short> b)
    {
        if (Avx512BW.IsSupported)
        {
            return Avx512BW.MultiplyAddAdjacent(a, b);
        }

        var (x, y) = (a.AsInt32(), b.AsInt32());
        return ((x >> 16) * (y >> 16)) + (((x << 16) >> 16) * ((y << 16) >> 16));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ShortPairs<V> Of<TBits>(TBits bits)
        where TBits : struct => new() { _value = Unsafe.BitCast<TBits, V>(bits) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly TBits As<TBits>()
        where TBits : struct => Unsafe.BitCast<V, TBits>(_value);
}
