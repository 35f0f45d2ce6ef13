using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>Sparse rows times a dense matrix, summed in double. The rows that they pick are fetched well ahead.</summary>
internal static unsafe class SparseRowProduct
{
    private const int Ahead = 6;

    /// <summary>Sets each result to (row x matrix - offsets) scales. The indices must have been checked to lie within the matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply<T, TRight>(
        ReadOnlySpan<int> rowStarts,
        ReadOnlySpan<int> indices,
        ReadOnlySpan<T> values,
        Strided<TRight> matrix,
        Affine finish,
        Span<T> results)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TRight : unmanaged, IFloatingPointIeee754<TRight>
    {
        int width = matrix.Columns;
        using var scratch = new Scratch<double>(width);
        double* sums = scratch.Pointer;
        fixed (TRight* right = matrix.Values)
        {
            for (int row = 0, entry = 0; row + 1 < rowStarts.Length; row++)
            {
                scratch.Span.Clear();
                for (int end = rowStarts[row + 1] - rowStarts[0]; entry < end; entry++)
                {
                    byte* later = (byte*)(right + ((nint)indices[Math.Min(entry + Ahead, indices.Length - 1)] * matrix.Stride));
                    for (int offset = 0; offset < (width * sizeof(TRight)) + Simd.CacheLine; offset += Simd.CacheLine)
                    {
                        Simd.Prefetch(later + offset);
                    }

                    Centering.AddWidened(
                        right + ((nint)indices[entry] * matrix.Stride), double.CreateTruncating(values[entry]), sums, width);
                }

                finish.Apply<double, T>(scratch.Span, results.Slice(row * width, width));
            }
        }
    }
}
