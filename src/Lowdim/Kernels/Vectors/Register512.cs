using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>The AVX-512 path. On other processors the runtime emulates it, which lets the tests run it anywhere.</summary>
internal unsafe struct Register512<T>(Vector512<T> value) : IRegister<Register512<T>, T>
{
    private Vector512<T> _value = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> Broadcast(T value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Register512<T> sum, Register512<T> a, Register512<T> b)
    {
        // A conditional expression here makes the JIT keep the sum in memory.
        if (typeof(T) == typeof(float))
        {
            sum._value = Vector512.MultiplyAddEstimate(a._value.AsSingle(), b._value.AsSingle(), sum._value.AsSingle()).As<float, T>();
        }
        else
        {
            sum._value = Vector512.MultiplyAddEstimate(a._value.AsDouble(), b._value.AsDouble(), sum._value.AsDouble()).As<double, T>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddStored(ref Register512<T> sum, byte* start, nuint offset, int extra) =>
        sum._value += Vector512.Load(start + offset + extra).As<byte, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> LookUpBytes(byte* table, Register512<T> indices) =>
        new((Avx512BW.IsSupported
            ? Avx512BW.Shuffle(Avx512F.BroadcastVector128ToVector512((uint*)table).AsByte(), indices._value.AsByte())
            : Vector512.Shuffle(Vector512.Create(Vector128.Load(table)), indices._value.AsByte())).As<byte, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> Sqrt(Register512<T> value) => new(Vector512.Sqrt(value._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> IntegerToFloatBits(Register512<T> value) =>
        new(Vector512.ConvertToSingle(value._value.AsInt32()).As<float, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> MultiplyHigh(Register512<T> value, uint factor)
    {
        var even = MultiplyLowHalves(value._value.AsUInt64(), factor) >>> 32;
        var odd = MultiplyLowHalves(value._value.AsUInt64() >>> 32, factor);
        return new((even | (odd & Vector512.Create(0xFFFF_FFFF_0000_0000))).As<ulong, T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> Exchange(Register512<T> value, int bytes)
    {
        var words = value._value.AsSingle();
        if (bytes == 4)
        {
            words = Vector512.Shuffle(words, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));
        }
        else if (bytes == 8)
        {
            words = Vector512.Shuffle(words, Vector512.Create(2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13));
        }
        else if (bytes == 16)
        {
            words = Vector512.Shuffle(words, Vector512.Create(4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11));
        }
        else
        {
            words = Vector512.Shuffle(words, Vector512.Create(8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7));
        }

        return new(words.As<float, T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator +(Register512<T> a, Register512<T> b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator -(Register512<T> a, Register512<T> b) => new(a._value - b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator *(Register512<T> a, Register512<T> b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator /(Register512<T> a, Register512<T> b) => new(a._value / b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator &(Register512<T> a, Register512<T> b) => new(a._value & b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator |(Register512<T> a, Register512<T> b) => new(a._value | b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator ^(Register512<T> a, Register512<T> b) => new(a._value ^ b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator <<(Register512<T> value, int bits) => new(value._value << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register512<T> operator >>>(Register512<T> value, int bits) => new(value._value >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> MultiplyLowHalves(Vector512<ulong> x, uint factor) => Avx512F.IsSupported
        ? Avx512F.Multiply(x.AsUInt32(), Vector512.Create(factor))
        : (x & Vector512.Create((ulong)uint.MaxValue)) * factor;
}
