using System.Globalization;
using System.Numerics;
using MathNet.Numerics.Distributions;

namespace Lowdim.Tests;

/// <summary>What mixtures and hidden Markov models must find in spite of units, outliers, copies and many columns.</summary>
public class EmRobustnessTests
{
    private const int Rows = 1000;

    private readonly Random _random = new(1);

    public static TheoryData<bool, CovarianceKind> Models => new(
        from chain in new[] { false, true }
        from kind in new[] { CovarianceKind.Full, CovarianceKind.Tied, CovarianceKind.Diagonal }
        select (chain, kind));

    public static TheoryData<bool> Chains => [false, true];

    [Theory]
    [MemberData(nameof(Models))]
    public void ARateIsFoundBesideAnIncomeAFlagAConstantAndAMostlyZeroColumn(bool chain, CovarianceKind kind)
    {
        var rows = Samples.Of<float>(Rows, 6, (row, column) => column switch
        {
            0 => 50_000 + (15_000 * Noise()),
            1 => 0.2 + (0.6 * Cluster(row, 2)) + (0.05 * Noise()),
            2 => _random.Next(2),
            3 => _random.Next(30) == 0 ? 1 : 0,
            4 => _random.Next(10) == 0 ? Exponential.Sample(_random, 0.002) : 0,
            _ => 7,
        });
        AssertFound(row => Cluster(row, 2), Groups(Fit(chain, rows, 2, kind), rows));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void UnitsChangeNoAssignmentEvenWhereClustersOverlap(bool chain, CovarianceKind kind) => Assert.All([5, 60], columns =>
    {
        var rows = Examples.Clusters<double>(Rows, columns, 4, separation: 4 / Math.Sqrt(columns)).Rows;
        var other = Samples.Of<double>(Rows, columns, (row, column) => (rows[row, column] + column) * Math.Pow(-31, (column % 5) - 2));
        Assert.Equal(Groups(Fit(chain, rows, 4, kind), rows), Groups(Fit(chain, other, 4, kind), other));
    });

    [Theory]
    [MemberData(nameof(Chains))]
    public void UnitsChangeNoProbabilityOfAClassifier(bool chain)
    {
        var rows = Examples.Clusters<double>(Rows, 4, 4, separation: 1).Rows;
        DenseMatrix<double> Probabilities(double unit)
        {
            var source = Samples.Of<double>(Rows, 4, (row, column) => rows[row, column] * Math.Pow(unit, column))
                .Labelled(row => row % 2, id: row => (row / 4 * 2) + (row % 2));
            Predictor model = chain ? HiddenMarkovModel.Fit<double>(source, new(2)) : MixtureModel.Fit<double>(source, new(2));
            var values = model.Predict<double>(source).Single().Values;
            return Samples.Of<double>(values.Rows, 2, (row, column) => values[row, column]);
        }

        Samples.AssertClose(Probabilities(1), Probabilities(300), 1e-8);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void RowsOfAMarkGetAGaussianOfTheirOwn(bool chain, CovarianceKind kind) => Assert.All([-9999, 1e30], mark =>
    {
        var rows = Samples.Of<float>(Rows, 3, (row, _) => row < 10 ? mark : (0.2 * Cluster(row, 2)) + (0.02 * Noise()));
        AssertFound(row => row < 10 ? 2 : Cluster(row, 2), Groups(Fit(chain, rows, 3, kind), rows));
    });

    [Theory]
    [InlineData(3)]
    [InlineData(60)]
    public void AMarkInTheFirstRowsChangesNoVarianceOfTheRest(int columns)
    {
        var rows = Samples.Of<double>(Rows, columns, (row, _) => row < 10 ? 1e9 : (0.2 * Cluster(row, 2)) + (0.02 * Noise()));
        var model = MixtureModel.Fit(rows, new(3));
        Assert.Equal(2, model.Components.Count(each => Math.Abs((each.Variances.ToArray().Average() / 4e-4) - 1) < 0.15));
    }

    [Theory]
    [MemberData(nameof(Chains))]
    public void MarksInSingleCellsShareOneGaussian(bool chain) => Assert.All([4, 80], columns =>
    {
        var rows = Samples.Of<float>(
            Rows, columns, (row, column) => row % 20 == 0 && row / 20 % columns == column ? -9999 : (10 * Cluster(row, 2)) + Noise());
        AssertFound(row => row % 20 == 0 ? 2 : Cluster(row, 2), Groups(Fit(chain, rows, 3), rows));
    });

    [Theory]
    [MemberData(nameof(Models))]
    public void AWideGapDoesNotBlurANarrowOne(bool chain, CovarianceKind kind)
    {
        double[] centres = [0, 10, 1e5, 1e5 + 10];
        var rows = Samples.Of<float>(Rows, 2, (row, column) => (column == 0 ? centres[Cluster(row, 4)] : 0) + Noise());
        AssertFound(row => Cluster(row, 4), Groups(Fit(chain, rows, 4, kind), rows));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void ManyClustersInOneColumnAreFoundBesideNoise(bool chain, CovarianceKind kind)
    {
        var rows = Samples.Of<float>(Rows, 4, (row, column) => (column == 0 ? 8 * Cluster(row, 10) : 0) + Noise());
        AssertFound(row => Cluster(row, 10), Groups(Fit(chain, rows, 10, kind), rows));
    }

    [Theory]
    [MemberData(nameof(Chains))]
    public void OutliersWithoutAGaussianOfTheirOwnAreCounted(bool chain)
    {
        var rows = Samples.Of<float>(Rows, 3, (row, _) => row < 7 ? 1e12 : Noise());
        var warning = Assert.Single(Fit(chain, rows, 1, CovarianceKind.Full).Diagnostics, each => each.Code == "outliers");
        Assert.Contains("7 training rows", warning.Message);
        Assert.DoesNotContain(Fit(chain, rows, 2).Diagnostics, each => each.Code == "outliers");
    }

    [Theory]
    [MemberData(nameof(Chains))]
    public void PrincipalAxesKeepClustersThatARandomMapLoses(bool chain)
    {
        // Each centre has every fifth column to itself, so all are 8 deviations apart.
        DenseMatrix<float> Draw() =>
            Samples.Of<float>(Rows, 385, (row, column) => (column % 5 == Cluster(row, 5) ? 8 / Math.Sqrt(2 * 77) : 0) + Noise());
        var (rows, fresh) = (Draw(), Draw());
        var model = Reloaded(Fit(chain, rows, 5));
        Assert.Equal((null, 40), (model.Projection, model.Dimensions));
        AssertFound(row => Cluster(row, 5), Groups(model, fresh));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void VeryWideRowsAreSketchedBeforeTheirAxesAreFound(bool sparse)
    {
        DenseMatrix<float> Draw() =>
            Samples.Of<float>(200, 5000, (row, column) => _random.Next(column % 3 == row % 3 ? 6 : 50) == 0 ? 1 : 0);
        var (rows, fresh, options) = (Draw(), Draw(), new MixtureOptions(3) { Dimensions = 4 });
        var source = sparse ? rows.ToSparse().AsSource() : rows.AsSource();
        var model = MixtureModel.Fit<float>(source, options, Examples.ThreeThreads);
        Assert.Equal(model.Bytes(), MixtureModel.Fit<float>(source.InSmallBlocks(), options, Examples.OneThread).Bytes());
        Assert.Null(model.Projection);
        AssertFound(row => row % 3, Groups(model.Reloaded(fresh), fresh));
    }

    [Theory]
    [InlineData(0.8, true)]
    [InlineData(10, false)]
    public void AClassifierTakesTheAxesOnlyWhereTheyAreClearlyBetter(double separation, bool takesAxes)
    {
        var rows = Examples.Clusters<float>(2 * Rows, 100, 4, separation).Rows;
        var model = MixtureModel.Fit<float>(rows.Slice(0, Rows).Labelled(row => row % 4), new(1) { Dimensions = 8 });
        Assert.Equal(takesAxes, model.Projection is null);
        var score = PredictionScore.Measure(model, model.Predict<float>(rows.Slice(Rows, Rows).Labelled(row => row % 4)));
        Assert.InRange(score.Accuracy!.Value, 0.99, 1);
    }

    [Fact]
    public void TheRandomMapIsKeptWhereItIsBetterOrNamed()
    {
        // Two directions hold most of the variance in standardized columns. The classes differ in the last, large column.
        var factors = Samples.Of<double>(Rows, 2, (_, _) => Noise());
        double Value(int row, int column) => column < 20 ? factors[row, column % 2] : 200 * ((5 * (row % 2)) + Noise());
        var source = Samples.Of<float>(Rows, 21, Value).Labelled(row => row % 2);
        var model = MixtureModel.Fit<float>(source, new(1) { Dimensions = 2 });
        Assert.NotNull(model.Projection);
        Assert.InRange(PredictionScore.Measure(model, model.Predict<float>(source)).Accuracy!.Value, 0.98, 1);
        var named = MixtureModel.Fit<float>(source, new(1) { Dimensions = 9, Kind = ProjectionKind.Sign });
        Assert.Equal(ProjectionKind.Sign, named.Projection?.Kind);
    }

    [Theory]
    [InlineData(false, 2, 1000)]
    [InlineData(false, 30, 80)]
    [InlineData(false, 200, 1000)]
    [InlineData(true, 2, 1000)]
    [InlineData(true, 200, 1000)]
    public void FarRowsAreCountedAndFreshOnesAreNot(bool chain, int columns, int count)
    {
        // Most training rows are zeros, and the last column is in other units.
        DenseMatrix<float> Draw(int rows, Func<int, double> spread) => Samples.Of<float>(
            rows, columns, (row, column) => spread(row) * ((3 * Cluster(row, 2)) + Noise()) * (column == columns - 1 ? 1e4 : 1));
        var model = Fit(chain, Draw(3 * count, row => row < count ? 1 : 0), 3);
        int Far(DenseMatrix<float> rows) =>
            Reloaded(model).Predict<float>(rows.Labelled(_ => "", id: row => row / 10)).Sum(block => block.FarRows);
        Assert.Equal(0, Far(Draw(Rows, _ => 1)));
        var mixed = Draw(Rows, _ => 1);
        for (int row = 0; row < 25; row++)
        {
            mixed[row, 0] = 300;
        }

        Assert.Equal(chain ? 3 : 25, Far(mixed));
        if (model is HiddenMarkovModel hmm)
        {
            Assert.Contains("25 frames far", Assert.Single(hmm.Decode<float>(mixed.AsSource()).Warnings));
        }
    }

    private static int Cluster(int row, int count) => row / 10 % count;

    private static Predictor Fit<T>(bool chain, DenseMatrix<T> rows, int count, CovarianceKind? kind = null)
        where T : unmanaged, IFloatingPointIeee754<T> => chain
        ? HiddenMarkovModel.Fit<T>(rows.AsSource(), new(count) { Covariance = kind ?? CovarianceKind.Diagonal })
        : MixtureModel.Fit<T>(rows.AsSource(), new(count) { Covariance = kind ?? CovarianceKind.Full });

    private static Predictor Reloaded(Predictor model) => TrainedModel.Load(new MemoryStream(model.Bytes())).Predictor;

    private static int[] Groups<T>(Predictor model, DenseMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T> => model is HiddenMarkovModel chain
        ? [.. chain.Decode<T>(rows.AsSource()).Values.Values.ToArray().Select(state => (int)state)]
        : [.. model.Predict(rows).Answers!.Select(answer => int.Parse(answer, CultureInfo.InvariantCulture))];

    /// <summary>Each cluster has a group of its own, which holds 97% of its rows.</summary>
    private static void AssertFound(Func<int, int> cluster, int[] groups)
    {
        var commonest = Enumerable.Range(0, groups.Length).GroupBy(cluster, row => groups[row])
            .Select(own => (Size: own.Count(), Top: own.CountBy(group => group).MaxBy(group => group.Value))).ToArray();
        Assert.Distinct(commonest.Select(each => each.Top.Key));
        Assert.All(commonest, each => Assert.InRange((double)each.Top.Value / each.Size, 0.97, 1));
    }

    private double Noise() => Normal.Sample(_random, 0, 1);
}
