using MathNet.Numerics.LinearAlgebra;

namespace Lowdim.Tests;

public class LinearKernelTests
{
    [Theory]
    [InlineData(7, false, ClassWeight.None)]
    [InlineData(7, false, ClassWeight.Balanced)]
    [InlineData(7, true, ClassWeight.Balanced)]
    [InlineData(2100, false, ClassWeight.Balanced)]
    [InlineData(2100, true, ClassWeight.None)]
    [InlineData(2100, true, ClassWeight.Balanced)]
    public void TheScoresAreThoseOfTheClosedForm(int columns, bool sparse, ClassWeight weight)
    {
        const int Count = 60;
        static int ClassOf(int row) => row % 10 == 0 ? 2 : row % 2;
        var all = Samples.Dense<double>(Count + 20, columns, density: columns > 7 ? 0.01 : 0.8);
        RowMatrix<double> rows = sparse ? all.ToSparse() : all;
        var (source, options) =
            (rows.Slice(0, Count).Labelled(row => ClassOf(row)), new RidgeOptions { Linear = true, Lambda = 0.7, ClassWeight = weight });
        var model = RidgeModel.Fit<double>(source, options, Examples.ThreeThreads);
        Assert.Equal(model.Bytes(), RidgeModel.Fit<double>(source.InSmallBlocks(), options, Examples.OneThread).Bytes());

        // The dual form: (K + lambda / w) a + b = y, and the a sum to 0.
        var x = Matrix<double>.Build.DenseOfRowArrays(all.ToRows());
        var kernel = x.TransposeAndMultiply(x.SubMatrix(0, Count, 0, columns)).InsertColumn(Count, CreateVector.Dense(all.Rows, 1.0));
        double Weight(int row) =>
            weight == ClassWeight.None ? 1 : Count / 3.0 / Enumerable.Range(0, Count).Count(i => ClassOf(i) == ClassOf(row));
        var system = Matrix<double>.Build.Dense(
            Count + 1, Count + 1, (i, j) => i == Count ? (j < Count ? 1 : 0) : kernel[i, j] + (i == j ? 0.7 / Weight(i) : 0));
        var expected = kernel * system.Solve(Matrix<double>.Build.Dense(Count + 1, 3, (i, c) => i == Count ? 0 : ClassOf(i) == c ? 1 : -1));

        // The solver's bound on the penalised error, times 4 for the targets' range, bounds each squared error.
        double tolerance = columns > 7 ? Math.Sqrt(4 * Count * KrylovRidge<double>.FinalTolerance) : 1e-10;
        var loaded = model.Reloaded(rows.Copy<float>());
        foreach (var scores in new[] { loaded.Predict(all).Values, loaded.Predict(all.ToSparse()).Values })
        {
            Assert.All(expected.EnumerateIndexed(), cell => Assert.Equal(cell.Item3, scores[cell.Item1, cell.Item2], tolerance));
        }
    }

    [Fact]
    public void DocumentsGetALinearKernelAndStillHaveFeatures()
    {
        var (training, test) = (Documents.Draw(1500, seed: 1), Documents.Draw(500, seed: 2));
        var model = RidgeModel.Fit<float>(training.Labelled(row => row % 3));
        Assert.True(model.IsLinear);
        Assert.Empty(model.Diagnostics);
        Assert.InRange(model.Score(test, row => row % 3).Accuracy!.Value, 0.95, 1);
        Assert.InRange(model.Bytes().Length, 0, 400_000);

        var features = model.Reloaded(test).Features;
        Assert.Equal((1000, model.Features.Gamma), (features.Apply(test.Slice(0, 1)).Columns, features.Gamma));
    }

    [Fact]
    public void FeaturesThatWereAskedForStayAndTheirCostIsTold()
    {
        var model = RidgeModel.Fit<float>(Documents.Draw(600, seed: 1).Labelled(row => row % 3), new() { Features = 50 });
        Assert.Equal((false, 50), (model.IsLinear, model.Dimensions));
        Assert.Contains("--kernel linear", model.Diagnostics.Single(one => one.Code == "projection-costs-accuracy").WithFlags());

        var rows = Samples.Dense<float>(800, 2);
        var few = RidgeModel.Fit<float>(rows.Labelled(row => Math.Sin(9 * rows[row, 0]) * rows[row, 1]), new() { Features = 10 });
        Assert.Contains("with 40. Raise -k", Assert.Single(few.Diagnostics).WithFlags());
    }

    [Fact]
    public void LabelsThatNoLineExplainsKeepTheFeatures()
    {
        var rows = Samples.Dense<float>(300, 2);
        var model = RidgeModel.Fit<float>(rows.Labelled(row => rows[row, 0] * rows[row, 1] > 0));
        Assert.False(model.IsLinear);
        Assert.InRange(model.HeldOut!.Accuracy!.Value, 0.9, 1);
    }

    [Fact]
    public void OneRunFindsTheLambdaThatSolvingForEachWouldAlsoFromATemporaryFile()
    {
        var (rows, noise) = (Samples.Dense<double>(9000, 40, density: 0.2), Samples.Dense<double>(9000, 1, seed: 2));
        RowSource Part(int first, int count) =>
            rows.Slice(first, count).ToSparse().Labelled(row => rows[first + row, 0] + (3 * noise[first + row, 0]));
        var (targets, run) = (new Targets(null), RunOptions.Default);
        double[] lambdas = [1e5, 1e4, 1e3, 1e2, 10, 1];
        var (fit, judge) =
            (NormalEquations.Of<double>(Part(0, 4500), targets, run), NormalEquations.Of<double>(Part(4500, 4500), targets, run));
        (double Lambda, double Error) Choose(long memory)
        {
            using var training = ExampleStore<double>.Of(Part(0, 4500), targets, column => column, run, memory);
            using var heldOut = ExampleStore<double>.Of(Part(4500, 4500), targets, column => column, run, memory);
            var solver = new KrylovRidge<double>(training, 40, targets, run);
            Samples.AssertClose(fit.Solve(10, run)!.Slopes, solver.Solve(10, tolerance: 1e-20).Weights.Slopes, 1e-8);
            return solver.Choose(lambdas, heldOut);
        }

        var (error, lambda) = lambdas.Min(each => (judge.SquaredError(fit.Solve(each, run)!, run), each));
        var chosen = Choose(long.MaxValue);
        Assert.Equal(lambda, chosen.Lambda);
        Assert.Equal(1, chosen.Error / error, KrylovRidge<double>.TuningTolerance);
        Assert.Equal([chosen, chosen], [Choose(0), Choose(470_000)]);
    }
}
