using System.Globalization;
using System.Numerics;

namespace Lowdim;

/// <summary>
/// A mixture of Gaussians that is learnt on projected rows and lifted back (Dasgupta, 2000). Labelled rows give a classifier
/// with a mixture for each class. It predicts the probability of each Gaussian or class, and the log-likelihood.
/// </summary>
/// <example><code>
/// var model = MixtureModel.Fit&lt;float&gt;(rows.AsSource(), new(components: 20));
/// var centre = model.Components[0].Mean;
/// var assignments = model.Predict(rows);
/// </code></example>
public sealed class MixtureModel : Predictor
{
    internal const string TypeName = "gmm";

    private const double FloorShare = 1e-6;
    private const int BlockRows = 4096;

    private readonly Mixture[] _mixtures;
    private readonly IReadOnlyList<string> _answers;

    private MixtureModel(Transform transform, ClassList? classes, Mixture[] mixtures, MixtureComponent[] components)
        : base(transform, classes)
    {
        (_mixtures, Components) = (mixtures, components.AsReadOnly());
        _answers = classes?.Names ?? [.. Enumerable.Range(1, mixtures[0].Count).Select(i => i.ToString(CultureInfo.InvariantCulture))];
    }

    /// <summary>The Gaussians in the original space, class by class. It is empty if their means would pass 2^26 values.</summary>
    public IReadOnlyList<MixtureComponent> Components { get; }

    /// <summary>The number of Gaussians, in all classes together.</summary>
    public int GaussianCount => _mixtures.Sum(mixture => mixture.Count);

    /// <summary>The form of the covariances.</summary>
    public CovarianceKind Covariance => _mixtures[0].Gaussians.Kind;

    /// <summary>The likelihood and BIC of the training rows. It is not saved.</summary>
    public EmHistory? History { get; private init; }

    /// <summary>The shape in the original space. It is not saved.</summary>
    public MixtureShape? OriginalShape { get; private init; }

