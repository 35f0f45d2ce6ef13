using System.Numerics;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>
/// Ridge regression on random Fourier features, which stands in for a kernel machine (Rahimi and Recht, 2007), or on the columns
/// themselves. A classifier regresses on 1 for each class against -1 for the rest, and answers with the highest score.
/// </summary>
/// <example><code>
/// var model = RidgeModel.Fit&lt;float&gt;(labelledRows, new() { Features = 500 });
/// double? accuracy = PredictionScore.Measure(model, model.Predict&lt;float&gt;(testRows)).Accuracy;
/// </code></example>
public sealed class RidgeModel : Predictor
{
    internal const string TypeName = "ridge";
    internal const int MaxFeatures = 8192;

    private const string Linear = "linear";

    private readonly LinearWeights _weights;

    internal RidgeModel(RidgeTrial fit, FourierFeatures features, ClassList? classes)
        : base(fit.Features, classes) => (Features, Lambda, _weights) = (features, fit.Lambda, fit.Weights ?? throw new LowdimException(
            $"Lambda {fit.Lambda:G3} is lost in rounding, so the weights are not determined. Raise {Setting.Lambda}."));

    /// <summary>
    /// The features, with the gamma that was given or chosen. If <see cref="IsLinear"/>, they are those that the linear kernel was
    /// preferred to, and play no part in the predictions.
    /// </summary>
    public FourierFeatures Features { get; }

    /// <summary>Whether the weights are for the columns themselves.</summary>
    public bool IsLinear => Transform is not FourierFeatures;

    /// <summary>The penalty that was given or chosen.</summary>
    public double Lambda { get; }

    /// <summary>The number of training rows. It is not saved.</summary>
    public long? TrainingRows { get; private init; }

    /// <summary>If a setting was chosen, the score on the rows that chose it, before they joined the training. It is not saved.</summary>
    public PredictionScore? HeldOut { get; private init; }

