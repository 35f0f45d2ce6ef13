using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Products whose right-hand side is used once.</summary>
internal static class Products
{
    private const int RangeColumns = 128;

    /// <summary>left x right^T.</summary>
    public static DenseMatrix<T> TimesTranspose<T>(this DenseMatrix<T> left, DenseMatrix<T> right, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => PackedMatrix<T>.OfTranspose(right).Product(left, run.Silent);

    /// <summary>left x right.</summary>
    public static DenseMatrix<T> Times<T>(this DenseMatrix<T> left, DenseMatrix<T> right, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var product = new DenseMatrix<T>(left.Rows, right.Columns);
        Add(left, right, product, run);
        return product;
    }

    /// <summary>Adds left x right to <paramref name="sums"/>. A wide right side is shared among threads, and never copied whole.</summary>
    public static void Add<T>(DenseMatrix<T> left, DenseMatrix<T> right, DenseMatrix<T> sums, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (left.Rows >= right.Columns)
        {
            PackedMatrix<T>.Of(right).AddProduct(left, sums, run.Silent);
        }
        else if (left.Rows > 0 && right.Rows > 0)
        {
            Work.ForRanges(right.Columns, right.Columns, Gemm<T>.PanelWidth, run.Silent, (first, count) =>
                AddColumns(left, right, sums, first, first + count));
        }
    }

    /// <summary>Sets <paramref name="results"/> to sparse rows times a dense matrix, summed in double and then finished.</summary>
    public static void OfSparse<T, TRight>(
        SparseMatrix<T> left, DenseMatrix<TRight> right, Affine finish, DenseMatrix<T> results, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TRight : unmanaged, IFloatingPointIeee754<TRight>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Rows, left.Columns);
        Work.ForRanges(left.Rows, 1024, 1, run, (first, count) =>
        {
            var rows = left.Slice(first, count);
            var target = results.Slice(first, count).Values.Span;
            SparseRowProduct.Apply<T, TRight>(rows.RowStarts, rows.Indices.Span, rows.Values.Span, right.AsStrided(), finish, target);
        });
    }

    /// <summary>Multiplies each column by its factor, in place, and returns the matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static DenseMatrix<T> ScaleColumns<T>(this DenseMatrix<T> matrix, T[] factors)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (var rest = matrix.Values.Span; !rest.IsEmpty; rest = rest[matrix.Columns..])
        {
            Elementwise.Multiply<T>(rest[..matrix.Columns], factors);
        }

        return matrix;
    }

    /// <summary>The sum of the squares of each row.</summary>
    public static double[] RowSquares(this DenseMatrix<double> matrix) =>
        [.. Enumerable.Range(0, matrix.Rows).Select(row => Elementwise.Dot<double>(matrix.Row(row), matrix.Row(row)))];

    /// <summary>This matrix if it has the given precision, else a copy that has.</summary>
    public static DenseMatrix<TResult> In<T, TResult>(this DenseMatrix<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TResult : unmanaged, IFloatingPointIeee754<TResult> => matrix as DenseMatrix<TResult> ?? matrix.Copy<TResult>();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddColumns<T>(DenseMatrix<T> left, DenseMatrix<T> right, DenseMatrix<T> sums, int start, int end)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        PanelSlab<T>? slab = null;
        for (int first = start; first < end; first += RangeColumns)
        {
            int width = Math.Min(RangeColumns, end - first);
            slab = slab?.Columns == width ? slab : new(Math.Min(Slab.Depth, right.Rows), width);
            for (int top = 0; top < right.Rows; top += Slab.Depth)
            {
                slab.SetRows(0, right.Slice(top, Math.Min(Slab.Depth, right.Rows - top)).AsStrided().TakeColumns(first, width));
                Gemm<T>.Add(left.AsStrided().TakeColumns(top, Slab.Depth), slab, sums.Values.Span[first..], sums.Columns);
            }
        }
    }
}
