using System.Numerics;

namespace Lowdim;

/// <summary>Names the classes that a model all but never predicts, which its accuracy hides when they are rare.</summary>
internal static class NeglectedClasses
{
    private const int MinRows = 5;
    private const int OwnRows = 200;
    private const int ClassesShown = 5;

    /// <summary>A warning of the classes that had rows enough to tell.</summary>
    public static IEnumerable<Diagnostic> In(IEnumerable<ClassScore> scores, Phrase who, Phrase advice) =>
        Warn([.. scores.Where(score => score.Rows >= MinRows && IsNeglected(score))], who, advice);

    /// <summary>The same after training. A class with too few held-out rows is tried on its own rows in the sample.</summary>
    public static IEnumerable<Diagnostic> After<T>(Predictor model, PredictionScore? heldOut, RowBlock<T> sample, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (model.ClassList is not { } classes)
        {
            return [];
        }

        var scores = heldOut?.ByClass;
        bool IsJudged(int index) => scores?[index].Rows >= MinRows;
        int[][] members = RowGroups.Members(classes.IndexOfEach(sample.Labels!), classes.Count);
        var own = sample.Gather([.. members.Where((_, index) => !IsJudged(index)).SelectMany(rows => rows.Take(OwnRows))]);
        var tried = PredictionScore.Measure(model, model.Predict<T>(own.AsSource(), run.Silent)).ByClass;
        return Warn(
            [.. tried.Select((score, index) => IsJudged(index) ? scores![index] : score).Where(IsNeglected)],
            "The model",
            Advice(classes));
    }

    public static Phrase Advice(ClassList classes) =>
        classes.IsBalanced ? "" : Phrase.Of($" To make every class count alike, give {Setting.ClassWeight.Is(ClassWeight.Balanced)}.");

    // A class that is often predicted, but wrongly, is not one that weights would help.
    private static bool IsNeglected(ClassScore score) => score.Rows > 0 && 10 * score.Right <= score.Rows && 2 * score.Predicted <= score.Rows;

    private static IEnumerable<Diagnostic> Warn(ClassScore[] neglected, Phrase who, Phrase advice) => neglected is [] ? [] :
    [
        new("class-never-predicted", $"{who} {(neglected.All(score => score.Predicted == 0) ? "never" : "hardly ever")} predicts the "
            + $"{(neglected.Length == 1 ? "class" : "classes")} "
            + $"{English.Some(neglected, ClassesShown, score => $"'{score.Name}' (found in {score.Right} of {score.Rows} tries)")}.{advice}"),
    ];
}
