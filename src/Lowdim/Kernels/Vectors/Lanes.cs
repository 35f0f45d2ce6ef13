using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    /// <summary>The first place of the least of some values, which fill an even number of vectors and are no NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int IndexOfLeast(ReadOnlySpan<float> values)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        Vector<float> even = vectors[0], odd = vectors[1];
        for (int i = 2; i < vectors.Length; i += 2)
        {
            (even, odd) = (Vector.MinNative(even, vectors[i]), Vector.MinNative(odd, vectors[i + 1]));
        }

        var (both, least) = (Vector.MinNative(even, odd), float.PositiveInfinity);
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            least = float.MinNative(least, both[lane]);
        }

        return Math.Max(0, MemoryMarshal.Cast<float, int>(values).IndexOf(BitConverter.SingleToInt32Bits(least)));
    }
}
