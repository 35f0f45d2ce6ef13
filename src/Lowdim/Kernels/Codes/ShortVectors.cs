using System.Numerics;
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
        var from = MemoryMarshal.Cast<float, Vector<float>>(values);
        var to = MemoryMarshal.Cast<short, Vector<short>>(rounded[..values.Length]);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = Vector.Narrow(
                Vector.ConvertToInt32Native(Vector.Round(from[2 * i] * scale)),
                Vector.ConvertToInt32Native(Vector.Round(from[(2 * i) + 1] * scale)));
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

    /// <summary>For each of some vectors in turn, its inner product with each row of some panels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Products(ReadOnlySpan<short> panels, int width, ReadOnlySpan<short> vectors, Span<int> products)
    {
        int rows = panels.Length / width, count = vectors.Length / width;
        fixed (short* all = panels, some = vectors)
        fixed (int* results = products[..(rows * count)])
        {
            switch (Simd.Bits == 512 && !Avx512BW.IsSupported ? 128 : Simd.Bits)
            {
                case 512: Products<PairLanes512>((int*)all, rows, width / 2, (int*)some, count, results); break;
                case 256: Products<PairLanes256>((int*)all, rows, width / 2, (int*)some, count, results); break;
                default: Products<PairLanes128>((int*)all, rows, width / 2, (int*)some, count, results); break;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Products<V>(int* panels, int rows, int pairs, int* vectors, int count, int* products)
        where V : unmanaged, IPairLanes<V>
    {
        int lanes = sizeof(V) / sizeof(int);
        for (int row = 0; row < rows; row += 4 * lanes)
        {
            int* first = panels + ((nint)(row / PanelRows * PanelRows) * pairs) + (row % PanelRows);
            int done = 0;
            for (; done + 4 <= count; done += 4)
            {
                int* four = vectors + ((nint)done * pairs), results = products + (done * rows) + row;
                FourVectors<V>(first, four, pairs, results, rows);
                FourVectors<V>(first + (2 * lanes), four, pairs, results + (2 * lanes), rows);
            }

            for (; done < count; done++)
            {
                OneVector<V>(first, vectors + ((nint)done * pairs), pairs, (V*)(products + (done * rows) + row));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OneVector<V>(int* panel, int* vector, int pairs, V* products)
        where V : unmanaged, IPairLanes<V>
    {
        V a = default, b = default, c = default, d = default;
        for (int* end = vector + pairs; vector < end; vector++, panel += PanelRows)
        {
            var pair = V.Broadcast(*vector);
            V.AddProducts(ref a, pair, ((V*)panel)[0]);
            V.AddProducts(ref b, pair, ((V*)panel)[1]);
            V.AddProducts(ref c, pair, ((V*)panel)[2]);
            V.AddProducts(ref d, pair, ((V*)panel)[3]);
        }

        (products[0], products[1], products[2], products[3]) = (a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourVectors<V>(int* panel, int* vectors, nint pairs, int* products, nint stride)
        where V : unmanaged, IPairLanes<V>
    {
        V a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
        for (int* end = vectors + pairs; vectors < end; vectors++, panel += PanelRows)
        {
            V left = ((V*)panel)[0], right = ((V*)panel)[1], pair = V.Broadcast(vectors[0]);
            V.AddProducts(ref a0, pair, left);
            V.AddProducts(ref a1, pair, right);
            pair = V.Broadcast(vectors[pairs]);
            V.AddProducts(ref b0, pair, left);
            V.AddProducts(ref b1, pair, right);
            pair = V.Broadcast(vectors[2 * pairs]);
            V.AddProducts(ref c0, pair, left);
            V.AddProducts(ref c1, pair, right);
            pair = V.Broadcast(vectors[3 * pairs]);
            V.AddProducts(ref d0, pair, left);
            V.AddProducts(ref d1, pair, right);
        }

        V* a = (V*)products, b = (V*)(products + stride), c = (V*)(products + (2 * stride)), d = (V*)(products + (3 * stride));
        (a[0], a[1], b[0], b[1], c[0], c[1], d[0], d[1]) = (a0, a1, b0, b1, c0, c1, d0, d1);
    }
}
