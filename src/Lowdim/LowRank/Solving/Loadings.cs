using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>The last steps of every solver, on a d x k matrix with one component a column.</summary>
internal static class Loadings
{
    private const double Tie = 1e-3;
    private const int RangeRows = 1 << 14;

    /// <summary>
    /// V = A^T U / s, from the left singular vectors in the rows of <paramref name="left"/>. A column is zero where s is.
    /// </summary>
    public static DenseMatrix<T> FromLeft<T>(TallMatrix transposed, DenseMatrix<double> left, double[] singularValues, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        left = transposed.CentersRows ? TallMatrix.CenterRows(left.Copy<double>()) : left.Copy<double>();
        for (int j = 0; j < left.Rows; j++)
        {
            Elementwise.Scale(left.Row(j), singularValues[j] == 0 ? 0 : 1 / singularValues[j]);
        }

        var (source, weights) = (transposed.Source, left.Transpose());
        var axes = DenseMatrix<T>.Uninitialized((int)source.Rows!.Value, left.Rows);
        var packed = source.IsSparse ? null : PackedMatrix<T>.Of(weights.In<double, T>());
        int done = 0;
        foreach (var block in source.Read<T>(source.IsSparse ? int.MaxValue : source.BlockRows, run).Select(block => block.Values))
        {
            var target = axes.Slice(done, block.Rows);
            done += block.Rows;
            if (block is SparseMatrix<T> sparse)
            {
                Products.OfSparse(sparse, weights, Affine.None(left.Rows), target, run.Silent);
            }
            else
            {
                target.Values.Span.Clear();
                packed!.AddProduct(block.ToDense(), target, run.Silent);
            }
        }

        return axes;
    }

    /// <summary>
    /// Clears the first columns of their parts along those before them. A trace of a great axis would swamp the scores on a weak one.
    /// </summary>
    public static DenseMatrix<T> Orthonormalize<T>(DenseMatrix<T> axes, int count, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = axes.In<T, double>().Transpose();
        GramSchmidt.Orthonormalize(rows.Slice(0, count), run.Silent);
        return rows.Transpose().In<double, T>();
    }

    /// <summary>For one column v, the root of the sum of v^2 times the squares of the data's columns.</summary>
    public static double Size<T>(DenseMatrix<T> axes, int column, ColumnTotals totals, bool centered)
        where T : unmanaged, IFloatingPointIeee754<T> => Math.Sqrt(Enumerable.Range(0, axes.Rows)
        .Sum(row => Math.Pow(double.CreateTruncating(axes[row, column]), 2) * totals.SquaresOf(row, centered)));

    /// <summary>Replaces the columns from <paramref name="first"/> on, which the data does not determine, by orthonormal ones.</summary>
    public static void Complete<T>(DenseMatrix<T> axes, int first)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (first == axes.Columns)
        {
            return;
        }

        var rows = axes.In<T, double>().Transpose();
        double[] covered = new double[axes.Rows];
        for (int j = 0; j < rows.Rows; j++)
        {
            var row = rows.Row(j);
            if (j >= first)
            {
                // The coordinate that the others cover least leaves the most when they are taken out.
                row.Clear();
                row[Array.IndexOf(covered, covered.Min())] = 1;
                for (int step = 0; step < 2 * j; step++)
                {
                    Elementwise.AddScaled<double>(rows.Row(step % j), -Elementwise.Dot<double>(row, rows.Row(step % j)), row);
                }

                Elementwise.Scale(row, 1 / Math.Sqrt(Elementwise.Dot<double>(row, row)));
            }

            for (int i = 0; i < covered.Length; i++)
            {
                covered[i] += row[i] * row[i];
            }
        }

        rows.Transpose().In<double, T>().Values.CopyTo(axes.Values);
    }

    /// <summary>Gives each column the sign that makes its greatest entry positive.</summary>
    /// <returns>For each column v, the root of the sum of v^2 times the uncentred squares of the data's columns.</returns>
    public static double[] OrientAndWeigh<T>(DenseMatrix<T> axes, ColumnTotals? totals, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var parts = new ColumnSurvey<T>[Integers.DivideUp(axes.Rows, RangeRows)];
        DenseMatrix<T> RowsOf(int part) => axes.Slice(part * RangeRows, Math.Min(RangeRows, axes.Rows - (part * RangeRows)));
        Work.For(parts.Length, run.Silent, part => parts[part] = Survey(RowsOf(part).AsStrided(), totals, part * RangeRows));
        var columns = Enumerable.Range(0, axes.Columns);
        T[] signs = [.. columns.Select(j => SignOf(axes, j, parts.Max(part => part.Greatest[j]), -parts.Min(part => part.Least[j])))];
        Work.For(parts.Length, run.Silent, part => RowsOf(part).ScaleColumns(signs));
        return [.. columns.Select(j => Math.Sqrt(parts.Sum(part => part.WeightedSquares[j])))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ColumnSurvey<T> Survey<T>(Strided<T> rows, ColumnTotals? totals, int firstRow)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var survey = new ColumnSurvey<T>(rows.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            survey.Add(rows.Row(row), totals?.SquaresOf(firstRow + row, centered: false) ?? 0);
        }

        return survey;
    }

    private static T SignOf<T>(DenseMatrix<T> axes, int column, T above, T below)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var bar = T.Max(above, below) * T.CreateTruncating(1 - Tie);
        var decisive = T.Min(above, below) < bar ? above - below
            : Enumerable.Range(0, axes.Rows).Select(row => axes[row, column]).First(value => T.Abs(value) >= bar);
        return decisive < T.Zero ? -T.One : T.One;
    }
}
