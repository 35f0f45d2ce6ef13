using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>How far a matrix A is from the span of some of its columns C, of some of its rows R, or of both.</summary>
internal sealed class Reconstruction(DataViews views, RunOptions run)
{
    // A difference of squares this far below them has lost half its digits.
    private const double Cancelled = 1e-8;

    // Subtracting fills sparse rows in, so it is done only up to this many multiply-adds.
    private const double MaxSparseSteps = 1e12;

    private readonly RowSource _data = views.ByRows;
    private readonly double _squares = views.Totals.SquaredNorm(centered: false);

    /// <summary>The Frobenius error of the projection, and U = C+ A R+ if there are both columns and rows.</summary>
    public (double Error, DenseMatrix<double>? Core) Measure(int[] columns, DenseMatrix<double>? rows)
    {
        if (columns.Length == 0)
        {
            return (ErrorOfBasis(RowSpace(rows!, run).Basis), null);
        }

        // A^T C holds C^T C too, in the rows of the chosen columns.
        var products = TransposeTimesColumns(_data, columns, run);
        var root = InverseRoot(
            new(columns.Length, columns.Length, columns.SelectMany(column => products.Row(column).ToArray()).ToArray()), run);
        var inColumns = products.TimesTranspose(root, run);
        var (picker, buffer) = (ColumnPicker.Of(columns), new BlockBuffer<double>());
        DenseMatrix<double> Left(RowMatrix<double> block) => picker.Pick(block, buffer).ToDense().TimesTranspose(root, run);
        if (rows is null)
        {
            return (Error(inColumns.RowSquares().Sum(), root.Rows, block => Left(block).TimesTranspose(inColumns, run)), null);
        }

        var (basis, mix) = RowSpace(rows, run);
        var inBoth = basis.Times(inColumns, run).Transpose();
        return (
            Error(inBoth.RowSquares().Sum(), basis.Rows, block => Left(block).Times(inBoth, run).Times(basis, run)),
            root.Transpose().Times(inBoth, run).Times(mix, run));
    }

    /// <summary>The error of the truncated SVD.</summary>
    public double ErrorOf(Pca svd) => Error(
        svd.SingularValues.Sum(value => value * value),
        svd.Outputs,
        block => block.ToDense().Times(svd.Axes.In<double>(), run).TimesTranspose(svd.Axes.In<double>(), run));

    private double ErrorOfBasis(DenseMatrix<double> basis) =>
        Error(KeptByRows(_data, basis, run), basis.Rows, block => block.ToDense().TimesTranspose(basis, run).Times(basis, run));

    // One great column can hold nearly all of the squares. The error beside it takes another pass, which subtracts value by value.
    private double Error(double kept, int rank, Func<RowMatrix<double>, DenseMatrix<double>> rebuild)
    {
        if (_squares - kept > Cancelled * _squares || (_data.IsSparse && (double)views.Rows * _data.Columns * rank > MaxSparseSteps))
        {
            return Math.Sqrt(Math.Max(0, _squares - kept));
        }

        return Math.Sqrt(EvenBlocks.Read<double>(_data, RowSource.BlockRowsFor(_data.Columns), run).Sum(block =>
        {
            var gaps = rebuild(block);
            Elementwise.AddScaled<double>(block.ToDense().Values.Span, -1, gaps.Values.Span);
            return gaps.RowSquares().Sum();
        }));
    }

    /// <summary>
    /// W for which W G W^T = I on the range of a Gram matrix G. Unit diagonals come first, so that a small vector does not pass for
    /// a dependent one.
    /// </summary>
    private static DenseMatrix<double> InverseRoot(DenseMatrix<double> gram, RunOptions run)
    {
        double[] scales = [.. Enumerable.Range(0, gram.Rows).Select(i => gram[i, i] > 0 ? 1 / Math.Sqrt(gram[i, i]) : 0)];
        for (int i = 0; i < gram.Rows; i++)
        {
            Elementwise.Multiply<double>(gram.Row(i), scales);
            Elementwise.Scale(gram.Row(i), scales[i]);
        }

        var eigen = new SymmetricEigen(gram, run);
        int rank = eigen.Values.Count(value => value > 1e-13 * eigen.Values[0]);
        var root = eigen.Vectors(Math.Max(rank, 1), run);
        for (int j = 0; j < root.Rows; j++)
        {
            Elementwise.Multiply<double>(root.Row(j), scales);
            Elementwise.Scale(root.Row(j), j < rank ? 1 / Math.Sqrt(eigen.Values[j]) : 0);
        }

        return root;
    }

