using System.Numerics;

namespace Lowdim;

/// <summary>The numbers that ridge regression is to reach: a label's quantity, or 1 for its class and -1 for each other.</summary>
internal sealed class Targets(ClassList? classes)
{
    private const int MaxGuessedClasses = 30;

    private readonly NumberLabels _numbers = new();

    public ClassList? Classes => classes;

    public int Count => classes?.Count ?? 1;

    /// <summary>Reads all labels to find what they stand for, and counts the rows.</summary>
    public static (Targets Targets, long Rows) Scan<T>(RowSource source, TrainingLabels labels, LearningTask task, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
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
            return (new(labels.ClassesOf(tally, areAsked: task == LearningTask.Classify)), tally.Total);
        }

        numbers.RequireUnambiguous();
        Phrase cause = $"is no number, which a regression needs. Correct it, or give {Setting.Task.Is(LearningTask.Classify)}.";
        return tally.Total == 0 ? throw labels.NothingLeft()
            : scan.FirstText is var (text, row)
                ? throw LabelFault.Error($"The label '{text}' of row {row} (counting from 1) {cause}", text, $"The label '{text}' {cause}")
            : (new(null), tally.Total);
    }

    public void Write(string label, Span<double> targets)
    {
        targets.Fill(-1);
        int place = classes?.IndexOf(label) ?? 0;
        targets[place >= 0 ? place : throw Changed()] = classes is null ? _numbers.Parse(label) ?? throw Changed() : 1;
    }

    private static LowdimException Changed() => new("The labels changed between two readings.");
}
