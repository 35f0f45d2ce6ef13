using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Ridge regression on random Fourier features, which stands in for a kernel machine (Rahimi and Recht, 2007). A classifier
/// regresses on 1 for each class against -1 for the rest, and answers with the highest score.
/// </summary>
/// <example><code>
/// var model = RidgeModel.Fit&lt;float&gt;(labelledRows, new() { Features = 500 });
/// double? accuracy = PredictionScore.Measure(model, model.Predict&lt;float&gt;(testRows)).Accuracy;
/// </code></example>
public sealed class RidgeModel : Predictor
{
    internal const string TypeName = "ridge";
    internal const int MaxFeatures = 8192;

    private readonly LinearWeights _weights;

    private RidgeModel(Transform features, ClassList? classes, double lambda, LinearWeights? weights)
        : base(features, classes) => (Lambda, _weights) = (lambda, weights ?? throw new LowdimException(
            $"Lambda {lambda:G3} is lost in rounding, so the weights are not determined. Raise {Setting.Lambda}."));

    /// <summary>The features, with the gamma that was given or chosen.</summary>
    public FourierFeatures Features => (FourierFeatures)Transform;

    /// <summary>The penalty that was given or chosen.</summary>
    public double Lambda { get; }

    /// <summary>The number of training rows. It is not saved.</summary>
    public long? TrainingRows { get; private init; }

    /// <summary>If a setting was chosen, the score on the rows that chose it, before they joined the training. It is not saved.</summary>
    public PredictionScore? HeldOut { get; private init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ValueNames => [.. ClassList?.NamesAfter("score_") ?? ["prediction"]];

    internal override string ModelType => TypeName;

    /// <summary>
    /// Trains on labelled rows. It reads them up to three times, and its memory follows the number of features, not of rows.
    /// A source that can be read only once is loaded.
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

        var fourier = new FourierOptions
        {
            Kernel = options.Kernel,
            Structured = options.Structured,
            Paired = options.Paired,
            Seed = options.Seed,
        };
        FourierFeatures FeaturesFor(double gamma) => FourierFeatures.Create(rows.Columns, options.Features, gamma, fourier);
        var features = FeaturesFor(options.Gamma ?? 1);
        var labels = new TrainingLabels(MissingLabels.Of(rows));
        rows = labels.Select(rows).Repeatable<T>(run.Silent);
        var (targets, count) = Targets.Scan<T>(rows, labels, options.Task, run.Part(0, 0.1));
        if (options is { Gamma: not null, Lambda: double lambda })
        {
            return Solve<T>(rows, count, targets, features, lambda, heldOut: null, labels.Warnings, run.Part(0.1, 0.9));
        }

        var tuning = new RidgeTuning<T>(rows, count, targets, options.Lambda, options.Seed, run.Part(0.1, 0.6));
        var best = options.Gamma is not null ? tuning.Try(features)
            : tuning.Search(
                KernelSample.Draw<T>(tuning.Training, options.Seed, run.Silent).MedianGamma(options.Kernel), FeaturesFor);
        var trial = new RidgeModel(best.Features, targets.Classes, best.Lambda, best.Weights);
        var heldOut = PredictionScore.Measure(trial, trial.Predict<T>(tuning.HeldOut, run.Silent));
        return Solve<T>(rows, count, targets, best.Features, best.Lambda, heldOut, labels.Warnings, run.Part(0.7, 0.3));
    }

    /// <summary>The same for rows in memory, with their labels.</summary>
    public static RidgeModel Fit<T>(RowBlock<T> rows, RidgeOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    /// <summary>A classifier on the columns themselves, with lambda chosen on held-out rows.</summary>
    internal static Predictor FitLinear<T>(RowBlock<T> rows, ClassList classes, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (source, targets, columns) = (rows.AsSource(), new Targets(classes), new IdentityTransform(rows.Values.Columns));
        double lambda = new RidgeTuning<T>(source, rows.Values.Rows, targets, lambda: null, seed, run).Try(columns).Lambda;
        return Solve<T>(source, rows.Values.Rows, targets, columns, lambda, heldOut: null, warnings: [], run);
    }

    internal static RidgeModel Read(ModelReader model, Transform transform, ClassList? classes)
    {
        int targets = classes?.Count ?? 1;
        var slopes = new DenseMatrix<double>(targets, transform.Outputs, model.ReadArray<double>("weights", targets, transform.Outputs));
        return transform is FourierFeatures
            ? new(transform, classes, model.GetSection(TypeName).GetDouble("lambda"),
                new(slopes, model.ReadArray<double>("intercepts", targets)))
            : throw model.Damaged("its features are missing");
    }

    internal override void Write(ModelWriter model)
    {
        model.AddSection(TypeName, new() { ["lambda"] = Lambda });
        model.AddArray<double>("weights", _weights.Slopes.Values, _weights.Slopes.Rows, Dimensions);
        model.AddArray<double>("intercepts", _weights.Intercepts);
    }

    private protected override IEnumerable<Predictions> PredictReduced<T>(RowSource reduced, RunOptions run)
    {
        var slopes = PackedMatrix<double>.OfTranspose(_weights.Slopes);
        return EachBlock<T>(reduced, run, features =>
        {
            var scores = slopes.Product(features.In<T, double>(), run.Silent);
            for (int row = 0; row < scores.Rows; row++)
            {
                Elementwise.AddScaled(_weights.Intercepts, 1, scores.Row(row));
            }

            return Classes is null ? new(scores) : Predictions.OfGreatest(scores, Classes);
        });
    }

    private static RidgeModel Solve<T>(
        RowSource source, long rows, Targets targets, Transform features, double lambda, PredictionScore? heldOut, Diagnostic[] warnings,
        RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(features, targets.Classes, lambda, NormalEquations.Of<T>(features.Apply(source), targets, run).Solve(lambda, run))
        {
            TrainingRows = rows,
            HeldOut = heldOut,
            Diagnostics = warnings,
        };
}