    /// <summary>Orthonormal rows that span R, and the mix of R's rows that gives them.</summary>
    private static (DenseMatrix<double> Basis, DenseMatrix<double> Mix) RowSpace(DenseMatrix<double> rows, RunOptions run)
    {
        // A coreset may be far taller than wide. Then its columns are made orthonormal, and these mix it down to a few rows.
        var columns = rows.Transpose();
        var down = rows.Rows <= rows.Columns
            ? InverseRoot(GramOfUnitColumns(columns, run), run)
            : InverseRoot(columns.TimesTranspose(columns, run), run).Times(columns, run);
        var few = down.Times(rows, run);
        if (few.RowSquares()[0] == 0)
        {
            return (few, down);
        }

        var basis = few.Copy<double>();
        GramSchmidt.Orthonormalize(basis, run.Silent);
        var triangle = few.TimesTranspose(basis, run);
        for (int i = 0; i < down.Rows; i++)
        {
            for (int above = 0; above < i; above++)
            {
                Elementwise.AddScaled<double>(down.Row(above), -triangle[i, above], down.Row(i));
            }

            Elementwise.Scale(down.Row(i), 1 / triangle[i, i]);
        }

        return (basis, down);
    }

    // One great column would make all rows look parallel. It overwrites the columns.
    private static DenseMatrix<double> GramOfUnitColumns(DenseMatrix<double> columns, RunOptions run)
    {
        foreach (var (column, square) in columns.RowSquares().Index())
        {
            Elementwise.Scale(columns.Row(column), square > 0 ? 1 / Math.Sqrt(square) : 0);
        }

        return columns.Transpose().Times(columns, run);
    }

    private static double KeptByRows(RowSource data, DenseMatrix<double> basis, RunOptions run)
    {
        var scorer = new Scorer(Axes.Of(basis.Transpose()), null, [.. Enumerable.Repeat(1.0, basis.Rows)], sketch: null);
        return EvenBlocks.Read<double>(data, data.BlockRows, run).Sum(block =>
        {
            var inside = DenseMatrix<double>.Uninitialized(block.Rows, basis.Rows);
            scorer.Apply(block, inside, 0, run.Silent);
            return inside.RowSquares().Sum();
        });
    }

    private static DenseMatrix<double> TransposeTimesColumns(RowSource data, int[] columns, RunOptions run)
    {
        var (picker, buffer) = (ColumnPicker.Of(columns), new BlockBuffer<double>());
        var products = data.IsSparse ? new DenseMatrix<double>(data.Columns, columns.Length) : new(columns.Length, data.Columns);
        foreach (var block in EvenBlocks.Read<double>(data, data.BlockRows, run))
        {
            var chosen = picker.Pick(block, buffer).ToDense();
            if (block is SparseMatrix<double> sparse)
            {
                AddSparse(sparse, chosen, products);
            }
            else
            {
                Products.Add(chosen.Transpose(), block.ToDense(), products, run);
            }
        }

        return data.IsSparse ? products : products.Transpose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSparse(SparseMatrix<double> block, DenseMatrix<double> chosen, DenseMatrix<double> products)
    {
        for (int row = 0; row < block.Rows; row++)
        {
            var indices = block.RowIndices(row);
            for (int i = 0; i < indices.Length; i++)
            {
                Elementwise.AddScaled<double>(chosen.Row(row), block.RowValues(row)[i], products.Row(indices[i]));
            }
        }
    }
}
