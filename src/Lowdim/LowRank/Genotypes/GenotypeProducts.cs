using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Packed genotypes, less a mean, times a matrix. A sample's result depends on it alone.</summary>
internal static class GenotypeProducts
{
    private const int RangeSamples = 640;

    // Whole bytes and whole panels.
    private const int SampleMultiple = 16;

    public static DenseMatrix<double> Times<T>(PreparedSnps snps, double[]? mean, DenseMatrix<T> matrix, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var product = DenseMatrix<double>.Uninitialized(snps.Samples, matrix.Columns);
        Work.ForRanges(snps.Samples, RangeSamples, SampleMultiple, run, (first, count) =>
            TimesDense(snps, mean, matrix, first, count, run).Transpose().Values.CopyTo(product.Slice(first, count).Values));
        return product;
    }

    public static DenseMatrix<T> Times<T>(PreparedSnps snps, double[]? mean, SparseMatrix<T> matrix, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Taken output by output, the sums stay in L1, and only the packed SNPs come from memory.
        var (product, byOutput) = (DenseMatrix<T>.Uninitialized(snps.Samples, matrix.Columns), matrix.Transpose());
        Work.ForRanges(matrix.Columns, 16, 16, run, (first, count) =>
            Transposition.Copy(Sum(snps, mean, byOutput.Slice(first, count)).AsStrided(), product.Values.Span[first..], matrix.Columns));
        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DenseMatrix<double> TimesDense<T>(
        PreparedSnps snps, double[]? mean, DenseMatrix<T> matrix, int first, int count, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // A shallow slab stays in the cache between being decoded and being multiplied.
        const int Depth = 48;
        int height = Integers.RoundUp(matrix.Columns, Gemm<T>.TileRows),
            width = Integers.RoundUp(count, Gemm<T>.PanelWidth);
        var (sums, part, slab) =
            (new DenseMatrix<double>(matrix.Columns, count), new DenseMatrix<T>(height, width), new PanelSlab<T>(Depth, width));
        T[] rows = new T[Depth * width], weights = new T[height * Depth];
        for (int top = 0; top < snps.Snps; top += Depth)
        {
            int depth = Math.Min(Depth, snps.Snps - top);
            for (int i = 0; i < depth; i++)
            {
                snps.Decode(top + i, mean?[top + i] ?? 0, first, rows.AsSpan(i * width, count));
            }

            slab.SetRows(0, new(rows, depth, width));
            Transposition.Copy(matrix.Slice(top, depth).AsStrided(), weights, Depth);
            Gemm<T>.Add(new(weights, height, depth, Depth), slab, part.Values.Span, width);
            if ((top + depth) % (32 * Depth) == 0 || top + depth == snps.Snps)
            {
                run.CancellationToken.ThrowIfCancellationRequested();
                for (int j = 0; j < sums.Rows; j++)
                {
                    Centering.AddWidened<T>(part.Row(j)[..count], 1, sums.Row(j));
                }

                part.Values.Span.Clear();
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DenseMatrix<T> Sum<T>(PreparedSnps snps, double[]? mean, SparseMatrix<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (sums, row) = (new DenseMatrix<T>(weights.Rows, snps.Samples), new T[snps.Samples]);
        for (int output = 0; output < weights.Rows; output++)
        {
            var picked = weights.RowIndices(output);
            var factors = weights.RowValues(output);
            var target = sums.Row(output);
            for (int i = 0; i < picked.Length; i++)
            {
                snps.Prefetch(picked[Math.Min(i + 3, picked.Length - 1)]);
                snps.Decode(picked[i], mean?[picked[i]] ?? 0, 0, row.AsSpan());
                Elementwise.AddScaled<T>(row, factors[i], target);
            }
        }

        return sums;
    }
}
