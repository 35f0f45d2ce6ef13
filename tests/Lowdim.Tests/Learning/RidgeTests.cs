using MathNet.Numerics.LinearAlgebra;

namespace Lowdim.Tests;

public class RidgeTests
{
    private static readonly DenseMatrix<float> Rows = Samples.Dense<float>(2500, 2);
    private static readonly DenseMatrix<float> Unseen = Samples.Dense<float>(500, 2, seed: 2);

    [Fact]
    public void TheWeightsSolveTheStatedProblemEvenForTargetsFarFromZero()
    {
        var rows = Rows.Copy<double>();
        var model = RidgeModel.Fit<double>(rows.Labelled(row => 1e6 + Wave(Rows, row)), new() { Features = 30, Gamma = 2, Lambda = 0.7 });

        // Least squares by QR, with the penalty as further rows and the intercept as a column that they spare.
        var features = model.Features.Apply(rows);
        var design = Matrix<double>.Build.Dense(
            2530, 31, (row, i) => row < 2500 ? (i < 30 ? features[row, i] : 1) : row - 2500 == i ? Math.Sqrt(0.7) : 0);
        var fitted = design * design.QR().Solve(CreateVector.Dense(2530, row => row < 2500 ? Wave(Rows, row) : 0));
        var predicted = model.Predict(rows).Values;
        Assert.All(Enumerable.Range(0, 2500), row => Assert.Equal(fitted[row], predicted[row, 0] - 1e6, 1e-8));
    }

    [Fact]
    public void HeldOutRowsFindAGammaThatTheMedianMisses()
    {
        var (training, test) = (Rows.Labelled(row => Wave(Rows, row)), Unseen.Labelled(row => Wave(Unseen, row)));
        double Error(RidgeModel model) => PredictionScore.Measure(model, model.Predict<float>(test)).RelativeError!.Value;
        var chosen = RidgeModel.Fit<float>(training, new() { Features = 150 });
        var median = RidgeModel.Fit<float>(training, new() { Features = 150, Gamma = KernelSample.Draw<float>(training).MedianGamma() });
        Assert.Null(chosen.Classes);
        Assert.Equal(500, chosen.HeldOut!.Count);
        Assert.InRange(Error(chosen), 0, Math.Min(0.05, Error(median) / 5));
    }

    [Fact]
    public void RingsAreClassifiedAlikeForAnyThreadsAndBlocks()
    {
        static int Ring(DenseMatrix<float> rows, int row) => (int)(2.1 * double.Hypot(rows[row, 0], rows[row, 1]));
        var training = Rows.Labelled(row => $"{Ring(Rows, row)}.0");
        var model = RidgeModel.Fit<float>(training, new() { Features = 100 }, Examples.ThreeThreads);
        Assert.Equal(model.Bytes(), RidgeModel.Fit<float>(training.InSmallBlocks(), new() { Features = 100 }, Examples.OneThread).Bytes());
        Assert.Equal(["0.0", "1.0", "2.0"], model.Reloaded(Unseen).Classes);
        Assert.InRange(
            PredictionScore.Measure(model, model.Predict<float>(Unseen.Labelled(row => $"+{Ring(Unseen, row)}"))).Accuracy!.Value, 0.95, 1);
    }

    [Fact]
    public void DecimalCommasAreReadAndDoubtfulLabelsRefused()
    {
        var (rows, options) = (Rows.Slice(0, 60), new RidgeOptions { Features = 8, Gamma = 1, Lambda = 1 });
        RidgeModel Fit(Func<int, object> label) => RidgeModel.Fit<float>(rows.Labelled(label), options);
        Assert.Equal(Fit(row => $"{row}.5").Bytes(), Fit(row => $"{row},5").Bytes());
        Examples.Refused("decimals or thousands", () => Fit(row => $"{row + 1},500"));
        Examples.Refused("'NA' of row 8", () => Fit(row => row == 7 ? "NA" : row));
        Examples.Refused("Row 8 (counting from 1) has no label", () => Fit(row => row == 7 ? "" : row % 2));
        Examples.Refused("but for 'NA'", () => Fit(row => row == 7 ? "NA" : row % 2));
        Examples.Refused("two classes", () => Fit(_ => "a"));
        Examples.Refused("no labels", () => RidgeModel.Fit<float>(rows.AsSource()));
        Examples.Refused("--gamma and --lambda", () => RidgeModel.Fit<float>(rows.Slice(0, 4).Labelled(row => row)));
        Examples.Refused("up to 8192", () => RidgeModel.Fit<float>(rows.AsSource(), new() { Features = 100_000 }));
    }

    private static double Wave(DenseMatrix<float> rows, int row) => Math.Sin(9 * rows[row, 0]) * Math.Cos(7 * rows[row, 1]);
}
