using System.Numerics;

namespace Lowdim;

/// <summary>Names the classes that a model all but never predicts, which its accuracy hides when they are rare.</summary>
internal static class NeglectedClasses
{
    private const int MinRows = 5;

    // Nothing makes a model shun a common class, so it takes more misses to show that it does.
    private const int MinCommonRows = 30;

    private const int OwnRows = 200;
    private const int ClassesShown = 5;

    /// <summary>A warning of the classes that had rows enough to tell. The scores are those of all classes, in order.</summary>
    public static IEnumerable<Diagnostic> In(ClassList classes, IEnumerable<ClassScore> scores, Phrase who, Phrase advice) =>
        Warn(classes, scores, MinRows, who, advice);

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
        return Warn(classes, tried.Select((score, index) => IsJudged(index) ? scores![index] : score), 1, "The model", Advice(classes));
    }

    public static Phrase Advice(ClassList classes) =>
        classes.IsBalanced ? "" : Phrase.Of($" To make every class count alike, give {Setting.ClassWeight.Is(ClassWeight.Balanced)}.");

    private static IEnumerable<Diagnostic> Warn(ClassList classes, IEnumerable<ClassScore> scores, int minRows, Phrase who, Phrase advice)
    {
        // A class that is often predicted, but wrongly, is not neglected. One that misspells another has a warning of its own.
        var (rare, looks) = (classes.Shares.Max() / 2, classes.Names.ToLookup(ClassList.LookOf));
        ClassScore[] neglected = [.. scores.Where((score, index) => score.Rows >= (classes.Shares[index] <= rare ? minRows : MinCommonRows)
            && 10 * score.Right <= score.Rows && 2 * score.Predicted <= score.Rows && looks[ClassList.LookOf(score.Name)].Count() == 1)];
        if (neglected.Length > 0)
        {
            string names = English.Some(neglected, ClassesShown, score => $"'{score.Name}' (found in {score.Right} of {score.Rows} tries)");
            yield return new("class-never-predicted", $"{who} {(neglected.All(score => score.Predicted == 0) ? "never" : "hardly ever")} "
                + $"predicts the {(neglected.Length == 1 ? "class" : "classes")} {names}.{advice}");
        }
    }
}
