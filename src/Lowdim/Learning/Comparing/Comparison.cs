using System.Numerics;

namespace Lowdim;

/// <summary>How one classifier did after one reduction.</summary>
/// <param name="Method">The reduction.</param>
/// <param name="Dimensions">The number of columns after it.</param>
/// <param name="Classifier">The classifier.</param>
/// <param name="Accuracy">The share of all rows that got their class while they were held out.</param>
/// <param name="StandardError">The uncertainty of that, from its spread over the folds.</param>
/// <param name="ReduceSeconds">The median time, in a fold, to fit the reduction and apply it to all rows.</param>
/// <param name="ClassifySeconds">The median time, in a fold, to train the classifier and use it.</param>
public sealed record ComparisonPoint(
    ReductionMethod Method, int Dimensions, ComparedClassifier Classifier, double Accuracy, double StandardError, double ReduceSeconds,
    double ClassifySeconds)
{
    /// <summary>The mean recall of the classes, which a rare class moves as much as a common one.</summary>
    public double BalancedAccuracy { get; internal init; }
}

/// <summary>Cross-validated accuracy and time against k, for random projection and PCA (after Fradkin and Madigan, 2003).</summary>
/// <param name="Points">The results, by method, then k, then classifier.</param>
/// <param name="Rows">The number of rows.</param>
/// <param name="Classes">The number of classes.</param>
/// <param name="MajorityShare">The accuracy of always answering the commonest class.</param>
public sealed record Comparison(IReadOnlyList<ComparisonPoint> Points, int Rows, int Classes, double MajorityShare)
{
    private const int MinTrainingRows = 5;

    private static readonly int[] UsualDimensions = [2, 5, 10, 25, 50, 100, 200, 500];

    /// <summary>What the user should know of the labels.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; private init; } = [];

    /// <summary>How many rows were kept in the same fold as a row that they copy.</summary>
    public int Copies { get; private init; }

    /// <summary>Loads labelled rows and compares. Nothing is fitted on a row that it is scored on.</summary>
    /// <typeparam name="T">The precision in which rows are held and reduced.</typeparam>
    /// <exception cref="LowdimException">A setting does not suit the data, a value is not finite, or a row lacks its label.</exception>
    public static Comparison Measure<T>(RowSource rows, ComparisonOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        (options, run) = (options ?? new(), run ?? RunOptions.Default);
        var labels = new TrainingLabels(MissingLabels.Of(rows, options.Preparation.MissingValues));
        var all = labels.Select(rows).ReadAll<T>(run.Silent);
        var classes = all.Values.Rows > 0 ? labels.ClassesOf(all.Labels).Weighted(options.ClassWeight) : throw labels.NothingLeft();
        if (options.Folds < 2 || options.Folds > all.Rows)
        {
            throw new LowdimException($"{Setting.Folds} must be from 2 to the {all.Rows} rows, not {options.Folds}.");
        }

        var groups = GroupsOf(all, classes, options, run.Silent);
        int[][] folds = groups.Deal(classes.IndexOfEach(all.Labels!), options.Folds, options.Seed);
        var settings = SettingsFor(all.Rows, all.Rows - folds.Max(fold => fold.Length), rows.Columns, options);
        var scores = new List<FoldScore>();
        foreach (var (number, heldOut) in folds.Index())
        {
            var fold = new Fold<T>(
                all, heldOut, classes, options with { Seed = unchecked(options.Seed + (ulong)number) }, run.Silent, groups);
            foreach (var (done, (method, dimensions)) in settings.Index())
            {
                scores.AddRange(fold.Score(method, dimensions));
                run.Progress?.Report((number + ((done + 1.0) / settings.Length)) / folds.Length);
            }
        }

        var results =
            scores.GroupBy(score => (score.Method, score.Dimensions, score.Classifier), (_, same) => Summarize([.. same])).ToArray();
        var advice = NeglectedClasses.Advice(classes);
        var best = results.OrderByDescending(result => result.Point.Accuracy).Take(1).SelectMany(result => result.ByClass);
        return new([.. results.Select(result => result.Point)], all.Values.Rows, classes.Count, classes.Shares.Max())
        {
            Copies = groups.Copies,
            Diagnostics = [.. labels.Warnings, .. NeglectedClasses.In(classes, best, "The most accurate classifier", advice)],
        };
    }

    /// <summary>The same for rows in memory, with their labels.</summary>
    public static Comparison Measure<T>(RowBlock<T> rows, ComparisonOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Measure<T>(RowSource.Of(rows), options, run);

    // Copies are looked for among rows that are filled and scaled as a whole. No classifier sees those.
    private static SplitGroups GroupsOf<T>(RowBlock<T> all, ClassList classes, ComparisonOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var preparation = options.Preparation.Missing is MissingPolicy.DropRows or MissingPolicy.DropColumns or MissingPolicy.Keep
            ? throw new LowdimException("Within folds, missing values can only be filled. Drop rows or columns before comparing.")
            : Preparation.Fit(all.AsSource(), options.Preparation, run);
        return SplitGroups.Of(all with { Values = preparation.Apply(all.Values, run) }, new(classes), options.Seed, run)
            .AtLeast(options.Folds);
    }

    private static (ReductionMethod Method, int Dimensions)[] SettingsFor(int rows, int training, int columns, ComparisonOptions options)
    {
        int most = Math.Min(columns, training);
        int[] dimensions = [.. (options.Dimensions ?? [.. UsualDimensions.Where(k => k < most).DefaultIfEmpty(1)]).Distinct().Order()];
        return training < MinTrainingRows ? throw new LowdimException($"{rows} rows are too few to compare anything on.")
            : dimensions is [] or [< 1, ..] || dimensions[^1] > most
                ? throw new LowdimException(
                    $"Each k must be from 1 to {most}, as there are {columns} columns and {training} rows to train on.")
            : [.. options.Methods.Distinct()
                .SelectMany(method => (method == ReductionMethod.None ? [columns] : dimensions).Select(k => (method, k)))];
    }

    private static (ComparisonPoint Point, ClassScore[] ByClass) Summarize(FoldScore[] folds)
    {
        double Median(Func<FoldScore, double> seconds) => folds.Select(seconds).Order().ElementAt((folds.Length - 1) / 2);
        double accuracy = folds.Sum(fold => fold.Accuracy * fold.Rows) / folds.Sum(fold => fold.Rows);
        double error = Math.Sqrt(folds.Average(fold => Math.Pow(fold.Accuracy - accuracy, 2)) / (folds.Length - 1));
        var first = folds[0];
        ClassScore[] byClass = [.. folds.SelectMany(fold => fold.ByClass).GroupBy(score => score.Name, (name, same) => new ClassScore(
            name, same.Sum(score => score.Rows), same.Sum(score => score.Predicted), same.Sum(score => score.Right)))];
        var point = new ComparisonPoint(
            first.Method, first.Dimensions, first.Classifier, accuracy, error, Median(fold => fold.ReduceSeconds),
            Median(fold => fold.ClassifySeconds));
        return (point with { BalancedAccuracy = byClass.Average(score => score.Recall) ?? 0 }, byClass);
    }
}
