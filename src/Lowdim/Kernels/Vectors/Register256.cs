using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>The AVX2 path.</summary>
internal unsafe struct Register256<T>(Vector256<T> value) : IRegister<Register256<T>, T>
{
    private Vector256<T> _value = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> Broadcast(T value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Register256<T> sum, Register256<T> a, Register256<T> b)
    {
        // A conditional expression here makes the JIT keep the sum in memory.
        if (typeof(T) == typeof(float))
        {
            sum._value = Vector256.MultiplyAddEstimate(a._value.AsSingle(), b._value.AsSingle(), sum._value.AsSingle()).As<float, T>();
        }
        else
        {
            sum._value = Vector256.MultiplyAddEstimate(a._value.AsDouble(), b._value.AsDouble(), sum._value.AsDouble()).As<double, T>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddStored(ref Register256<T> sum, byte* start, nuint offset, int extra) =>
        sum._value += Vector256.Load(start + offset + extra).As<byte, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> LookUpBytes(byte* table, Register256<T> indices) =>
        new(Avx2.Shuffle(Avx2.BroadcastVector128ToVector256(table), indices._value.AsByte()).As<byte, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> Sqrt(Register256<T> value) => new(Vector256.Sqrt(value._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> IntegerToFloatBits(Register256<T> value) =>
        new(Vector256.ConvertToSingle(value._value.AsInt32()).As<float, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> MultiplyHigh(Register256<T> value, uint factor)
    {
        var by = Vector256.Create(factor);
        var even = Avx2.Multiply(value._value.AsUInt32(), by) >>> 32;
        var odd = Avx2.Multiply((value._value.AsUInt64() >>> 32).AsUInt32(), by);
        return new(Avx2.Blend(even.AsUInt32(), odd.AsUInt32(), 0b1010_1010).As<uint, T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> Exchange(Register256<T> value, int bytes)
    {
        var words = value._value.AsSingle();
        if (bytes == 4)
        {
            words = Vector256.Shuffle(words, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));
        }
        else if (bytes == 8)
        {
            words = Vector256.Shuffle(words, Vector256.Create(2, 3, 0, 1, 6, 7, 4, 5));
        }
        else
        {
            words = Avx.Permute2x128(words, words, 1);
        }

        return new(words.As<float, T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator +(Register256<T> a, Register256<T> b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator -(Register256<T> a, Register256<T> b) => new(a._value - b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator *(Register256<T> a, Register256<T> b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator /(Register256<T> a, Register256<T> b) => new(a._value / b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator &(Register256<T> a, Register256<T> b) => new(a._value & b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator |(Register256<T> a, Register256<T> b) => new(a._value | b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator ^(Register256<T> a, Register256<T> b) => new(a._value ^ b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator <<(Register256<T> value, int bits) => new(value._value << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register256<T> operator >>>(Register256<T> value, int bits) => new(value._value >>> bits);
}