    /// <summary>How many rows of the sample were kept on the same side of that split as a row that they copy. It is not saved.</summary>
    public int Copies { get; private init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ValueNames => [.. ClassList?.NamesAfter("score_") ?? ["prediction"]];

    internal override string ModelType => TypeName;

    /// <summary>
    /// Trains on labelled rows. It reads them up to three times, and its memory follows the number of features or columns,
    /// not of rows. A source that can be read only once is loaded.
    /// </summary>
    /// <typeparam name="T">The precision of the rows and their features. Sums and weights are double.</typeparam>
    /// <exception cref="LowdimException">A setting is out of range, a value is not finite, or a label is missing or no number.</exception>
    public static RidgeModel Fit<T>(RowSource rows, RidgeOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        (options, run) = (options ?? new(), run ?? RunOptions.Default);
        if (options.Features > MaxFeatures || options.Lambda is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new LowdimException(options.Features > MaxFeatures
                ? $"Ridge regression solves for up to {MaxFeatures} features, not {options.Features}."
                : FormattableString.Invariant($"Lambda must be above 0, not {options.Lambda}."));
        }

        // Settings that no features can have are refused before any row is read.
        _ = options.FeaturesFor(rows.Columns, options.Gamma ?? 1);
        var labels = new TrainingLabels(MissingLabels.Of(rows));
        rows = labels.Select(rows).Repeatable<T>(run.Silent);
        var (targets, count) = Targets.Scan<T>(rows, labels, options, run.Part(0, 0.1));
        bool isTuned = options.Lambda is null || (options.Gamma is null && options.Linear != true);
        if (isTuned && count < SplitGroups.OneIn)
        {
            throw new LowdimException(
                $"Holding out rows takes {SplitGroups.OneIn} or more, not {count}. Give both {Setting.Gamma} and {Setting.Lambda}.");
        }

        var sample = HeldOutSplit<T>.Sample(rows, count, options.Seed, run);
        var split = isTuned ? HeldOutSplit<T>.Of(sample, SplitGroups.Of(sample, targets, options.Seed, run), options.Seed) : null;
        var choice = split is null ? null : new KernelChoice<T>(split, targets, options, run.Part(0.1, 0.6));
        var features = choice?.Features ?? options.FeaturesFor<T>(sample.AsSource(), run);
        var warnings = new List<Diagnostic>(choice?.FindWarnings() ?? []);
        var fit = Solve<T>(
            sample.Rows == count && rows.Executor.IsLocal ? sample.AsSource() : rows,
            targets,
            choice?.Best.Features as FourierFeatures ?? (choice is null && options.Linear != true ? features : null),
            choice?.Best.Lambda ?? options.Lambda!.Value,
            warnings,
            isTuned ? run.Part(0.7, 0.3) : run.Part(0.1, 0.9));
        warnings.AddRange(NeglectedClasses.After(new RidgeModel(fit, features, targets.Classes), choice?.Result.Score, sample, run));
        return new(fit, features, targets.Classes)
        {
            TrainingRows = count,
            HeldOut = choice?.Result.Score,
            Copies = split?.Copies ?? 0,
            Region = TrainingRegion.Of(sample.Values, options.Seed, run),
            Diagnostics = [.. labels.Warnings, .. warnings],
        };
    }

    /// <summary>The same for rows in memory, with their labels.</summary>
    public static RidgeModel Fit<T>(RowBlock<T> rows, RidgeOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    /// <summary>A classifier on the columns themselves, with lambda chosen on held-out rows.</summary>
    internal static Predictor FitLinear<T>(RowBlock<T> rows, SplitGroups groups, ClassList classes, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var targets = new Targets(classes);
        double lambda = new RidgeTuning<T>(HeldOutSplit<T>.Of(rows, groups, seed), targets, lambda: null, run).TryLinear().Lambda;
        return new RidgeModel(
            Solve<T>(rows.AsSource(), targets, features: null, lambda, [], run), new RidgeOptions().FeaturesFor(rows.Columns, 1), classes);
    }

    internal static RidgeModel Read(ModelReader model, Transform transform, ClassList? classes)
    {
        var section = model.GetSection(TypeName);
        var features = transform as FourierFeatures ?? (transform is IdentityTransform && section.Has(Linear)
            ? FourierFeatures.Read(section.GetSection(Linear).GetSection("instead_of"))
            : throw model.Damaged("its features are missing"));
        var weights = LinearWeights.Read(model, classes?.Count ?? 1, transform.Outputs);
        return new(new(transform, section.GetDouble("lambda"), weights, 0), features, classes)
        {
            Region = TrainingRegion.Read(model, transform.Inputs),
        };
    }

    internal override void Write(ModelWriter model)
    {
        var section = new JsonObject { ["lambda"] = Lambda };
        if (IsLinear)
        {
            section[Linear] = new JsonObject { ["instead_of"] = Features.ToJson() };
        }

        model.AddSection(TypeName, section);
        _weights.Write(model);
    }

    private protected override IEnumerable<Predictions> PredictReduced<T>(RowSource reduced, RunOptions run) =>
        EachStoredBlock<T>(reduced, run, features => _weights.Apply(features, run.Silent) is var scores && Classes is null
            ? new(scores)
            : Predictions.OfGreatest(scores, Classes!));

    /// <summary>Fits all rows, on Fourier features or, without any, on their columns.</summary>
    private static RidgeTrial Solve<T>(
        RowSource rows, Targets targets, FourierFeatures? features, double lambda, List<Diagnostic> warnings, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (features is not null || rows.Columns <= WideRidge<T>.MaxNarrowColumns)
        {
            var transform = (Transform?)features ?? new IdentityTransform(rows.Columns);

            // Shards are sent only transforms that are models of their own.
            var examples = features is null && !rows.Executor.IsLocal ? rows : transform.Apply(rows);
            return new(transform, lambda, NormalEquations.Of<T>(examples, targets, run).Solve(lambda, run), 0);
        }

        using var wide = new WideRidge<T>(rows, heldOut: null, targets, run);
        var (weights, converged) = wide.Solve(lambda, KrylovRidge<T>.FinalTolerance);
        if (!converged)
        {
            warnings.Add(new(
                "not-converged", $"The weights had not settled when the solver stopped. Raise {Setting.Lambda}, or scale the columns."));
        }

        return new(new IdentityTransform(rows.Columns, keepsSparse: rows.IsSparse), lambda, weights, 0);
    }
}
