using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>The portable path: SSE on x86, Advanced SIMD on Arm.</summary>
internal unsafe struct Register128<T>(Vector128<T> value) : IRegister<Register128<T>, T>
{
    private Vector128<T> _value = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> Broadcast(T value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Register128<T> sum, Register128<T> a, Register128<T> b)
    {
        // A conditional expression here makes the JIT keep the sum in memory.
        if (typeof(T) == typeof(float))
        {
            sum._value = Vector128.MultiplyAddEstimate(a._value.AsSingle(), b._value.AsSingle(), sum._value.AsSingle()).As<float, T>();
        }
        else
        {
            sum._value = Vector128.MultiplyAddEstimate(a._value.AsDouble(), b._value.AsDouble(), sum._value.AsDouble()).As<double, T>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddStored(ref Register128<T> sum, byte* start, nuint offset, int extra) =>
        sum._value += Vector128.Load(start + offset + extra).As<byte, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> LookUpBytes(byte* table, Register128<T> indices) =>
        new(Vector128.ShuffleNative(Vector128.Load(table), indices._value.AsByte()).As<byte, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> Sqrt(Register128<T> value) => new(Vector128.Sqrt(value._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> IntegerToFloatBits(Register128<T> value) =>
        new(Vector128.ConvertToSingle(value._value.AsInt32()).As<float, T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> MultiplyHigh(Register128<T> value, uint factor)
    {
        var x = value._value.AsUInt32();
        var by = Vector128.Create(factor);
        if (Sse2.IsSupported)
        {
            var even = Sse2.Multiply(x, by) >>> 32;
            var odd = Sse2.Multiply((x.AsUInt64() >>> 32).AsUInt32(), by);
            return new((even | (odd & Vector128.Create(0xFFFF_FFFF_0000_0000))).As<ulong, T>());
        }

        if (AdvSimd.Arm64.IsSupported)
        {
            var lower = AdvSimd.MultiplyWideningLower(x.GetLower(), by.GetLower()).AsUInt32();
            return new(AdvSimd.Arm64.UnzipOdd(lower, AdvSimd.MultiplyWideningUpper(x, by).AsUInt32()).As<uint, T>());
        }

        var (low, high) = Vector128.Widen(x);
        return new(Vector128.Narrow((low * factor) >>> 32, (high * factor) >>> 32).As<uint, T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> Exchange(Register128<T> value, int bytes)
    {
        var words = value._value.AsSingle();
        if (bytes == 4)
        {
            words = Vector128.Shuffle(words, Vector128.Create(1, 0, 3, 2));
        }
        else
        {
            words = Vector128.Shuffle(words, Vector128.Create(2, 3, 0, 1));
        }

        return new(words.As<float, T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator +(Register128<T> a, Register128<T> b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator -(Register128<T> a, Register128<T> b) => new(a._value - b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator *(Register128<T> a, Register128<T> b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator /(Register128<T> a, Register128<T> b) => new(a._value / b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator &(Register128<T> a, Register128<T> b) => new(a._value & b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator |(Register128<T> a, Register128<T> b) => new(a._value | b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator ^(Register128<T> a, Register128<T> b) => new(a._value ^ b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator <<(Register128<T> value, int bits) => new(value._value << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Register128<T> operator >>>(Register128<T> value, int bits) => new(value._value >>> bits);
}