    /// <summary>The shape in the projected space. It is not saved.</summary>
    public MixtureShape? ProjectedShape { get; private init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ValueNames => [.. _answers.Select(answer => "p_" + answer), LogLikelihoodName];

    internal override string ModelType => TypeName;

    internal TrainingReach? Reach { get; private init; }

    /// <summary>Trains a model. It holds the projected rows, and reads the source again for its axes and to lift the parameters.</summary>
    /// <typeparam name="T">The precision in which rows are read and projected. EM itself runs in double.</typeparam>
    /// <exception cref="LowdimException">A setting is out of range, a value is not finite, or a row lacks its label.</exception>
    public static MixtureModel Fit<T>(RowSource rows, MixtureOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(options);
        run ??= RunOptions.Default;
        var labels = new TrainingLabels(MissingLabels.Of(rows));
        rows = (options.IgnoreLabels ? rows : labels.Select(rows)).Repeatable<T>(run.Silent);
        var (usual, reduced) = options.Reduce<T>(rows, labels, options.Check(rows.Columns), run.Part(0, 0.1));
        var classes = reduced.Labels is null || options.IgnoreLabels ? null : labels.ClassesOf(reduced.Labels);
        int[] classOfRow = classes?.IndexOfEach(reduced.Labels!) ?? new int[reduced.Values.Rows];
        int[][] members = RowGroups.Members(classOfRow, classes?.Count ?? 1);
        var (transform, points, scales, mixtures, history) = ProjectionChoice.Best<T, Mixture>(
            rows,
            (usual, reduced.Values),
            options,
            (map, mapped, share) => Train(map, mapped, members, options, share),
            fit => Likeliest(fit, classes, run.Silent).Zip(classOfRow).Count(pair => pair.First != pair.Second),
            fit => [.. Likeliest(fit, classes, run.Silent)],
            run.Part(0.1, 0.8));

        var assignments = mixtures.Zip(members, (mixture, own) => mixture.Assign(RowsOf(points, own), run.Silent));
        var lifting = new Lifting(members, [.. assignments], options.Covariance);
        var lifted = transform is not IdentityTransform && lifting.Fits(rows.Columns) ? lifting.Measure<T>(rows, run.Part(0.9, 0.1)) : null;
        bool tied = options.Covariance == CovarianceKind.Tied;
        var shape = MixtureShape.Of(lifting.Measure<double>(points.AsSource(), run.Silent), tied, run.Silent);
        var components = transform is IdentityTransform ? MixtureComponents.AsFitted(mixtures, classes)
            : lifted is null ? [] : MixtureComponents.Lifted(mixtures, classes, lifted);
        Diagnostic[] unlifted = components.Length > 0 ? []
            : [new("means-not-lifted", $"Means of {rows.Columns} columns would pass 2^26 values, so none are lifted.")];
        var reach = TrainingReach.Of(mixtures, points, scales, run);
        return new(transform, classes, mixtures, components)
        {
            History = history,
            Reach = reach,
            ProjectedShape = shape,
            OriginalShape = transform is IdentityTransform ? shape : lifted is null ? null : MixtureShape.Of(lifted, tied, run.Silent),
            Diagnostics = [.. labels.Warnings, .. EmRun.WarningsOf(mixtures, history, options.Components), .. reach.Warnings, .. unlifted],
        };
    }

    /// <summary>The same for rows in memory, with their labels.</summary>
    public static MixtureModel Fit<T>(RowBlock<T> rows, MixtureOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    /// <summary>The same for rows in memory.</summary>
    public static MixtureModel Fit<T>(RowMatrix<T> rows, MixtureOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    internal static MixtureModel Read(ModelReader model, Transform transform, ClassList? classes)
    {
        var section = model.GetSection(TypeName);
        var kind = section.GetChoice<CovarianceKind>("covariance");
        Mixture[] mixtures =
            [.. Enumerable.Range(0, classes?.Count ?? 1).Select(i => Mixture.Read(model, PrefixOf(i), kind, transform.Outputs))];
        var components = section.GetBoolean("lifted") ? MixtureComponents.Read(model, mixtures, classes, transform.Inputs) : [];
        return new(transform, classes, mixtures, components) { Reach = TrainingReach.Read(model, mixtures) };
    }

    internal override void Write(ModelWriter model)
    {
        model.AddSection(TypeName, new()
        {
            ["components"] = GaussianCount,
            ["covariance"] = Choices.NameOf(Covariance),
            ["lifted"] = Components.Count > 0,
        });
        for (int i = 0; i < _mixtures.Length; i++)
        {
            _mixtures[i].Write(model, PrefixOf(i));
        }

        Reach?.Write(model);
        if (Components.Count > 0)
        {
            MixtureComponents.Write(model, Components);
        }
    }

    private protected override IEnumerable<Predictions> PredictReduced<T>(RowSource reduced, RunOptions run) =>
        EachBlock<T>(reduced, run, block => PredictBlock(block.In<T, double>(), run.Silent));

    private static string PrefixOf(int mixture) => $"projected{mixture}_";

    private static DenseMatrix<double> RowsOf(DenseMatrix<double> rows, int[] own) =>
        own.Length == rows.Rows ? rows : rows.Gather(own).ToDense();

    private static EmFit<Mixture> Train(Transform transform, DenseMatrix<double> rows, int[][] members, EmOptions options, RunOptions run)
    {
        var scales = options.ScalesOf(rows, transform, run);
        var floor = VarianceFloor.For(scales, options.VarianceFloor, FloorShare);
        var (mixtures, history) =
            EmRun.ForEachClass(members, run, (own, share) => Mixture.Fit(RowsOf(rows, own), options, scales, floor, share));
        return new(transform, rows, scales, mixtures, history);
    }

    /// <summary>The class of each training row, or its Gaussian if there are no classes.</summary>
    private static IEnumerable<int> Likeliest(EmFit<Mixture> fit, ClassList? classes, RunOptions run) =>
        fit.Rows.AsSource().Read<double>(BlockRows, run)
            .SelectMany(block => EmRun.Likeliest(Weigh(fit.Models, classes, block.Values.ToDense(), run)));

    private static DenseMatrix<double> Weigh(Mixture[] mixtures, ClassList? classes, DenseMatrix<double> rows, RunOptions run)
    {
        if (classes is null)
        {
            return mixtures[0].Assign(rows, run);
        }

        var values = new DenseMatrix<double>(rows.Rows, mixtures.Length + 1);
        for (int i = 0; i < mixtures.Length; i++)
        {
            var assigned = mixtures[i].Assign(rows, run);
            for (int row = 0; row < rows.Rows; row++)
            {
                values[row, i] = assigned.Row(row)[^1];
            }
        }

        classes.ApplyBayes(values);
        return values;
    }

    private Predictions PredictBlock(DenseMatrix<double> rows, RunOptions run) =>
        Predictions.OfGreatest(Weigh(_mixtures, ClassList, rows, run), _answers) with { FarRows = Reach?.CountFar(rows, run) ?? 0 };
}
