namespace Lowdim.Tests;

public sealed class PcaTests
{
    public static TheoryData<PcaSolver> Solvers => [PcaSolver.Covariance, PcaSolver.Gram, PcaSolver.Randomized];

    [Theory]
    [InlineData(330, 240, true)]
    [InlineData(240, 330, false)]
    public void EverySolverAndStorageGivesTheAnswerOfAFullSvd(int rows, int columns, bool center)
    {
        var noise = Samples.Dense<float>(rows, columns, density: 0.2);
        var data = Samples.Of<float>(rows, columns, (row, column) => Math.Abs(noise[row, column]) / (1 + (0.3 * column)));
        var plain = center ? Planted.Centered(data.Copy<double>()) : data.Copy<double>();
        var svd = plain.ToMathNet().Svd();
        var axes = Samples.Of<double>(columns, 5, (c, j) => svd.VT[j, c] * Math.Sign(svd.VT[j, svd.VT.Row(j).AbsoluteMaximumIndex()]));
        foreach (var solver in Enum.GetValues<PcaSolver>())
        {
            foreach (var (matrix, memory) in
                new (RowMatrix<float>, long)[] { (data, 1 << 30), (data, 0), (data.ToSparse(), 1 << 30), (data.ToSparse(), 0) })
            {
                var options = new PcaOptions { Components = 5, Solver = solver, Center = center, MemoryBytes = memory };
                var (pca, scores) = Pca.FitAndApply<float>(new Trickle(matrix.AsSource()), options);
                Assert.True(pca is { Converged: true, Warnings: [], Rank: 5, Residual: > 0 });
                Planted.AssertRelative(svd.S.Take(5), pca.SingularValues, 1e-5);
                Planted.AssertRelative(svd.S.Take(5).Select(s => s * s / svd.S.DotProduct(svd.S)), pca.ExplainedVarianceRatio, 1e-5);
                Samples.AssertClose(axes.Transpose(), pca.GetComponents<double>(), 2e-3);
                Samples.AssertClose(Samples.PlainProduct(plain, axes), pca.Apply(matrix), 2e-3);
                Samples.AssertSameBytes(pca.Apply(matrix), scores.ReadAll<float>().Values.ToDense());
                var again = Pca.Fit<float>(new Trickle(matrix.AsSource()), options, new() { Threads = 5 });
                Samples.AssertSameBytes(pca.ToMatrix<double>(), again.ToMatrix<double>());
            }
        }
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void FloatsFarFromZeroKeepTheirAxis(PcaSolver solver)
    {
        var data = new DenseMatrix<float>(2, 2, new float[] { 10001, 10000, 10000, 10001 });
        foreach (var rows in new RowMatrix<float>[] { data, data.ToSparse() })
        {
            var pca = Pca.Fit(rows, new() { Components = 1, Solver = solver });
            Planted.AssertRelative([Math.Sqrt(0.5), -Math.Sqrt(0.5)], pca.GetComponents<double>().Values.ToArray(), 1e-6);
            Planted.AssertRelative([Math.Sqrt(0.5), -Math.Sqrt(0.5)], pca.Apply(rows).Copy<double>().Values.ToArray(), 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void AConstantColumnGivesVarianceZeroAndAnOrthonormalAxis(PcaSolver solver)
    {
        var pca = Pca.Fit(new DenseMatrix<float>(3, 2, new float[] { 0, 1, 0.5f, 1, 1, 1 }), new() { Components = 2, Solver = solver });
        Planted.AssertRelative([0.25, 0], pca.ExplainedVariance, 1e-12);
        Samples.AssertClose(new DenseMatrix<double>(2, 2, new double[] { 1, 0, 0, 1 }), pca.GetComponents<double>(), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void SixPointsGetTheirKnownScores(PcaSolver solver)
    {
        var data = new DenseMatrix<double>(6, 2, new double[] { -1, 1, -2, -1, -3, -2, 1, 1, 2, 1, 3, 2 });
        var scores = Pca.Fit(data, new() { Components = 1, Solver = solver }).Apply(data);
        Planted.AssertRelative([-0.50918, -2.40151, -3.77516, 1.20076, 2.05572, 3.42937], scores.Values.ToArray(), 1e-5);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void WhiteningGivesUnitVarianceAndZerosBeyondTheRank(PcaSolver solver)
    {
        var data = Planted.WithSingularValues(260, 250, 9, 5, 0.5).Copy<float>();
        var pca = Pca.Fit(data, new() { Components = 5, Whiten = true, Solver = solver });
        var scores = pca.Apply(data);
        Assert.Equal(3, pca.Rank);
        Assert.Contains("Only 3 of the 5", pca.Warnings[^1]);
        Planted.AssertRelative([1, 1, 1, 0, 0], scores.Copy<double>().Transpose().RowSquares().Select(sum => sum / 259), 1e-4);
        Samples.AssertClose(data, pca.Invert(scores), 1e-5);
    }

    [Theory]
    [InlineData(80, 40)]
    [InlineData(40, 80)]
    public void SingularValuesNineOrdersApartAreAllRight(int rows, int columns)
    {
        double[] values = [1e4, 3e3, 10, 1e-1, 1e-3, 2e-5, 1e-5];
        var options = new PcaOptions { Components = 7, Center = false, Solver = rows > columns ? PcaSolver.Covariance : PcaSolver.Gram };
        var pca = Pca.Fit(Planted.WithSingularValues(rows, columns, values), options);
        Planted.AssertRelative(values, pca.SingularValues, 1e-6);
        Assert.Empty(pca.Warnings);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void ASparseColumnOfTimestampsKeepsItsDigits(PcaSolver solver)
    {
        var noise = Samples.Dense<double>(50, 40, density: 0.2);
        var data = Samples.Of<double>(50, 40, (row, column) => noise[row, column] + (column == 3 ? 1.7e9 : 0));
        var pca = Pca.Fit(data.ToSparse(), new() { Components = 4, Solver = solver });
        Planted.AssertRelative(Planted.Centered(data).ToMathNet().Svd().S.Take(4), pca.SingularValues, 1e-9);
        Assert.Empty(pca.Warnings);
    }

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1e-16)]
    [InlineData(1e30)]
    public void TheScaleOfFloatsDoesNotMatter(double scale)
    {
        var data = Planted.WithSingularValues(60, 50, 3 * scale, 2 * scale, scale).Copy<float>();
        Assert.All(Enum.GetValues<PcaSolver>(), solver => Planted.AssertRelative(
            [3 * scale, 2 * scale], Pca.Fit(data, new() { Components = 2, Center = false, Solver = solver }).SingularValues, 1e-5));
    }

    [Fact]
    public void NullRowsAreRefusedByName()
    {
        Assert.Throws<ArgumentNullException>("rows", () => Pca.Fit((RowMatrix<float>)null!, new() { Components = 1 }));
        Assert.Throws<ArgumentNullException>("rows", () => KnnModel.Fit((RowBlock<float>)null!));
    }

    [Fact]
    public void AFlatSpectrumConvergesOrWarns()
    {
        var data = Samples.Dense<float>(700, 400);
        var options = new PcaOptions { Components = 10, Solver = PcaSolver.Randomized };
        var exact = Pca.Fit(data.Copy<double>(), options with { Solver = PcaSolver.Covariance });
        Planted.AssertRelative(exact.SingularValues, Pca.Fit(data, options).SingularValues, 1e-5);
        var hurried = Pca.Fit(data, options with { MaxIterations = 3 });
        Assert.False(hurried.Converged);
        Assert.Contains("has not converged", Assert.Single(hurried.Warnings));
        Assert.InRange(Math.Abs((hurried.SingularValues[9] / exact.SingularValues[9]) - 1), 1e-4, hurried.Residual);
    }

    [Fact]
    public void IterationFindsEveryCopyOfARepeatedValue()
    {
        var data = Samples.Of<double>(600, 600, (row, column) => row != column ? 0 : row < 25 ? 2 : 1.99 - (row / 400.0)).ToSparse();
        var pca = Pca.Fit(data, new() { Components = 24, Center = false, Solver = PcaSolver.Randomized });
        Planted.AssertRelative(Enumerable.Repeat(2.0, 24), pca.SingularValues, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void AShareOfTheVariancePicksTheFewestComponents(PcaSolver solver)
    {
        var data = Planted.WithSingularValues(90, 70, [.. Enumerable.Repeat(1.0, 50)]).Copy<float>();
        int CountFor(double share) => Pca.Fit(data, new() { Variance = share, Center = false, Solver = solver }).Outputs;
        Assert.Equal([1, 48], [CountFor(0.01), CountFor(0.95)]);
        Assert.InRange(CountFor(1), 50, 51);
    }

    [Theory]
    [InlineData(ProjectionKind.Hadamard, false)]
    [InlineData(ProjectionKind.Sample, false)]
    [InlineData(ProjectionKind.Sparse, true)]
    public void ASketchTakesOnePassAndItsModelGivesTheSameScores(ProjectionKind kind, bool sparse)
    {
        var planted = Planted.WithSingularValues(50, 900, 400, 200, 100);
        var data = Samples.Of<float>(50, 900, (row, column) => planted[row, column] + (sparse ? 1 : 1e4));
        RowMatrix<float> rows = sparse ? data.ToSparse() : data;
        var pipe = new Trickle(rows.AsSource(), canReadAgain: false);
        var (pca, source) = Pca.FitAndApply<float>(pipe, new() { Components = 2, Sketch = 600, SketchKind = kind });
        var scores = source.ReadAll<float>().Values.ToDense();
        Assert.Equal(1, pipe.Passes);
        Planted.AssertRelative(Pca.Fit(data, new() { Components = 2 }).SingularValues, pca.SingularValues, 0.12);
        Samples.AssertClose(scores, pca.Apply(rows), 1e-5);
        Samples.AssertClose(Samples.PlainProduct(Planted.Centered(data.Copy<double>()), pca.ToMatrix<double>()), scores, 1e-5);
        Samples.AssertClose(scores, pca.Apply(pca.Invert(scores.Copy<double>())), 1e-5);
    }

    [Fact]
    public void ARowSampleFitsOnFewRowsAndScoresAll()
    {
        var data = Planted.WithSingularValues(3000, 8, 9, 3, 1);
        var (pca, scores) = Pca.FitAndApply<double>(data.AsSource(), new() { Components = 2, SampleRows = 600 });
        Assert.Equal((600, 3000), (pca.TrainingRows, scores.CountRows()));
        Planted.AssertRelative([81.0 / 2999, 9.0 / 2999], pca.ExplainedVariance, 0.15);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(20)]
    public void ASavedModelGivesTheSameBytes(int? sketch)
    {
        using var folder = new TempFolder();
        var data = Samples.Dense<float>(60, 40);
        var pca = Pca.Fit(data, new() { Components = 3, Whiten = true, Sketch = sketch });
        pca.Save(folder["pca.lowdim"]);
        var loaded = Pca.Load(folder["pca.lowdim"]);
        Samples.AssertSameBytes(pca.Apply(data), loaded.Apply(data));
        Assert.Equal(pca.ExplainedVarianceRatio, loaded.ExplainedVarianceRatio);
    }

    [Fact]
    public void BadInputIsNamed()
    {
        void Refused(string cause, DenseMatrix<double> data, PcaOptions options) =>
            Assert.Contains(cause, Assert.Throws<LowdimException>(() => Pca.Fit(data, options)).Message);
        var one = new PcaOptions { Components = 1 };
        Refused("either", Samples.Dense<double>(4, 3), new());
        Refused("3 columns", Samples.Dense<double>(4, 3), new() { Components = 4 });
        Refused("3 rows", Samples.Dense<double>(3, 4), new() { Components = 4 });
        Refused("two rows", Samples.Dense<double>(1, 4), one);
        Refused("no rows", new(0, 4), one);
        Refused("Row 2, column 3", Samples.Of<double>(4, 3, (row, column) => row == 1 && column == 2 ? double.NaN : row), one);
        Refused("too large", Samples.Of<double>(4, 3, (row, _) => 1e200 * row), one);
        Refused("too small", Samples.Of<double>(4, 3, (row, _) => 1e-100 * row), one);
        var widest = new SparseMatrix<float>(int.MaxValue, new int[3], default, default);
        Assert.Contains("svd --sketch", Assert.Throws<LowdimException>(() => Pca.Fit(widest, one)).Diagnostic.WithFlags());
        Refused("up to 8192", new(2, 9000), one with { Solver = PcaSolver.Covariance });
    }
}
