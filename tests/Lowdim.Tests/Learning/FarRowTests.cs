namespace Lowdim.Tests;

public class FarRowTests
{
    [Theory]
    [InlineData(1, 10)]
    [InlineData(4, 10)]
    [InlineData(40, 25)]
    [InlineData(300, 70)]
    public void ShiftedRowsAreCountedAndFreshOnesAreNot(int columns, float shift)
    {
        var (training, fresh) = (HeldOutTests.Gaussian(500, columns, seed: 1), HeldOutTests.Gaussian(5000, columns, seed: 2));
        var shifted = Samples.Of<float>(5000, columns, (row, column) => fresh[row, column] + (column == 0 && row % 100 == 0 ? shift : 0));
        var source = training.Labelled(row => training[row, 0] > 0);
        Predictor[] models =
        [
            RidgeModel.Fit<float>(source, new() { Features = 20, Gamma = 0.1, Lambda = 1 }).Reloaded(training),
            KnnModel.Fit<float>(source).Reloaded(training),
        ];
        Assert.All(models, model =>
        {
            Assert.Equal((0, 0, 50), (model.Predict(training).FarRows, model.Predict(fresh).FarRows, model.Predict(shifted).FarRows));
            Assert.StartsWith("50 of 5000 rows are far", model.Score(shifted, _ => "").Warnings.Single());
        });
    }

    [Fact]
    public void TheGapBetweenClustersIsFarAndAWildTrainingRowHidesNothing()
    {
        var noise = HeldOutTests.Gaussian(600, 3, seed: 1);
        var training = Samples.Of<float>(600, 3, (row, column) => row == 7 ? 1e6 : noise[row, column] + (200 * (row % 2)));
        var model = KnnModel.Fit<float>(training.Labelled(row => row % 2));
        Assert.Equal(0, model.Predict(training).FarRows);
        Assert.Equal(600, model.Predict(Samples.Of<float>(600, 3, (row, column) => noise[row, column] + 100)).FarRows);
    }

    [Fact]
    public void NearCopiesDoNotMakeFreshRowsLookFar()
    {
        var (distinct, noise) = (HeldOutTests.Gaussian(600, 8, seed: 1), HeldOutTests.Gaussian(1800, 8, seed: 2));
        var training = Samples.Of<float>(1800, 8, (row, column) => distinct[row % 600, column] + (1e-3 * noise[row, column]));
        Assert.Equal(0, KnnModel.Fit<float>(training.Labelled(row => row % 2)).Predict(noise).FarRows);
    }

    [Fact]
    public void DocumentsWithoutKnownWordsAreFar()
    {
        var model = RidgeModel.Fit<float>(Documents.Draw(600, seed: 1).Labelled(row => row % 3), new() { Linear = true, Lambda = 1 });
        model = model.Reloaded(Documents.Draw(5, seed: 2));
        Assert.Equal(4, model.Predict(Documents.Draw(400, seed: 2, isEmpty: row => row < 4)).FarRows);
        Assert.Equal(400, model.Predict(Documents.Draw(400, seed: 2, firstColumn: 1)).FarRows);
    }
}
