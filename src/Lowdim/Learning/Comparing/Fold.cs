using System.Diagnostics;
using System.Numerics;

namespace Lowdim;

/// <summary>How one classifier did on the held-out rows of one fold.</summary>
internal sealed record FoldScore(
    ReductionMethod Method, int Dimensions, ComparedClassifier Classifier, int Rows, double Accuracy, double ReduceSeconds,
    double ClassifySeconds, IReadOnlyList<ClassScore> ByClass);

/// <summary>One split of labelled rows. Everything is fitted on the training part.</summary>
internal sealed class Fold<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RowBlock<T> _training;
    private readonly RowBlock<T> _heldOut;
    private readonly ClassList _classes;
    private readonly int[] _classOfRow;
    private readonly SplitGroups _groups;
    private readonly SearchMetric _metric;
    private readonly ComparisonOptions _options;
    private readonly RunOptions _run;

    public Fold(RowBlock<T> all, int[] heldOut, ClassList classes, ComparisonOptions options, RunOptions run, SplitGroups? groups = null)
    {
        (_options, _run) = (options, run);
        int[] training = [.. Enumerable.Range(0, all.Values.Rows).Except(heldOut)];
        var preparation = Preparation.Fit(all.Gather(training).AsSource(), options.Preparation, run);
        var prepared = all with { Values = preparation.Apply(all.Values, run) };
        (_training, _heldOut) = (prepared.Gather(training), prepared.Gather(heldOut));
        _classOfRow = classes.IndexOfEach(_training.Labels!);
        _classes = classes.WithSharesOf(_classOfRow);
        _groups = groups?.Among(training) ?? SplitGroups.Singles(training.Length);
        _metric = Vote.MetricFor(_training.Values, _training.Values);
    }

    public IEnumerable<FoldScore> Score(ReductionMethod method, int dimensions)
    {
        var clock = Stopwatch.StartNew();
        var (training, heldOut) = method == ReductionMethod.None ? (_training.Values, _heldOut.Values) : Reduce(method, dimensions);
        double reduceSeconds = method == ReductionMethod.None ? 0 : clock.Elapsed.TotalSeconds;
        foreach (var classifier in Enum.GetValues<ComparedClassifier>())
        {
            clock.Restart();
            var score = new PredictionScore(_classes);
            score.Add(Classify(classifier, method, training, heldOut) with { TrueLabels = _heldOut.Labels });
            yield return new(
                method, dimensions, classifier, heldOut.Rows, score.Accuracy!.Value, reduceSeconds, clock.Elapsed.TotalSeconds,
                score.ByClass);
        }
    }

    private (RowMatrix<T> Training, RowMatrix<T> HeldOut) Reduce(ReductionMethod method, int dimensions)
    {
        var (training, heldOut) = (_training.Values, _heldOut.Values);

        // Hashed text leaves most columns empty. They would be 0 in every axis, and take nearly all the time and memory.
        if (method == ReductionMethod.Pca && training is SparseMatrix<T> sparse
            && sparse.Indices.ToArray().Distinct().Order().ToArray() is var used && used.Length >= dimensions)
        {
            var picker = ColumnPicker.Of(used);
            (training, heldOut) = (picker.Pick(training, new()), picker.Pick(heldOut, new()));
        }

        Transform transform = method == ReductionMethod.Pca
            ? Pca.Fit(training, new() { Components = dimensions, Seed = _options.Seed }, _run)
            : ReductionOptions.NewProjection(_options.Kind, training.AsSource(), dimensions, _options.Seed);
        return (transform.Apply(training, _run), transform.Apply(heldOut, _run));
    }

    // Principal components are centred, so a row of zeros is none there.
    private Predictions Classify(ComparedClassifier classifier, ReductionMethod method, RowMatrix<T> training, RowMatrix<T> heldOut) =>
        classifier == ComparedClassifier.Linear
            ? RidgeModel.FitLinear(_training with { Values = training }, _groups, _classes, _options.Seed, _run).Predict(heldOut, _run)
            : Vote.Among(
                training, _classOfRow, _classes, classifier == ComparedClassifier.OneNeighbor ? 1 : 5,
                method == ReductionMethod.Pca ? SearchMetric.L2 : _metric, heldOut, _run);
}
