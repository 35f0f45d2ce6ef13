using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>The inner product of one of the <see cref="ShortVectors"/> with one row of <see cref="SignPlanes"/>.</summary>
internal static unsafe class LevelProduct
{
    /// <summary>Takes each level less a half. The sign bytes lie <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Of(ReadOnlySpan<short> vector, ReadOnlySpan<byte> signs, int stride, ReadOnlySpan<byte> magnitudes)
    {
        int groups = vector.Length / ShortVectors.Group, planes = (int)((uint)magnitudes.Length / (uint)(sizeof(uint) * groups));
        fixed (short* values = vector)
        fixed (byte* top = signs[..((((4 * groups) - 1) * stride) + 1)], low = magnitudes)
        {
            return Avx2.IsSupported
                ? Product256((Vector256<short>*)values, groups, top, stride, (uint*)low, planes)
                : Product128((Vector128<short>*)values, groups, top, stride, (ushort*)low, planes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Product256(Vector256<short>* values, int groups, byte* signs, nint stride, uint* magnitudes, int planes)
    {
        var sums = Vector256<int>.Zero;
        for (var end = values + (2 * groups); values < end; values += 2, signs += 4 * stride)
        {
            var levels = Vector256<sbyte>.Zero;
            for (uint* last = magnitudes + planes; magnitudes < last; magnitudes++)
            {
                levels = levels + levels - Spread(*magnitudes);
            }

            levels ^= Spread((uint)(signs[0] | (signs[stride] << 8) | (signs[2 * stride] << 16) | (signs[3 * stride] << 24)));
            sums += Avx2.MultiplyAddAdjacent(Vector256.WidenLower(levels), values[0])
                + Avx2.MultiplyAddAdjacent(Vector256.WidenUpper(levels), values[1]);
        }

        return Vector256.Sum(sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Product128(Vector128<short>* values, int groups, byte* signs, nint stride, ushort* magnitudes, int planes)
    {
        var sums = Vector128<int>.Zero;
        for (int half = 0; half < 2 * groups; half++, values += 2, signs += 2 * stride)
        {
            var levels = Vector128<sbyte>.Zero;
            ushort* plane = magnitudes + (half / 2 * 2 * planes) + (half % 2);
            for (ushort* last = plane + (2 * planes); plane < last; plane += 2)
            {
                levels = levels + levels - Spread(*plane);
            }

            levels ^= Spread((ushort)(signs[0] | (signs[stride] << 8)));
            sums += ShortVectors.PairProducts(Vector128.WidenLower(levels), values[0])
                + ShortVectors.PairProducts(Vector128.WidenUpper(levels), values[1]);
        }

        return Vector128.Sum(sums);
    }

    // Each bit becomes a byte of 0 or -1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<sbyte> Spread(uint bits)
    {
        var each = Vector256.Create(0x8040_2010_0804_0201).AsSByte();
        var sources = Vector256.Create(0, 0x0101_0101_0101_0101, 0x0202_0202_0202_0202, 0x0303_0303_0303_0303).AsSByte();
        return Vector256.Equals(Avx2.Shuffle(Vector256.Create(bits).AsSByte(), sources) & each, each);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<sbyte> Spread(ushort bits)
    {
        var each = Vector128.Create(0x8040_2010_0804_0201).AsSByte();
        var sources = Vector128.Create(0, 0x0101_0101_0101_0101).AsSByte();
        return Vector128.Equals(Vector128.ShuffleNative(Vector128.Create(bits).AsSByte(), sources) & each, each);
    }
}
