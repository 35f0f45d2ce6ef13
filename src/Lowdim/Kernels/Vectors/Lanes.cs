using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lowdim.Kernels;

internal static class Lanes
{
    /// <summary>A bit for each lane in which a comparison holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong BitsOf(Vector<int> holds) =>
        Vector<int>.Count == 16 ? holds.AsVector512().ExtractMostSignificantBits()
        : Vector<int>.Count == 8 ? holds.AsVector256().ExtractMostSignificantBits()
        : holds.AsVector128().ExtractMostSignificantBits();
}
