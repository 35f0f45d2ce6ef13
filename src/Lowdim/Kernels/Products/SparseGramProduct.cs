using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// S^T (S X) for sparse rows S, a row at a time. The product in the middle, which is as long as S, stays in registers.
/// </summary>
internal static unsafe class SparseGramProduct
{
    /// <summary>The columns of X.</summary>
    public const int Width = 16;

    /// <summary>Adds to <paramref name="sums"/>. The indices must have been checked to lie below <paramref name="columns"/>.</summary>
    public static void Add<T>(
        ReadOnlySpan<int> rowStarts,
        ReadOnlySpan<int> indices,
        ReadOnlySpan<T> values,
        int columns,
        ReadOnlySpan<double> x,
        Span<double> sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (double* from = x[..(columns * Width)], to = sums[..(columns * Width)])
        {
            switch (Simd.Bits)
            {
                case 512: Add<T, Pair<Register512<double>, double>>(rowStarts, indices, values, from, to); break;
                case 256: Add<T, Quad<Register256<double>, double>>(rowStarts, indices, values, from, to); break;
                default:
                    Add<T, Quad<Register128<double>, double>>(rowStarts, indices, values, from, to);
                    Add<T, Quad<Register128<double>, double>>(rowStarts, indices, values, from + (Width / 2), to + (Width / 2));
                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<T, L>(ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> indices, ReadOnlySpan<T> values, double* x, double* sums)
        where T : unmanaged, IFloatingPointIeee754<T>
        where L : unmanaged, ILanes<L, double>
    {
        const int Ahead = 12;
        for (int row = 1, start = 0; row < rowStarts.Length; row++)
        {
            int end = rowStarts[row] - rowStarts[0];
            L dot = default;
            for (int i = start; i < end; i++)
            {
                nint later = (nint)indices[Math.Min(i + Ahead, indices.Length - 1)] * Width;
                Simd.Prefetch(x + later, lines: 2);
                Simd.Prefetch(sums + later, lines: 2);
                L.AddProduct(ref dot, *(L*)(x + ((nint)indices[i] * Width)), L.Broadcast(double.CreateTruncating(values[i])));
            }

            for (; start < end; start++)
            {
                L.AddProduct(ref *(L*)(sums + ((nint)indices[start] * Width)), dot, L.Broadcast(double.CreateTruncating(values[start])));
            }
        }
    }
}
