namespace Lowdim.Tests;

public class VotingTests
{
    [Theory]
    [InlineData("rare common common far far far", 2)]
    [InlineData("common common rare far far far", 300)]
    public void AllRowsTiedAtTheLastDistanceVoteWhereverTheyStand(string labels, int columns)
    {
        var rows = Samples.Of<float>(6, columns, (row, column) => row < 3 ? column : row);
        var model = KnnModel.Fit<float>(rows.Labelled(row => labels.Split(' ')[row]), new() { Neighbors = 1 }).Reloaded(rows);
        var predictions = model.Predict(Samples.Of<double>(1, columns, (_, column) => column + 0.1));
        Assert.Equal(["common"], predictions.Answers);
        Assert.Equal([2.0 / 3, 0, 1.0 / 3], predictions.Values.Values.ToArray());
        Assert.Equal(columns > 256, model.Projection is not null);
    }

    [Fact]
    public void ADrawGoesToTheNearerClass()
    {
        var rows = new DenseMatrix<double>(3, 1, new double[] { 0, 10, 50 });
        var model = KnnModel.Fit<double>(rows.Labelled(row => row % 2), new() { Neighbors = 2 });
        Assert.Equal(["0", "1"], model.Predict(new DenseMatrix<float>(2, 1, new float[] { 4, 6 })).Answers);
        Examples.Refused("3 training rows", () => KnnModel.Fit<double>(rows.Labelled(row => row % 2)));
    }

    [Fact]
    public void AComparisonRisesWithKAndFindsNothingInLabelsThatMeanNothing()
    {
        var rows = Examples.Clusters<float>(400, 60, 4, separation: 1.5).Rows;
        var options = new ComparisonOptions { Dimensions = [30, 3], Preparation = new() { Scale = [Scaling.Standard] } };
        var real = Comparison.Measure<float>(rows.Labelled(row => row % 4), options);
        Assert.Equal((15, 0.25), (real.Points.Count, real.MajorityShare));
        Assert.All(
            real.Points, point => Assert.Equal(point is not { Method: ReductionMethod.Random, Dimensions: 3 }, point.Accuracy > 0.97));

        // A row that saw itself in training would be its own nearest neighbour. The standard error of a guess is 0.025.
        var random = new Random(1);
        Assert.All(
            Comparison.Measure<float>(rows.Labelled(_ => random.Next(2)), options).Points,
            point => Assert.InRange(point.Accuracy, 0.38, 0.62));
        Examples.Refused("from 1 to 60", () => Comparison.Measure<float>(rows.Labelled(row => row % 4), new() { Dimensions = [61] }));
    }

    [Fact]
    public void SparseRowsWithEmptyColumnsCompareAsDenseOnesDo()
    {
        var rows = Samples.Dense<double>(60, 400, density: 0.03);
        var options = new ComparisonOptions { Dimensions = [4, 20], Methods = [ReductionMethod.Pca] };
        double[] Accuracies(RowMatrix<double> form) =>
            [.. Comparison.Measure<double>(form.Labelled(row => row % 3), options).Points.Select(point => point.Accuracy)];

        Assert.Equal(Accuracies(rows), Accuracies(rows.ToSparse()));
    }

    [Fact]
    public void AHeldOutRowHasNoSayInTheScalingOrTheAxes()
    {
        // The first column tells the class. If the wild held-out row were fitted on, it would flatten that column or take the axis.
        var noise = Samples.Dense<double>(101, 3);
        int[] heldOut = [.. Enumerable.Range(80, 21)];
        foreach (var (wildColumn, scale) in new (int, Scaling[])[] { (0, [Scaling.Standard]), (2, []) })
        {
            var rows = Samples.Of<double>(101, 3, (row, column) => row == 100 && column == wildColumn ? 1e9
                : noise[row, column] + (column == 0 ? 20 * (row % 2) : 0));
            var all = rows.Labelled(row => row % 2).ReadAll<double>();
            var classes = new TrainingLabels(MissingLabels.Unmarked).ClassesOf(all.Labels);
            var fold = new Fold<double>(
                all, heldOut, classes, new() { Preparation = new() { Scale = scale } }, RunOptions.Default);
            var scores = scale is [] ? fold.Score(ReductionMethod.Pca, 1) : fold.Score(ReductionMethod.None, 3);
            Assert.All(scores, score => Assert.InRange(score.Accuracy, 20.0 / 21, 1));
        }
    }
}
