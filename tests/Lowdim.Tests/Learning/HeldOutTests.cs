using MathNet.Numerics.Distributions;

namespace Lowdim.Tests;

/// <summary>What held-out rows show, and what could make them lie.</summary>
public class HeldOutTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void CopiesDoNotTuneRidgeToTheNoise(double jitter)
    {
        var (distinct, noise) = (Gaussian(1150, 9, seed: 1), Gaussian(450, 8, seed: 2));
        var all = Samples.Of<float>(1450, 8, (row, column) => row < 450
            ? distinct[row % 150, column] + (jitter * noise[row, column])
            : distinct[row - 300, column]);
        double Label(int row) => distinct[row, 0] + distinct[row, 8];
        var model = RidgeModel.Fit<float>(all.Slice(0, 450).Labelled(row => Label(row % 150)), new() { Features = 200 });
        Assert.Equal(300, model.Copies);
        Assert.InRange(model.HeldOut!.RootMeanSquareError!.Value, 0.7, 1.4);
        Assert.InRange(model.Score(all.Slice(450, 1000), row => Label(row + 150)).RootMeanSquareError!.Value, 0.9, 1.2);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CopiesFindNothingInLabelsThatMeanNothing(bool sparse)
    {
        var (distinct, random) = (Samples.Dense<float>(400, 30, density: 0.5), new Random(1));
        int[] classes = [.. Enumerable.Range(0, 400).Select(_ => random.Next(2))];
        var rows = Samples.Of<float>(1200, 30, (row, column) => distinct[row % 400, column]);
        var source = (sparse ? rows.ToSparse() : (RowMatrix<float>)rows).Labelled(row => classes[row % 400]);
        var comparison = Comparison.Measure<float>(source, new() { Dimensions = [10] });
        var model = KnnModel.Fit<float>(source, new() { Neighbors = 1 });
        Assert.Equal((800, 800), (comparison.Copies, model.Copies));

        // Four standard errors of a guess, on 400 and on 80 rows.
        Assert.All(comparison.Points, point => Assert.Equal(0.5, point.Accuracy, 0.1));
        Assert.Equal(0.5, model.HeldOut!.Accuracy!.Value, 0.22);
    }

    [Theory]
    [InlineData(3, 2, false)]
    [InlineData(8, 2, false)]
    [InlineData(1, 60, false)]
    [InlineData(2, 15, false)]
    [InlineData(1, 60, true)]
    [InlineData(7, 2, true)]
    [InlineData(3, 6, true)]
    public void RowsThatRepeatByChanceAreNoCopies(int columns, int values, bool oneHot)
    {
        var random = new Random(1);
        int[][] cells = [.. Enumerable.Range(0, 2000).Select(_ => random.GetItems([.. Enumerable.Range(0, values)], columns))];
        var rows = Samples.Of<float>(2000, oneHot ? columns * values : columns, (row, column) =>
            !oneHot ? cells[row][column] : cells[row][column / values] == column % values ? 1 : 0);

        // Only a row's equals tell its parity, and new rows will have theirs too.
        var model = KnnModel.Fit<float>(rows.Labelled(row => cells[row].Sum() % 2), new() { Neighbors = 1 });
        Assert.Equal(0, model.Copies);
        Assert.InRange(model.HeldOut!.Accuracy!.Value, 0.98, 1);
    }

    [Fact]
    public void EqualRowsWithLabelsOfTheirOwnAreNoCopies()
    {
        var (distinct, noise) = (Gaussian(100, 4, seed: 1), Gaussian(500, 1, seed: 2));
        var repeated = Samples.Of<float>(300, 4, (row, column) => distinct[row % 100, column]);
        Assert.Equal(0, RidgeModel.Fit<float>(repeated.Labelled(row => repeated[row, 0] + noise[row, 0]), new() { Features = 10 }).Copies);

        // Rows of zeros, with one label or with many, hide no true copies.
        var padded = Samples.Of<float>(500, 4, (row, column) => row < 300 ? repeated[row, column] : 0);
        Assert.Equal(200, KnnModel.Fit<float>(padded.Labelled(row => row % 2)).Copies);
        Assert.Equal(200, KnnModel.Fit<float>(padded.Labelled(row => row < 300 ? row % 2 : 0)).Copies);
    }

    [Fact]
    public void NeighboursGiveUpAProjectionThatCostsAccuracyOrSaySo()
    {
        var (training, test) = (Documents.Draw(1500, seed: 1), Documents.Draw(300, seed: 2));
        var model = KnnModel.Fit<float>(training.Labelled(row => row % 3));
        var given = KnnModel.Fit<float>(training.Labelled(row => row % 3), new() { Dimensions = 256 });
        Assert.Empty(model.Diagnostics);
        Assert.Equal((256, "projection-costs-accuracy"), (given.Dimensions, Assert.Single(given.Diagnostics).Code));
        Assert.Null(model.Reloaded(test).Projection);
        Assert.InRange(model.Bytes().Length, 0, 1500 * 256 * sizeof(float) / 2);
        Assert.InRange(model.Score(test, row => row % 3).Accuracy!.Value, given.Score(test, row => row % 3).Accuracy!.Value + 0.1, 1);

        var easy = Examples.Clusters<float>(300, 600, 3, separation: 1).Rows;
        Assert.Equal(256, KnnModel.Fit<float>(easy.Labelled(row => row % 3)).Dimensions);
    }

    [Fact]
    public void EmptyDocumentsAreNobodysNeighbours()
    {
        var (training, test) = (Documents.Draw(900, seed: 1, isEmpty: row => row >= 880), Documents.Draw(200, seed: 2));
        var options = new KnnOptions { Dimensions = 1 << 20, Neighbors = 1 };
        var without = KnnModel.Fit<float>(training.Slice(0, 880).Labelled(row => row % 3), options);
        var with = KnnModel.Fit<float>(training.Labelled(row => row < 880 ? row % 3 : 0), options).Reloaded(test);
        Assert.Equal(without.Predict(test).Answers, with.Predict(test).Answers);
    }

    [Fact]
    public void AColumnThatDrownsTheOthersIsToldOnlyIfThatCostsAccuracy()
    {
        var plain = Gaussian(500, 2, seed: 1);
        var rows = Samples.Of<float>(500, 2, (row, column) => plain[row, column] * (column == 0 ? 15_000 : 0.1));
        var source = rows.Labelled(row => Math.Abs(plain[row, 1]) > 0.7);
        Assert.Contains("--scale standard", Assert.Single(KnnModel.Fit<float>(source).Diagnostics).WithFlags());
        Assert.Contains(RidgeModel.Fit<float>(source, new() { Features = 30 }).Diagnostics, one => one.Code == "uneven-columns");
        Assert.Empty(KnnModel.Fit<float>(rows.Labelled(row => plain[row, 0] > 0)).Diagnostics);
    }

    internal static DenseMatrix<float> Gaussian(int rows, int columns, int seed)
    {
        var random = new Random(seed);
        return Samples.Of<float>(rows, columns, (_, _) => Normal.Sample(random, 0, 1));
    }
}
