namespace Lowdim.Tests;

/// <summary>Columns of very different size, where a weak component must be judged against its own size.</summary>
public sealed class MixedUnitsTests
{
    public static TheoryData<PcaSolver, bool, bool> Ways => new MatrixTheoryData<PcaSolver, bool, bool>(
        [PcaSolver.Covariance, PcaSolver.Gram, PcaSolver.Randomized], [false, true], [false, true]);

    [Theory]
    [MemberData(nameof(Ways))]
    public void TenOrdersOfMagnitudeAreAllResolved(PcaSolver solver, bool sparse, bool center)
    {
        var data = Mixed(200, 10, orders: 9, offset: 0, seed: 1);
        var options = new PcaOptions { Components = 10, Whiten = true, Solver = solver, Center = center };
        foreach (var pca in new[] { AssertWhite<float>(data, sparse, options), AssertWhite<double>(data, sparse, options) })
        {
            Assert.True(pca is { Rank: 10, Converged: true, Warnings: [] });
        }
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void WhatIsLostInRoundingScoresZeroWithAWarning(PcaSolver solver, bool sparse, bool center)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            var options = new PcaOptions { Components = 10, Whiten = true, Solver = solver, Center = center };
            var data = seed % 2 == 0 ? Mixed(12, 10, orders: 20, offset: 300, seed) : Mixed(30, 40, orders: 70, offset: 5, seed);
            foreach (var pca in new[] { AssertWhite<float>(data, sparse, options), AssertWhite<double>(data, sparse, options) })
            {
                Assert.InRange(pca.Rank, 3, 9);
                Assert.Contains(pca.Diagnostics, warning => warning.Code == "low-rank");
            }
        }
    }

    [Fact]
    public void ScoresThatFloatCannotSumAreZeroAndDoubleIsAdvised()
    {
        var data = Planted.WithSingularValues(400, 300, [.. Enumerable.Range(0, 30).Select(j => Math.Pow(10, -j / 3.5))]);
        var options = new PcaOptions { Components = 30, Whiten = true, Center = false };
        Assert.Contains(Setting.DoublePrecision.ToString(), Assert.Single(AssertWhite<float>(data, sparse: false, options).Warnings));
        Assert.Equal(30, AssertWhite<double>(data, sparse: false, options).Rank);
    }

    [Fact]
    public void WeakAxesOfScalingAreRightOrZero()
    {
        var points = Mixed(60, 6, orders: 10, offset: 0, seed: 2);
        double[][] rows = points.ToRows();
        var distances = Samples.Of<double>(60, 60, (i, j) => Math.Sqrt(Samples.SquaredDistance(rows[i], rows[j])));
        var (direct, scaled) = (Mds.FromPoints(points, 6), Mds.FromDistances(distances.AsSource(), 6));
        Assert.Empty(direct.Warnings);
        Assert.Contains(scaled.Diagnostics, warning => warning.Code == "low-rank");
        double[] squares = [.. scaled.Coordinates.Values.ToDense().Transpose().RowSquares().TakeWhile(square => square > 0)];
        Assert.InRange(squares.Length, 3, 5);
        Planted.AssertRelative(direct.Eigenvalues.Take(squares.Length), squares, 0.01);

        // So wide a kernel is nearly linear, and its eigenvalues fall as steeply as the columns do.
        var kernel = KernelPca.Fit(points, new(40) { Gamma = 1e-13 });
        Assert.Contains(kernel.Diagnostics, warning => warning.Code == "low-rank");
        Planted.AssertRelative(kernel.Eigenvalues, kernel.Apply(points).Transpose().RowSquares(), 0.02);
    }

    [Theory]
    [InlineData(3, null)]
    [InlineData(null, 3)]
    [InlineData(3, 4)]
    public void TheErrorOfASelectionIsMeasuredBesideAGreatColumn(int? columns, int? rows)
    {
        var noise = Samples.Dense<double>(200, 8);
        var data = Samples.Of<double>(200, 8, (i, j) => j == 0 ? 1.7e9 + noise[i, j] : noise[i, j]);
        var selection = Selection.Draw(data, new() { Columns = columns, Rows = rows, Rank = 2 });
        var whole = data.ToMathNet();
        var rebuilt = whole;
        if (columns is not null)
        {
            var basis = Samples.Of<double>(200, 3, (i, j) => data[i, selection.Columns[j].Index]).ToMathNet().QR().Q;
            rebuilt = basis * basis.TransposeThisAndMultiply(rebuilt);
        }

        if (rows is int count)
        {
            var basis = Samples.Of<double>(8, count, (j, i) => data[selection.Rows[i].Index, j]).ToMathNet().QR().Q;
            rebuilt = (rebuilt * basis).TransposeAndMultiply(basis);
        }

        Planted.AssertRelative(
            [(whole - rebuilt).FrobeniusNorm(), whole.Svd(false).S.SubVector(2, 6).L2Norm()], [selection.Error, selection.BestError], 1e-4);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void RowsOfZerosExplainNothing(int count)
    {
        var data = Samples.Of<double>(5000, 3, (i, j) => i == 0 && j == 0 ? 2 : 0);
        Assert.Equal(2, Selection.Draw(data, new() { Rows = count, Rank = 1, Method = SelectionMethod.Uniform }).Error, 1e-9);
    }

    private static DenseMatrix<double> Mixed(int rows, int columns, double orders, double offset, int seed)
    {
        var plain = Samples.Dense<double>(rows, columns, seed);
        var mix = Samples.PlainProduct(plain, Samples.Dense<double>(columns, columns, seed + 100));
        return Samples.Of<double>(rows, columns, (i, j) =>
            (offset + plain[i, j] + (0.3 * mix[i, j])) * Math.Pow(10, 5 - (orders * (3 * j % columns) / (columns - 1))));
    }

    /// <summary>Asserts that the scores are uncorrelated, and that each has variance 1 or, past the rank, is zero.</summary>
    private static Pca AssertWhite<T>(DenseMatrix<double> data, bool sparse, PcaOptions options)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        RowMatrix<T> rows = sparse ? data.Copy<T>().ToSparse() : data.Copy<T>();
        var pca = Pca.Fit(rows, options);
        var scores = pca.Apply(rows).Copy<double>().ToMathNet();
        var products = scores.TransposeThisAndMultiply(scores) / (options.Center ? data.Rows - 1 : 1);
        Assert.Equal(pca.Rank, products.Diagonal().Count(variance => variance > 0));
        Assert.All(products.EnumerateIndexed(), cell => Assert.Equal(cell.Item1 == cell.Item2 && cell.Item3 > 0 ? 1 : 0, cell.Item3, 0.02));
        return pca;
    }
}
