using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>The dense product on 16-bit integers, held two to a float's place. See <see cref="ShortPairs{V}"/>.</summary>
internal static class Int16Gemm
{
    /// <summary>Vectors up to this length fit 16 bits after rounding, and their dot products fit 32.</summary>
    public const float LongestVector = 32_700;

    /// <summary>Arm multiplies 16-bit integers no faster than floats.</summary>
    public static bool IsSupported => Sse2.IsSupported;

    /// <summary>Adds rows x slab, both of pairs, to sums of floats.</summary>
    public static void Add(Strided<float> rows, PanelSlab<float> slab, Span<float> sums, int sumStride)
    {
        switch (Simd.Bits)
        {
            case 512: Gemm<float>.AddIn<Quad<ShortPairs<Vector512<int>>, float>>(rows, slab, sums, sumStride); break;
            case 256: Gemm<float>.AddIn<Pair<ShortPairs<Vector256<int>>, float>>(rows, slab, sums, sumStride); break;
            default: Gemm<float>.AddIn<Pair<ShortPairs<Vector128<int>>, float>>(rows, slab, sums, sumStride); break;
        }
    }

    /// <summary>Rounds (value - origin) x scale for two rows, and joins them column by column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(
        ReadOnlySpan<float> first, ReadOnlySpan<float> second, ReadOnlySpan<float> origin, float scale, Span<float> pairs)
    {
        var a = MemoryMarshal.Cast<float, Vector<float>>(first);
        var b = MemoryMarshal.Cast<float, Vector<float>>(second)[..a.Length];
        var zero = MemoryMarshal.Cast<float, Vector<float>>(origin)[..a.Length];
        var target = MemoryMarshal.Cast<float, Vector<int>>(pairs)[..a.Length];
        for (int i = 0; i < a.Length; i++)
        {
            var low = Vector.ConvertToInt32Native(Vector.Round((a[i] - zero[i]) * scale));
            var high = Vector.ConvertToInt32Native(Vector.Round((b[i] - zero[i]) * scale));
            target[i] = (low & new Vector<int>(0xFFFF)) | (high << 16);
        }

        var tail = MemoryMarshal.Cast<float, int>(pairs);
        for (int i = a.Length * Vector<float>.Count; i < first.Length; i++)
        {
            tail[i] = ((int)MathF.Round((first[i] - origin[i]) * scale) & 0xFFFF)
                | ((int)MathF.Round((second[i] - origin[i]) * scale) << 16);
        }
    }
}
