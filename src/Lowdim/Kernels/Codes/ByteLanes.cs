using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>A register in which each 32-bit lane holds four bytes of one row, or the running sums of that row.</summary>
internal unsafe interface IByteLanes<V>
    where V : unmanaged, IByteLanes<V>
{
    static abstract V Broadcast(uint word);

    /// <summary>
    /// Adds the products of levels below 16 and signed bytes. A lane may hold two sums of 16 bits, so they must stay small.
    /// </summary>
    static abstract void AddProducts(ref V sums, V levels, V query);

    /// <summary>Adds each lane's total, times the scale and the lane's gain, to its score.</summary>
    static abstract void AddTo(float* scores, V sums, float scale, float* gains);

    static abstract V operator &(V a, V b);

    static abstract V operator >>>(V value, int bits);
}

internal unsafe struct ByteLanes512 : IByteLanes<ByteLanes512>
{
    private Vector512<short> _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes512 Broadcast(uint word) => new() { _value = Vector512.Create(word).AsInt16() };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(ref ByteLanes512 sums, ByteLanes512 levels, ByteLanes512 query)
    {
        if (Avx512BW.IsSupported)
        {
            sums._value += Avx512BW.MultiplyAddAdjacent(levels._value.AsByte(), query._value.AsSByte());
        }
        else
        {
            sums._value += Emulated(levels._value, query._value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(float* scores, ByteLanes512 sums, float scale, float* gains)
    {
        var totals = Vector512.ConvertToSingle((sums._value.AsInt32() >> 16) + (sums._value.AsInt32() << 16 >> 16));
        Vector512.MultiplyAddEstimate(totals * Vector512.Create(scale), Vector512.Load(gains), Vector512.Load(scores)).Store(scores);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes512 operator &(ByteLanes512 a, ByteLanes512 b) => new() { _value = a._value & b._value };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes512 operator >>>(ByteLanes512 value, int bits) => new() { _value = value._value >>> bits };

    private static Vector512<short> Emulated(Vector512<short> levels, Vector512<short> query) =>
        ((levels >> 8) * (query >> 8)) + ((levels << 8 >> 8) * (query << 8 >> 8));
}

internal unsafe struct ByteLanes256 : IByteLanes<ByteLanes256>
{
    private Vector256<short> _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes256 Broadcast(uint word) => new() { _value = Vector256.Create(word).AsInt16() };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(ref ByteLanes256 sums, ByteLanes256 levels, ByteLanes256 query) =>
        sums._value += Avx2.MultiplyAddAdjacent(levels._value.AsByte(), query._value.AsSByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(float* scores, ByteLanes256 sums, float scale, float* gains)
    {
        var totals = Vector256.ConvertToSingle((sums._value.AsInt32() >> 16) + (sums._value.AsInt32() << 16 >> 16));
        Vector256.MultiplyAddEstimate(totals * Vector256.Create(scale), Vector256.Load(gains), Vector256.Load(scores)).Store(scores);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes256 operator &(ByteLanes256 a, ByteLanes256 b) => new() { _value = a._value & b._value };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes256 operator >>>(ByteLanes256 value, int bits) => new() { _value = value._value >>> bits };
}

/// <summary>SSSE3 on x86. On Arm, the dot product instruction, whose sums have 32 bits, or else plain multiplications.</summary>
internal unsafe struct ByteLanes128 : IByteLanes<ByteLanes128>
{
    private Vector128<short> _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes128 Broadcast(uint word) => new() { _value = Vector128.Create(word).AsInt16() };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(ref ByteLanes128 sums, ByteLanes128 levels, ByteLanes128 query)
    {
        if (Ssse3.IsSupported)
        {
            sums._value += Ssse3.MultiplyAddAdjacent(levels._value.AsByte(), query._value.AsSByte());
        }
        else if (Dp.IsSupported)
        {
            sums._value = Dp.DotProduct(sums._value.AsInt32(), levels._value.AsSByte(), query._value.AsSByte()).AsInt16();
        }
        else
        {
            sums._value += ((levels._value >> 8) * (query._value >> 8)) + ((levels._value << 8 >> 8) * (query._value << 8 >> 8));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(float* scores, ByteLanes128 sums, float scale, float* gains)
    {
        var lanes = sums._value.AsInt32();
        var totals = Vector128.ConvertToSingle(Dp.IsSupported ? lanes : (lanes >> 16) + (lanes << 16 >> 16));
        Vector128.MultiplyAddEstimate(totals * Vector128.Create(scale), Vector128.Load(gains), Vector128.Load(scores)).Store(scores);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes128 operator &(ByteLanes128 a, ByteLanes128 b) => new() { _value = a._value & b._value };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ByteLanes128 operator >>>(ByteLanes128 value, int bits) => new() { _value = value._value >>> bits };
}
