using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;

namespace Lowdim.Kernels;

/// <summary>
/// The product of dense rows with a <see cref="PanelSlab{T}"/>. Six rows stay in L1 and meet panels that stream from L2,
/// with 6 x 2 sums in registers, or 6 x 4 on processors that have 32 registers.
/// </summary>
internal static unsafe class Gemm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int TileRows = 6;

    private const int PanelBytesInL2 = 256 * 1024;

    public static int PanelWidth => (Simd.Bits == 512 || AdvSimd.Arm64.IsSupported ? 4 : 2) * Simd.Bits / 8 / sizeof(T);

    /// <summary>Adds rows x slab to <paramref name="sums"/>. A row's result does not depend on the other rows.</summary>
    public static void Add(Strided<T> rows, PanelSlab<T> slab, Span<T> sums, int sumStride)
    {
        switch (Simd.Bits)
        {
            case 512: AddIn<Quad<Register512<T>, T>>(rows, slab, sums, sumStride); break;
            case 256: AddIn<Pair<Register256<T>, T>>(rows, slab, sums, sumStride); break;
            case 128 when AdvSimd.Arm64.IsSupported: AddIn<Quad<Register128<T>, T>>(rows, slab, sums, sumStride); break;
            default: AddIn<Pair<Register128<T>, T>>(rows, slab, sums, sumStride); break;
        }
    }

    /// <summary>The same in the arithmetic of <typeparamref name="L"/>, which is as wide as a panel.</summary>
    public static void AddIn<L>(Strided<T> rows, PanelSlab<T> slab, Span<T> sums, int sumStride)
        where L : unmanaged, ILanes<L, T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows.Columns, Math.Min(slab.Depth, Slab.Depth));
        _ = new Strided<T>(sums, rows.Rows, slab.Columns, sumStride);
        fixed (T* a = rows.Values, b = slab.Panels, c = sums)
        {
            Add<L>(a, b, c, new(rows.Rows, rows.Columns, rows.Stride, slab.Depth, slab.Columns, sumStride));
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<L>(T* a, T* b, T* c, Shape shape)
        where L : unmanaged, ILanes<L, T>
    {
        int width = sizeof(L) / sizeof(T);
        int blocks = Integers.DivideUp(shape.Columns, PanelBytesInL2 / Slab.Depth / sizeof(T));
        int blockColumns = Integers.RoundUp(Integers.DivideUp(shape.Columns, Math.Max(blocks, 1)), width);
        T* copy = stackalloc T[TileRows * Slab.Depth];
        L* edge = stackalloc L[TileRows];
        for (int firstColumn = 0; firstColumn < shape.Columns; firstColumn += blockColumns)
        {
            int endColumn = Math.Min(firstColumn + blockColumns, shape.Columns);
            int prefetchStep = Integers.DivideUp(shape.Depth, Integers.DivideUp(endColumn - firstColumn, width));
            for (int row = 0; row < shape.Rows; row += TileRows)
            {
                int height = Math.Min(TileRows, shape.Rows - row);
                T* source = a + ((nint)row * shape.RowStride);
                T* tile = shape.RowStride == Slab.Depth && height == TileRows ? source : CopyTile(source, height, shape, copy);
                int fetched = 0;
                for (int column = firstColumn, due = prefetchStep; column < endColumn; column += width, due += prefetchStep)
                {
                    for (; fetched < due; fetched += Simd.CacheLine / sizeof(T))
                    {
                        PrefetchRows(source + ((nint)TileRows * shape.RowStride) + fetched, shape.RowStride);
                    }

                    var panel = (L*)(b + ((nint)column * shape.PanelDepth));
                    T* target = c + ((nint)row * shape.SumStride) + column;
                    if (height == TileRows && column + width <= endColumn)
                    {
                        AddTile(tile, panel, shape.Depth, target, shape.SumStride);
                    }
                    else
                    {
                        AddEdge(tile, panel, shape, height, Math.Min(width, endColumn - column), target, edge);
                    }
                }
            }
        }
    }

    // Rows a power of two apart would all compete for one set of L1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T* CopyTile(T* source, int height, in Shape shape, T* tile)
    {
        for (int row = 0; row < (height == 1 ? 1 : TileRows); row++)
        {
            var from = new Span<T>(source + ((nint)Math.Min(row, height - 1) * shape.RowStride), shape.Depth);
            from.CopyTo(new Span<T>(tile + (row * Slab.Depth), shape.Depth));
        }

        return tile;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PrefetchRows(T* first, nint stride)
    {
        for (int row = 0; row < TileRows; row++, first += stride)
        {
            Simd.Prefetch(first);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddTile<L>(T* a, L* b, int depth, T* c, nint stride)
        where L : unmanaged, ILanes<L, T>
    {
        for (int offset = 0; offset <= sizeof(L); offset += Simd.CacheLine)
        {
            PrefetchRows((T*)((byte*)c + offset), stride);
        }

        L c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default;
        T* end = a + depth;
        for (T* lastFour = end - 4; a <= lastFour; a += 4, b += 4)
        {
            Step(a, 0, b[0], ref c0, ref c1, ref c2, ref c3, ref c4, ref c5);
            Step(a, 1, b[1], ref c0, ref c1, ref c2, ref c3, ref c4, ref c5);
            Step(a, 2, b[2], ref c0, ref c1, ref c2, ref c3, ref c4, ref c5);
            Step(a, 3, b[3], ref c0, ref c1, ref c2, ref c3, ref c4, ref c5);
        }

        for (; a < end; a++, b++)
        {
            Step(a, 0, *b, ref c0, ref c1, ref c2, ref c3, ref c4, ref c5);
        }

        *(L*)c += c0;
        *(L*)(c + stride) += c1;
        *(L*)(c + (2 * stride)) += c2;
        *(L*)(c + (3 * stride)) += c3;
        *(L*)(c + (4 * stride)) += c4;
        *(L*)(c + (5 * stride)) += c5;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<L>(T* a, int i, L panelRow, ref L c0, ref L c1, ref L c2, ref L c3, ref L c4, ref L c5)
        where L : unmanaged, ILanes<L, T>
    {
        L.AddProduct(ref c0, panelRow, L.Broadcast(a[i]));
        L.AddProduct(ref c1, panelRow, L.Broadcast(a[i + Slab.Depth]));
        L.AddProduct(ref c2, panelRow, L.Broadcast(a[i + (2 * Slab.Depth)]));
        L.AddProduct(ref c3, panelRow, L.Broadcast(a[i + (3 * Slab.Depth)]));
        L.AddProduct(ref c4, panelRow, L.Broadcast(a[i + (4 * Slab.Depth)]));
        L.AddProduct(ref c5, panelRow, L.Broadcast(a[i + (5 * Slab.Depth)]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddEdge<L>(T* a, L* b, in Shape shape, int height, int columns, T* c, L* edge)
        where L : unmanaged, ILanes<L, T>
    {
        if (height == 1)
        {
            L sum = default;
            for (int i = 0; i < shape.Depth; i++)
            {
                L.AddProduct(ref sum, b[i], L.Broadcast(a[i]));
            }

            *edge = default(L) + sum;
        }
        else
        {
            new Span<L>(edge, TileRows).Clear();
            AddTile(a, b, shape.Depth, (T*)edge, sizeof(L) / sizeof(T));
        }

        for (int row = 0; row < height; row++, c += shape.SumStride)
        {
            for (int column = 0; column < columns; column++)
            {
                c[column] += ((T*)(edge + row))[column];
            }
        }
    }

    private readonly record struct Shape(int Rows, int Depth, int RowStride, int PanelDepth, int Columns, int SumStride);
}
