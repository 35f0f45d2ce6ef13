using Lowdim.Papers;

namespace Lowdim.MLNet.Tests;

public sealed class AdsTests
{
    // The figures of docs/experiments-learning.md. Rounding on another processor may move a few of the 3279 rows, each 0.03 points.
    [Theory]
    [InlineData(ReductionMethod.Pca, 25, 94.6, 95.7)]
    [InlineData(ReductionMethod.Random, 25, 90.2, 90.7)]
    public void TheTrainersScoreAsPublished(ReductionMethod method, int dimensions, double svm, double tree)
    {
        var score = new AdsFolds(RealData.Find("ads/ad.data.gz")).Score(method, dimensions);
        Assert.Equal(svm, score.Svm * 100, tolerance: 0.4);
        Assert.Equal(tree, score.Tree * 100, tolerance: 0.4);
    }
}
