using System.Numerics;

namespace Lowdim;

/// <summary>Measures on held-out rows what a projection costs the vote, and widens it unless its width was given.</summary>
internal sealed class KnnTuning<T>(HeldOutSplit<T> split, ClassList classes, KnnOptions options, SearchMetric metric, RunOptions run)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxQueries = 2000;

    // The most that a model grows to without being asked.
    private const long MaxValues = 1 << 28;

    public int Copies => split.Copies;

    /// <summary>The tuning on a sample, or null if that leaves too few rows to vote.</summary>
    public static KnnTuning<T>? Of(RowBlock<T> sample, ClassList classes, KnnOptions options, SearchMetric metric, RunOptions run)
    {
        if (sample.Rows < SplitGroups.OneIn)
        {
            return null;
        }

        var split = HeldOutSplit<T>.Of(sample, SplitGroups.Of(sample, new(classes), options.Seed, run), options.Seed);
        int[] queries = Array.ConvertAll(RowPicker.Spread(split.HeldOut.Rows, MaxQueries, options.Seed), row => (int)row);
        return split.Training.Rows < options.Neighbors
            ? null
            : new(split with { HeldOut = split.HeldOut.Gather(queries) }, classes, options, metric, run);
    }

    public static Transform TransformFor(RowSource rows, KnnOptions options, int dimensions) => dimensions >= rows.Columns
        ? new IdentityTransform(rows.Columns, keepsSparse: rows.IsSparse && rows.Columns > KnnOptions.DefaultDimensions)
        : ReductionOptions.NewProjection(options.Kind, rows, dimensions, options.Seed);

    /// <summary>The transform for a model of so many rows, starting from <paramref name="transform"/>.</summary>
    public Choice Choose(Transform transform, long rows)
    {
        var (source, whole) = (split.Training.AsSource(), Judge(split));
        HeldOutResult After(Transform map) => map is Projection ? Judge(split.Select(part => map.Apply(part, run))) : whole;
        var result = After(transform);

        // A sparse row holds an index beside each value, and may well be smaller than its projection.
        double wholeWidth = source.IsSparse ? 2.0 * split.Training.Values.Stored().Length / split.Training.Rows : source.Columns;
        while (options.Dimensions is null && result.IsLikelyWorseThan(whole)
            && rows * Math.Min(2.0 * transform.Outputs, wholeWidth) <= MaxValues)
        {
            transform = TransformFor(source, options, 2.0 * transform.Outputs >= wholeWidth ? source.Columns : 2 * transform.Outputs);
            result = After(transform);
        }

        var warnings = UnevenColumns.Check(split, whole, Judge, run).ToList();
        if (result.IsClearlyWorseThan(whole))
        {
            warnings.Add(new("projection-costs-accuracy", $"Projected to {English.Count(transform.Outputs, "column")}, held-out rows get "
                + $"{result.Words}, and {whole.Percent} as they are. Raise {Setting.Dimensions}; "
                + $"at {source.Columns} nothing is projected."));
        }

        return new(transform, result.Score, warnings);
    }

    private HeldOutResult Judge(HeldOutSplit<T> rows) => new(
        Vote.Among(
            rows.Training.Values, classes.IndexOfEach(rows.Training.Labels!), classes, options.Neighbors, metric,
            rows.HeldOut.Values, run),
        rows.HeldOut.Labels!,
        new(classes));

    public sealed record Choice(Transform Transform, PredictionScore Score, IReadOnlyList<Diagnostic> Warnings);
}
