using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>
/// Vectors of 16-bit integers, whose widths are multiples of <see cref="Group"/>. They are half the bytes of floats, and their inner
/// products are exact.
/// </summary>
internal static unsafe class ShortVectors
{
    public const int Group = 32;

    /// <summary>The rows that lie side by side in a panel, two columns at a time.</summary>
    public const int PanelRows = 64;

    /// <summary>Rounds a vector at the length at which any two have a product within 32 bits. Returns what a unit is worth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Round(ReadOnlySpan<float> values, Span<short> rounded)
    {
        double length = OrderedSums.Length(values);
        float scale = length > 1e-30 ? (float)(Int16Gemm.LongestVector / length) : 0;
        var from = MemoryMarshal.Cast<float, Vector128<float>>(values);
        var to = MemoryMarshal.Cast<short, Vector128<short>>(rounded[..values.Length]);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = Vector128.Narrow(
                Vector128.ConvertToInt32Native(Vector128.Round(from[2 * i] * scale)),
                Vector128.ConvertToInt32Native(Vector128.Round(from[(2 * i) + 1] * scale)));
        }

        return scale == 0 ? 0 : 1 / scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int Sum, int Squares) SumsOf(ReadOnlySpan<short> values)
    {
        Vector128<int> sums = default, squares = default;
        foreach (var part in MemoryMarshal.Cast<short, Vector128<short>>(values))
        {
            sums += PairProducts(part, Vector128<short>.One);
            squares += PairProducts(part, part);
        }

        return (Vector128.Sum(sums), Vector128.Sum(squares));
    }

    public static void SetRow(Span<short> panels, int row, ReadOnlySpan<short> values)
    {
        var pairs = MemoryMarshal.Cast<short, int>(values);
        var panel = MemoryMarshal.Cast<short, int>(panels)[(row / PanelRows * PanelRows * pairs.Length)..];
        for (int i = 0; i < pairs.Length; i++)
        {
            panel[(i * PanelRows) + (row % PanelRows)] = pairs[i];
        }
    }

    /// <summary>The inner product of a vector with each row of some panels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Products(ReadOnlySpan<short> panels, ReadOnlySpan<short> vector, Span<int> products)
    {
        int rows = panels.Length / vector.Length, pairs = vector.Length / 2;
        fixed (short* all = panels, one = vector)
        fixed (int* results = products[..rows])
        {
            int lanes = Simd.Bits == 512 && Avx512BW.IsSupported ? 16 : Avx2.IsSupported ? 8 : 4;
            for (int row = 0; row < rows; row += 4 * lanes)
            {
                int* first = (int*)all + ((long)(row / PanelRows * PanelRows) * pairs) + (row % PanelRows);
                switch (lanes)
                {
                    case 16: Products512(first, (int*)one, pairs, results + row); break;
                    case 8: Products256(first, (int*)one, pairs, results + row); break;
                    default: Products128(first, (int*)one, pairs, results + row); break;
                }
            }
        }
    }

    /// <summary>Multiplies lane by lane, and adds the neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> PairProducts(Vector128<short> a, Vector128<short> b)
    {
        if (Sse2.IsSupported)
        {
            return Sse2.MultiplyAddAdjacent(a, b);
        }

        var (x, y) = (a.AsInt32(), b.AsInt32());
        return ((x >> 16) * (y >> 16)) + (((x << 16) >> 16) * ((y << 16) >> 16));
    }

    /// <summary>The inner product of a vector with the levels of one row of <see cref="SignPlanes"/>, each less a half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Product(ReadOnlySpan<short> vector, ReadOnlySpan<byte> signs, int stride, ReadOnlySpan<byte> magnitudes)
    {
        int groups = vector.Length / Group, planes = magnitudes.Length / sizeof(uint) / groups;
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
            sums += PairProducts(Vector128.WidenLower(levels), values[0]) + PairProducts(Vector128.WidenUpper(levels), values[1]);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Products512(int* panel, int* pairs, int count, int* products)
    {
        Vector512<int> a = default, b = default, c = default, d = default;
        for (int* end = pairs + count; pairs < end; pairs++, panel += PanelRows)
        {
            var pair = Vector512.Create(*pairs).AsInt16();
            var rows = (Vector512<short>*)panel;
            (a, b) = (a + Avx512BW.MultiplyAddAdjacent(pair, rows[0]), b + Avx512BW.MultiplyAddAdjacent(pair, rows[1]));
            (c, d) = (c + Avx512BW.MultiplyAddAdjacent(pair, rows[2]), d + Avx512BW.MultiplyAddAdjacent(pair, rows[3]));
        }

        var results = (Vector512<int>*)products;
        (results[0], results[1], results[2], results[3]) = (a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Products256(int* panel, int* pairs, int count, int* products)
    {
        Vector256<int> a = default, b = default, c = default, d = default;
        for (int* end = pairs + count; pairs < end; pairs++, panel += PanelRows)
        {
            var pair = Vector256.Create(*pairs).AsInt16();
            var rows = (Vector256<short>*)panel;
            (a, b) = (a + Avx2.MultiplyAddAdjacent(pair, rows[0]), b + Avx2.MultiplyAddAdjacent(pair, rows[1]));
            (c, d) = (c + Avx2.MultiplyAddAdjacent(pair, rows[2]), d + Avx2.MultiplyAddAdjacent(pair, rows[3]));
        }

        var results = (Vector256<int>*)products;
        (results[0], results[1], results[2], results[3]) = (a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Products128(int* panel, int* pairs, int count, int* products)
    {
        Vector128<int> a = default, b = default, c = default, d = default;
        for (int* end = pairs + count; pairs < end; pairs++, panel += PanelRows)
        {
            var pair = Vector128.Create(*pairs).AsInt16();
            var rows = (Vector128<short>*)panel;
            (a, b) = (a + PairProducts(pair, rows[0]), b + PairProducts(pair, rows[1]));
            (c, d) = (c + PairProducts(pair, rows[2]), d + PairProducts(pair, rows[3]));
        }

        var results = (Vector128<int>*)products;
        (results[0], results[1], results[2], results[3]) = (a, b, c, d);
    }
}
