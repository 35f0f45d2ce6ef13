using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A symmetric positive definite matrix as L L^T, with L lower triangular.</summary>
internal sealed class Cholesky
{
    // Within a block of columns the work is in short dot products; between blocks it is in the product kernel.
    private const int BlockColumns = 128;

    private readonly DenseMatrix<double> _lower;

    private Cholesky(DenseMatrix<double> lower) => _lower = lower;

    public double LogDeterminant => 2 * Enumerable.Range(0, Size).Sum(i => Math.Log(_lower[i, i]));

    private int Size => _lower.Rows;

    private int Stride => _lower.Columns;

    /// <summary>Factorizes matrix + shift I from its lower triangle, or gives null if that is not positive definite.</summary>
    /// <remarks>Columns beyond the square are passed over.</remarks>
    public static Cholesky? Of(DenseMatrix<double> matrix, double shift, RunOptions run)
    {
        var factor = new Cholesky(matrix.Copy<double>());
        for (int first = 0; first < factor.Size; first += BlockColumns)
        {
            if (!factor.FactorBlock(first, Math.Min(first + BlockColumns, factor.Size), shift, run.Silent))
            {
                return null;
            }
        }

        return factor;
    }

    /// <summary>Replaces b with the x for which L L^T x = b.</summary>
    public void Solve(Span<double> values)
    {
        Substitute(values, 0, Size);
        for (int i = Size - 1; i >= 0; i--)
        {
            var row = _lower.Row(i);
            values[i] /= row[i];
            Elementwise.AddScaled(row[..i], -values[i], values);
        }
    }

    /// <summary>The inverse of L, which turns rows with this covariance into white noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseMatrix<double> InvertFactor()
    {
        var inverse = new DenseMatrix<double>(Size, Size);
        for (int i = 0; i < Size; i++)
        {
            Span<double> row = _lower.Row(i), target = inverse.Row(i);
            target[i] = 1;
            for (int j = 0; j < i; j++)
            {
                Elementwise.AddScaled(inverse.Row(j)[..(j + 1)], -row[j], target);
            }

            Elementwise.Scale(target, 1 / row[i]);
        }

        return inverse;
    }

    private bool FactorBlock(int first, int end, double shift, RunOptions run)
    {
        if (first > 0)
        {
            SubtractEarlierColumns(first, end, run);
        }

        for (int i = first; i < end; i++)
        {
            var row = _lower.Row(i);
            Substitute(row, first, i);
            double square = row[i] + shift - Elementwise.Dot<double>(row[first..i], row[first..i]);
            if (!(square > 0 && double.IsFinite(square)))
            {
                return false;
            }

            row[i] = Math.Sqrt(square);
        }

        Work.For(Size - end, run, below => Substitute(_lower.Row(end + below), first, end));
        return true;
    }

    private void SubtractEarlierColumns(int first, int end, RunOptions run)
    {
        var negated = _lower.Slice(first, end - first).Copy<double>();
        Elementwise.Scale(negated.Values.Span, -1);
        var packed = new PackedMatrix<double>(first, end - first);
        packed.SetTranspose(negated.AsStrided().TakeColumns(0, first));
        Work.ForRanges(Size - first, PackedMatrix<double>.RangeRows, Gemm<double>.TileRows, run, (start, count) =>
        {
            var rows = _lower.Slice(first + start, count);
            packed.AddProduct(rows.AsStrided().TakeColumns(0, first), rows.Values.Span[first..], Stride);
        });
    }

    /// <summary>Forward substitution with the square of L from <paramref name="first"/> to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(Span<double> values, int first, int end)
    {
        var lower = _lower.Values.Span;
        for (int i = first; i < end; i++)
        {
            var row = lower[(i * Stride)..];
            values[i] = (values[i] - Elementwise.Dot<double>(row[first..i], values[first..i])) / row[i];
        }
    }
}
