using System.Numerics;

namespace Lowdim;

/// <summary>The numbers that ridge regression is to reach: a label's quantity, or 1 for its class and -1 for each other.</summary>
internal sealed class Targets(ClassList? classes)
{
    private const int MaxGuessedClasses = 30;

    private readonly NumberLabels _numbers = new();

    public ClassList? Classes => classes;

    public int Count => classes?.Count ?? 1;

    public bool AreWeighted => classes is { IsBalanced: true };

    /// <summary>Reads all labels to find what they stand for, and counts the rows.</summary>
    public static (Targets Targets, long Rows) Scan<T>(RowSource source, TrainingLabels labels, RidgeOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var task = options.Task;
        var scan = LabelScan.Of<T>(source, labels, run);
        var (tally, numbers) = (scan.Tally, scan.Numbers);
        double[] values = [.. tally.Counts.Keys.Select(numbers.Parse).OfType<double>().Distinct()];
        bool looksLikeClasses = values.Length <= MaxGuessedClasses && Array.TrueForAll(values, double.IsInteger);
        if (task != LearningTask.Classify && (task == LearningTask.Regress || tally.Counts.Count > MaxGuessedClasses)
            && QuantityLabels.ExampleAmong(tally.Counts.Keys) is { } amount)
        {
            throw LabelFault.Error(
                $"Labels such as '{amount}' look like amounts, but a regression needs plain numbers. "
                + $"Write them so, or give {Setting.Task.Is(LearningTask.Classify)}.",
                amount);
        }

        if (tally.Total > 0 && (task == LearningTask.Classify || (task == LearningTask.Auto && looksLikeClasses)))
        {
            return (new(labels.ClassesOf(tally, areAsked: task == LearningTask.Classify).Weighted(options.ClassWeight)), tally.Total);
        }

        numbers.RequireUnambiguous();
        Phrase cause = $"is no number, which a regression needs. Correct it, or give {Setting.Task.Is(LearningTask.Classify)}.";
        return tally.Total == 0 ? throw labels.NothingLeft()
            : scan.FirstText is var (text, row)
                ? throw LabelFault.Error($"The label '{text}' of row {row} (counting from 1) {cause}", text, $"The label '{text}' {cause}")
            : (new(null), tally.Total);
    }

    /// <summary>A label as one number: its quantity, or the place of its class.</summary>
    public double Encode(string label) =>
        classes is null ? _numbers.Parse(label) ?? throw Changed() : classes.IndexOf(label) is >= 0 and int place ? place : throw Changed();

    /// <summary>What one target is for an encoded label.</summary>
    public double ValueOf(double label, int target) => classes is null ? label : label == target ? 1 : -1;

    /// <summary>How much a row with an encoded label counts.</summary>
    public double WeightOf(double label) => classes is null ? 1 : classes.Weights[(int)label];

    private static LowdimException Changed() => new("The labels changed between two readings.");
}
