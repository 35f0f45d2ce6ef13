namespace Lowdim.Tests;

public sealed class LabelTests
{
    private static readonly DenseMatrix<float> Rows = Examples.Clusters<float>(200, 4, 2, separation: 10).Rows;

    [Fact]
    public void TheMarksOfAPreparationReachTrainingAndTheScore()
    {
        // The marked rows fill whole blocks.
        var source = Rows.Labelled(row => row < 80 ? "−999,0" : row % 2).InSmallBlocks();
        var preparation = Preparation.Fit(source, new() { Missing = MissingPolicy.DropRows, MissingValues = [-999] });
        var model = KnnModel.Fit<float>(preparation.Apply(source));
        Assert.Equal(KnnModel.Fit<float>(Rows.Slice(80, 120).Labelled(row => row % 2)).Bytes(), model.Bytes());
        Assert.StartsWith("Left out 80 rows without a label", Assert.Single(model.Warnings));

        var score = PredictionScore.Measure(model, new TrainedModel(model, preparation).Predict<float>(source));
        Assert.Equal((200, 120, 0, 1.0), (score.Count, score.Labeled, score.UnknownLabels, score.Accuracy));
        Examples.Refused(
            "Row 1 (counting from 1) has no label", () => RidgeModel.Fit<float>(preparation.WithMissing(MissingPolicy.Zero).Apply(source)));
    }

    [Fact]
    public void AComparisonKnowsTheMarksOfItsOptions() => Examples.Refused(
        "names '9'",
        () => Comparison.Measure<float>(
            Rows.Labelled(row => row == 7 ? 9 : row % 2), new() { Preparation = new() { MissingValues = [9] } }));

    [Fact]
    public void AModelCarriesItsDoubtsAndScoresOtherSpellings()
    {
        var doubtful = KnnModel.Fit<float>(Rows.Labelled(row => row == 0 ? "No" : row % 2 == 0 ? "no" : "yes"));
        Assert.Contains("'No' and 'no'", Assert.Single(doubtful.Warnings));

        var model = KnnModel.Fit<float>(Rows.Labelled(row => (row % 2) + 0.5));
        Assert.Empty(model.Warnings);
        Assert.Equal(1, PredictionScore.Measure(model, model.Predict<float>(Rows.Labelled(row => $"{row % 2},5"))).Accuracy);
    }
}
