using System.Globalization;

namespace Lowdim.Tests;

public class MixtureTests
{
    public static TheoryData<CovarianceKind> Kinds => [.. Enum.GetValues<CovarianceKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    [Trait("Category", "Kernel")]
    public void OneStepIsThatOfThePlainFormulas(CovarianceKind kind)
    {
        var rows = Examples.Clusters<double>(600, 5, 3, separation: 1).Rows;
        var scales = ColumnScales.Of(rows, shareUnit: false, RunOptions.Default);
        var floor = VarianceFloor.For(scales, 1e-9, 0);
        var options = new MixtureOptions(3) { Covariance = kind, MaxIterations = 0, Restarts = 1 };
        var start = Mixture.Fit(rows, options, scales, floor, RunOptions.Default).Model;
        var (logLikelihood, next) = start.Step(rows, floor, Examples.ThreeThreads);

        var (x, all, columns) = (rows.ToRows(), new[] { 0, 1, 2 }, Enumerable.Range(0, 5).ToArray());
        double[][] joint = Array.ConvertAll(x, row => Array.ConvertAll(
            all, c => start.Weights[c] * Math.Exp(Examples.LogDensity(row, start.Gaussians.Mean(c), start.Gaussians.Covariance(c)))));
        double Total(int c, Func<double[], double> term) => x.Zip(joint, (row, shares) => shares[c] / shares.Sum() * term(row)).Sum();
        double[] sizes = Array.ConvertAll(all, c => Total(c, _ => 1));
        double[][] means = Array.ConvertAll(all, c => Array.ConvertAll(columns, i => Total(c, row => row[i]) / sizes[c]));
        double Scatter(int c, int i, int j) => Total(c, row => (row[i] - means[c][i]) * (row[j] - means[c][j]));
        Assert.Equal(joint.Sum(shares => Math.Log(shares.Sum())), logLikelihood, 1e-8);
        foreach (int c in all)
        {
            var covariance = kind switch
            {
                CovarianceKind.Full => columns.SelectMany(i => columns.Select(j => Scatter(c, i, j) / sizes[c])),
                CovarianceKind.Tied => columns.SelectMany(i => columns.Select(j => all.Sum(each => Scatter(each, i, j)) / 600)),
                CovarianceKind.Diagonal => columns.Select(i => Scatter(c, i, i) / sizes[c]),
                _ => columns.Select(_ => columns.Average(i => Scatter(c, i, i)) / sizes[c]),
            };
            double[] expected = [sizes[c] / 600, .. means[c], .. covariance];
            Assert.Equal(
                expected, [next.Weights[c], .. next.Gaussians.Mean(c), .. next.Gaussians.Covariance(c)], (a, b) => Math.Abs(a - b) < 1e-11);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheLikelihoodNeverFallsEvenWhereTheFloorBinds(CovarianceKind kind)
    {
        var noise = Samples.Dense<float>(300, 3);
        var rows = Samples.Of<float>(300, 4, (row, column) => column == 3 ? noise[row, 0] : noise[row % 5 == 0 ? 0 : row, column]);
        foreach (double? floor in new double?[] { null, 0.2 })
        {
            var options =
                new MixtureOptions(6) { Covariance = kind, VarianceFloor = floor, Tolerance = 0, MaxIterations = 40, Restarts = 1 };
            var model = MixtureModel.Fit<float>(rows.AsSource(), options);
            Examples.AssertNeverFalls(model.History!);
            Assert.Equal(
                model.History!.LogLikelihood,
                PredictionScore.Measure(model, model.Predict<float>(rows.AsSource())).LogLikelihood!.Value,
                1e-6);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TwentyGaussiansAreRecoveredInTheOriginalSpace(bool sparse)
    {
        var (rows, centres) = Examples.Clusters<float>(1000, 1100, 20, separation: 2);
        var source = sparse ? rows.ToSparse().AsSource() : rows.AsSource();
        var model = MixtureModel.Fit<float>(source, new(20) { Covariance = CovarianceKind.Spherical, Kind = ProjectionKinds.Auto(sparse) });
        var answers = model.Predict(rows).Answers!;
        Assert.Equal((40, 20), (model.Dimensions, answers.Distinct().Count()));
        Assert.All(Enumerable.Range(0, 1000), row => Assert.Equal(answers[row % 20], answers[row]));
        foreach (var (index, centre) in centres.ToRows().Index())
        {
            // The mean of 50 rows is off by a variance of 1/50 in each column.
            var component = model.Components[int.Parse(answers[index], CultureInfo.InvariantCulture) - 1];
            Assert.InRange(Samples.SquaredDistance(centre, component.Mean.ToArray()) / 1100 * 50, 0.8, 1.2);
            Assert.Equal(0.98, component.Variances.Span[0], 0.025);
            Assert.Equal(0.05, component.Weight, 1e-6);
        }

        Assert.InRange(model.OriginalShape!.Separation!.Value, 1.8, 2.05);
        Assert.InRange(model.ProjectedShape!.Separation!.Value, 1.1, 2);
        Assert.True(model.OriginalShape.IsLowerBound);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AClassifierIsTheSameForAnyThreadsAndBlocksAndSurvivesSaving(CovarianceKind kind)
    {
        var rows = Examples.Clusters<float>(1500, 30, 4, separation: 3).Rows;
        var (source, options) =
            (rows.Labelled(row => row % 4 < 2 ? "b" : "a"), new MixtureOptions(2) { Covariance = kind, Dimensions = 9 });
        var model = MixtureModel.Fit<float>(source, options, Examples.ThreeThreads);
        Assert.Equal(model.Bytes(), MixtureModel.Fit<float>(source.InSmallBlocks(), options, Examples.OneThread).Bytes());
        Assert.Equal(["a", "a", "b", "b"], model.Reloaded(rows).Components.Select(component => component.Class));
        Assert.Equal(kind.IsMatrix() ? 900 : null, model.Components[0].Covariance?.Length);
        Assert.InRange(PredictionScore.Measure(model, model.Predict<float>(source)).Accuracy!.Value, 0.99, 1);
        Assert.All(model.Predict(rows).Values.ToRows(), row => Assert.Equal(1, row[0] + row[1], 1e-12));
    }

    [Fact]
    public void BicFindsTheNumberOfClustersAndTheFloorFollowsTheScale()
    {
        var rows = Examples.Clusters<double>(600, 3, 3, separation: 6).Rows;
        MixtureModel Fit(int count, double scale) =>
            MixtureModel.Fit<double>(Samples.Of<double>(600, 3, (row, column) => rows[row, column] * scale).AsSource(), new(count));
        Assert.Equal(3, Enumerable.Range(1, 6).MinBy(count => Fit(count, 1).History!.Bic));
        var usual = Fit(3, 1).History!;
        Assert.Equal((29 * Math.Log(600)) - (2 * usual.LogLikelihood), usual.Bic, 1e-9);
        Assert.All(new[] { 1e-30, 1e30 }, scale =>
            Assert.Equal(usual.LogLikelihood - (1800 * Math.Log(scale)), Fit(3, scale).History!.LogLikelihood, 1e-5));
    }

    [Fact]
    public void EccentricityIsTheRatioOfTheExtremeEigenvaluesAndProjectionLowersIt()
    {
        // Plus and minus each axis, with lengths 1 to 30, have the squares of those as eigenvalues, up to a factor.
        var rows = Samples.Of<double>(60, 30, (row, column) => row / 2 == column ? (column + 1) * ((row % 2 * 2) - 1) : 0);
        var model = MixtureModel.Fit<double>(rows.AsSource(), new(1) { Dimensions = 5, Kind = ProjectionKind.Hadamard });
        Assert.Equal(900, model.OriginalShape!.Eccentricity, 1e-8);
        Assert.InRange(model.ProjectedShape!.Eccentricity, 1, 10);
    }

    [Fact]
    public void TwoFarPointsBothGetTheFloorAsTheirVariance()
    {
        var rows = new DenseMatrix<float>(2, 1, new float[] { 9999, 0 });
        var model = MixtureModel.Fit<float>(rows.AsSource(), new(2) { Covariance = CovarianceKind.Spherical, VarianceFloor = 0.1 });
        Assert.Equal([(0, 0.1), (9999, 0.1)], model.Components.Select(each => (each.Mean.Span[0], each.Variances.Span[0])).Order());
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void MoreComponentsThanDistinctRowsGiveAFiniteModelAndAWarning(CovarianceKind kind) => Assert.All(new[] { 1, 3 }, distinct =>
    {
        var rows = Samples.Of<float>(12, 50, (row, column) => row % distinct * column);
        var model = MixtureModel.Fit<float>(rows.AsSource(), new(20) { Covariance = kind });
        Assert.Contains(model.Warnings, warning => warning.StartsWith($"{20 - distinct} of the 20 Gaussians", StringComparison.Ordinal));
        Assert.Null(model.Predict(Samples.Dense<float>(5, 50)).Values.FindNonFinite());
        Assert.Equal(distinct, model.Predict(rows).Answers!.Distinct().Count());
    });

    [Fact]
    public void WhatCannotBeLearntIsRefusedByName()
    {
        var rows = Samples.Dense<double>(20, 3);
        Examples.Refused("floor must be above 0", () => MixtureModel.Fit<double>(rows.AsSource(), new(2) { VarianceFloor = 0 }));
        Examples.Refused("from 1 to 4096", () => MixtureModel.Fit<double>(rows.AsSource(), new(1_000_000)));
        Examples.Refused("no rows", () => MixtureModel.Fit<double>(rows.Slice(0, 0).AsSource(), new(2)));
        var model = MixtureModel.Fit<double>(rows.AsSource(), new(2));
        rows[4, 2] = 1e200;
        Examples.Refused("too far", () => model.Predict(rows));
        Examples.Refused("too large", () => MixtureModel.Fit<double>(rows.AsSource(), new(2)));
        rows[4, 2] = double.NaN;
        Examples.Refused("Row 5, column 3", () => model.Predict(rows));
    }
}
