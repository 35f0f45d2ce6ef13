namespace Lowdim;

/// <summary>How a candidate did on each held-out row, so that it can be told from another that only chance sets apart.</summary>
internal sealed class HeldOutResult
{
    private const double MinGain = 0.01;
    private const double StandardErrors = 2;

    // Fewer do not show their own standard error.
    private const int MinRows = 30;

    // Their mean is the accuracy, or the share of the variance that is explained.
    private readonly double[] _merits;
    private readonly string _measure;

    public HeldOutResult(Predictions predictions, IReadOnlyList<string> labels, Targets targets)
    {
        Score = new(targets.Classes);
        Score.Add(predictions with { TrueLabels = labels });
        double[] truths = [.. labels.Select(targets.Encode)];
        if (targets.Classes is { } classes)
        {
            double weight = truths.Average(targets.WeightOf);
            _merits = [.. truths.Select(
                (truth, row) => classes.IndexOf(predictions.Answers![row]) == truth ? targets.WeightOf(truth) / weight : 0)];
            _measure = classes.IsBalanced ? "a weighted accuracy" : "an accuracy";
        }
        else
        {
            double mean = truths.Average(), variance = truths.Average(truth => Math.Pow(truth - mean, 2));
            _merits = [.. truths.Select((truth, row) => 1 - (Math.Pow(predictions.Values[row, 0] - truth, 2) / variance))];
            _measure = "an explained variance";
        }
    }

    public PredictionScore Score { get; }

    /// <summary>As in "an accuracy of 87.5%".</summary>
    public Phrase Words => $"{_measure} of {Percent}";

    public Phrase Percent => $"{100 * _merits.Average():F1}%";

    /// <summary>Whether the other is better by a point or more, and by more than chance would make it.</summary>
    public bool IsClearlyWorseThan(HeldOutResult other) => _merits.Length >= MinRows && FallsShort(other, MinGain, StandardErrors);

    /// <summary>The same on half the evidence, for a choice that costs no accuracy if it is needless.</summary>
    public bool IsLikelyWorseThan(HeldOutResult other) => FallsShort(other, MinGain / 2, StandardErrors / 2);

    private bool FallsShort(HeldOutResult other, double minGain, double standardErrors)
    {
        double[] gains = [.. _merits.Select((merit, row) => other._merits[row] - merit)];
        double gain = gains.Average(), variance = gains.Sum(each => Math.Pow(each - gain, 2)) / (gains.Length - 1);
        return gain >= minGain && gain > standardErrors * Math.Sqrt(variance / gains.Length);
    }
}
