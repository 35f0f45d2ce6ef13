using Lowdim.Formats;
using Lowdim.MLNet;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Lowdim.Papers;

/// <summary>The share of held-out rows that each classifier gets right.</summary>
internal sealed record AdsScore(double Svm, double Tree);

/// <summary>ML.NET's linear SVM and a single tree on the binary columns of Ads, behind a Lowdim step. Nothing is tuned.</summary>
internal sealed class AdsFolds
{
    private const int Folds = 5;
    private const int Columns = 1554;

    // The default of one pass leaves the stochastic solver far from the optimum.
    private const int SvmPasses = 100;

    private readonly Ad[] _ads;

    public AdsFolds(string path)
    {
        using var file = DataFile.Open(path, new() { Label = "last", Drop = ["1-4"] });
        var all = file.ReadAll<float>();
        var rows = all.Values.ToDense();
        _ads = [.. all.Labels!.Select((label, row) => new Ad { Label = label == "ad.", Features = rows.Row(row).ToArray() })];
    }

    public AdsScore Score(ReductionMethod method, int dimensions)
    {
        var ml = new MLContext(seed: 0);
        var (svm, tree) = (0, 0);
        foreach (var (fold, split) in ml.Data.CrossValidationSplit(ml.Data.LoadFromEnumerable(_ads), Folds, seed: 0).Index())
        {
            var reduction = (method switch
            {
                ReductionMethod.Pca => ml.Transforms.LowdimPca("Features", "Features", new() { Components = dimensions }),
                ReductionMethod.Random =>
                    ml.Transforms.LowdimProjection("Features", "Features", dimensions, ProjectionKind.Hadamard, seed: (ulong)fold),
                _ => new EstimatorChain<ITransformer>(),
            }).Fit(split.TrainSet);
            var (training, heldOut) = (ml.Data.Cache(reduction.Transform(split.TrainSet)), reduction.Transform(split.TestSet));
            var trainers = ml.BinaryClassification.Trainers;
            svm += CountRight(trainers.LinearSvm(numberOfIterations: SvmPasses).Fit(training).Transform(heldOut));
            tree += CountRight(trainers.FastTree(numberOfTrees: 1).Fit(training).Transform(heldOut));
        }

        return new((double)svm / _ads.Length, (double)tree / _ads.Length);
    }

    private static int CountRight(IDataView scored) =>
        scored.GetColumn<bool>("Label").Zip(scored.GetColumn<bool>("PredictedLabel")).Count(pair => pair.First == pair.Second);

    private sealed class Ad
    {
        public bool Label { get; set; }

        [VectorType(Columns)]
        public float[] Features { get; set; } = [];
    }
}
