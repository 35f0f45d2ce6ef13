using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>A register in which each 32-bit lane holds two 16-bit values of one row, or the running sum of that row.</summary>
internal interface IPairLanes<V>
    where V : unmanaged, IPairLanes<V>
{
    static abstract V Broadcast(int pair);

    static abstract void AddProducts(ref V sums, V a, V b);
}

internal struct PairLanes512 : IPairLanes<PairLanes512>
{
    private Vector512<int> _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairLanes512 Broadcast(int pair) => new() { _value = Vector512.Create(pair) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(ref PairLanes512 sums, PairLanes512 a, PairLanes512 b) =>
        sums._value += Avx512BW.MultiplyAddAdjacent(a._value.AsInt16(), b._value.AsInt16());
}

internal struct PairLanes256 : IPairLanes<PairLanes256>
{
    private Vector256<int> _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairLanes256 Broadcast(int pair) => new() { _value = Vector256.Create(pair) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(ref PairLanes256 sums, PairLanes256 a, PairLanes256 b) =>
        sums._value += Avx2.MultiplyAddAdjacent(a._value.AsInt16(), b._value.AsInt16());
}

internal struct PairLanes128 : IPairLanes<PairLanes128>
{
    private Vector128<int> _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairLanes128 Broadcast(int pair) => new() { _value = Vector128.Create(pair) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(ref PairLanes128 sums, PairLanes128 a, PairLanes128 b) =>
        sums._value += ShortVectors.PairProducts(a._value.AsInt16(), b._value.AsInt16());
}
