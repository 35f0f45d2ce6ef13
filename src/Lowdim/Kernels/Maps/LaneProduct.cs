using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// Multiplies dense rows by a map that picks what to add, as sign tables and sparse maps do. A cache line's worth of rows
/// is transposed into the lanes, so one scalar look-up serves them all and no gather or scatter instruction is needed.
/// </summary>
internal static unsafe class LaneProduct
{
    // Fewer rows than this are quicker one by one than with most lanes idle.
    private const int MinRowsInLanes = 3;

    /// <summary>The rows that are worked on together.</summary>
    public static int GroupRows<T>()
        where T : unmanaged => Simd.CacheLine / sizeof(T);

    /// <summary>Adds rows x slabs to <paramref name="sums"/>. A row's result does not depend on the other rows.</summary>
    public static void Add<T>(Strided<T> rows, ReadOnlySpan<LaneSlab> slabs, Span<T> sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sums.Length, rows.Rows * slabs[0].Columns);
        switch (rows.Rows < MinRowsInLanes ? 0 : Simd.Bits)
        {
            case 0: Add<T, OneLane<T>>(rows, slabs, sums); break;
            case 512: Add<T, Register512<T>>(rows, slabs, sums); break;
            case 256: Add<T, Pair<Register256<T>, T>>(rows, slabs, sums); break;
            default: Add<T, Quad<Register128<T>, T>>(rows, slabs, sums); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<T, L>(Strided<T> rows, ReadOnlySpan<LaneSlab> slabs, Span<T> sums)
        where T : unmanaged, IFloatingPointIeee754<T>
        where L : unmanaged, ILanes<L, T>
    {
        int lanes = sizeof(L) / sizeof(T);
        int outputs = slabs[0].Columns;
        using var scratch = new Scratch<T>((LaneSlab.Step + LaneSlab.TableEntries + outputs) * lanes);
        var x = (L*)scratch.Pointer;
        L* table = x + LaneSlab.Step;
        L* laneSums = table + LaneSlab.TableEntries;
        fixed (T* input = rows.Values, output = sums)
        {
            for (int row = 0; row < rows.Rows; row += lanes)
            {
                int height = Math.Min(lanes, rows.Rows - row);
                if (height < lanes)
                {
                    scratch.Span.Clear();
                }

                T* source = input + ((nint)row * rows.Stride);
                T* target = output + ((nint)row * outputs);
                Transposition.Copy(target, outputs, (T*)laneSums, lanes, height, outputs);
                for (int first = 0, width; first < rows.Columns; first += width)
                {
                    width = Math.Min(LaneSlab.Step, rows.Columns - first);
                    Transposition.Copy(source + first, rows.Stride, (T*)x, lanes, height, width);
                    new Span<L>(x + width, LaneSlab.Step - width).Clear();
                    T* next = source + (first + width < rows.Columns ? first + width : (nint)lanes * rows.Stride);
                    PrefetchStep(next, rows.Stride, lanes);
                    slabs[first / Slab.Depth].Add<T, L>(first % Slab.Depth, x, laneSums, table);
                }

                Transposition.Copy((T*)laneSums, lanes, target, outputs, outputs, height);
            }
        }
    }

    // The hardware prefetcher does not follow this many rows at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PrefetchStep<T>(T* first, nint stride, int rows)
        where T : unmanaged
    {
        for (int row = 0; row < rows; row++, first += stride)
        {
            for (int offset = 0; offset <= LaneSlab.Step * sizeof(T); offset += Simd.CacheLine)
            {
                Simd.Prefetch((byte*)first + offset);
            }
        }
    }
}
