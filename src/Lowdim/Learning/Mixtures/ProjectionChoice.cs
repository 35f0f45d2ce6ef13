using System.Numerics;

namespace Lowdim;

/// <summary>A model for each class, trained on the rows that a transform gave.</summary>
internal sealed record EmFit<TModel>(
    Transform Transform, DenseMatrix<double> Rows, ColumnScales Scales, TModel[] Models, EmHistory History);

/// <summary>
/// Trains after a random map and after the top principal axes, and keeps the better. A random map shrinks the distances of
/// clusters by the root of k / d against their deviation; the axes keep them unless other directions vary more.
/// </summary>
internal static class ProjectionChoice
{
    // Between clusterings the axes win a draw. Then the choice seldom turns on units or on the number of Gaussians, and BICs can
    // be compared.
    private const double RandomMapLead = 1.01;

    // Between classifiers the axes must lead by so many standard errors. They were fitted to the same rows, so they overfit more.
    private const double AxesLead = 2;

    /// <summary>Whether the source may be read again for its axes.</summary>
    public static bool IsOpen(EmOptions options, int columns, int defaultDimensions) =>
        options.Kind is null && (options.Dimensions ?? defaultDimensions) < columns;

    /// <param name="source">The original rows.</param>
    /// <param name="usual">The random map or the identity, and what it made of them.</param>
    /// <param name="options">With a kind, only that is tried.</param>
    /// <param name="train">Trains on transformed rows.</param>
    /// <param name="countErrors">Judges a classifier on its training data.</param>
    /// <param name="group">For a model without classes, gives the Gaussian or state of each row.</param>
    /// <param name="run">For threads and progress.</param>
    public static EmFit<TModel> Best<T, TModel>(
        RowSource source,
        (Transform Transform, RowMatrix<T> Rows) usual,
        EmOptions options,
        Func<Transform, DenseMatrix<double>, RunOptions, EmFit<TModel>> train,
        Func<EmFit<TModel>, int> countErrors,
        Func<EmFit<TModel>, int[]> group,
        RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (rows, dimensions) = (usual.Rows.Rows, usual.Transform.Outputs);
        bool tries = IsOpen(options, source.Columns, dimensions) && StandardizedSample.Supports(rows, source.Columns, dimensions);
        var random = train(usual.Transform, usual.Rows.ToDense().In<T, double>(), tries ? run.Part(0, 0.45) : run);
        var sample = tries ? StandardizedSample.Of<T>(source, rows, options, run.Silent) : null;
        if (sample?.FindAxes<T>(dimensions, options.Seed, run.Silent) is not { } axes)
        {
            return random;
        }

        var scores = axes.Apply(source).ReadAll<T>(run.Part(0.45, 0.1)).Values;
        var principal = scores.Rows == rows
            ? train(axes, scores.ToDense().In<T, double>(), run.Part(0.55, 0.45))
            : throw new LowdimException("The rows changed between two readings.");
        bool keepsRandom = random.Models.Length > 1
            ? (countErrors(random), countErrors(principal)) is var (before, after) && before - after <= AxesLead * Math.Sqrt(before + after)
            : sample.SquaresExplainedBy(group(random)) > RandomMapLead * sample.SquaresExplainedBy(group(principal));
        return keepsRandom ? random : principal;
    }
}
