using System.Numerics;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>The settings of a <see cref="KnnModel"/>. By default it projects to 256 columns, unless that costs accuracy.</summary>
public sealed record KnnOptions : ReductionOptions
{
    internal const int DefaultDimensions = 256;

    /// <summary>How many of the nearest rows vote. The default is 5.</summary>
    public int Neighbors { get; init; } = 5;

    /// <summary>How much the vote of each class counts.</summary>
    public ClassWeight ClassWeight { get; init; }
}

/// <summary>
/// A nearest-neighbour classifier on projected or whole rows, by exact search. All rows that are as near as the last
/// neighbour vote too, so repeated rows count alike wherever they stand. It predicts each class's share of the votes.
/// </summary>
public sealed class KnnModel : Predictor
{
    internal const string TypeName = "knn";

    // The projected rows, in the precision that they were given in.
    private readonly RowMatrix<float>? _floats;
    private readonly RowMatrix<double>? _doubles;
    private readonly int[] _classOfRow;
    private readonly SearchMetric _metric;

    private KnnModel(Transform transform, ClassList classes, int neighbors, SearchMetric metric, int[] classOfRow, object rows)
        : base(transform, classes) => (Neighbors, _metric, _classOfRow, _floats, _doubles) =
        (neighbors, metric, classOfRow, rows as RowMatrix<float>, rows as RowMatrix<double>);

    /// <summary>How many of the nearest rows vote, besides those tied with the last.</summary>
    public int Neighbors { get; }

    /// <summary>The number of stored rows.</summary>
    public long TrainingRows => _classOfRow.Length;

    /// <summary>The score of held-out rows among the rest of a sample, if there were rows enough. It is not saved.</summary>
    public PredictionScore? HeldOut { get; private init; }

    /// <inheritdoc cref="RidgeModel.Copies"/>
    public int Copies { get; private init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ValueNames => [.. ClassList!.NamesAfter("p_")];

    internal override string ModelType => TypeName;

    /// <summary>Projects labelled rows and keeps them. Wide rows are read up to three times, or loaded if they come once.</summary>
    /// <typeparam name="T">The precision in which rows are read, projected and kept.</typeparam>
    /// <exception cref="LowdimException">A setting is out of range, a value is not finite, or a row lacks its label.</exception>
    public static KnnModel Fit<T>(RowSource rows, KnnOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        (options, run) = (options ?? new(), run ?? RunOptions.Default);
        var labels = new TrainingLabels(MissingLabels.Of(rows));
        var first = KnnTuning<T>.TransformFor(rows, options, options.Dimensions ?? KnnOptions.DefaultDimensions);
        rows = first is Projection ? labels.Select(rows).Repeatable<T>(run.Silent) : labels.Select(rows);
        var reduced = first.Apply(rows).ReadAll<T>(run.Part(0, 0.4));
        var classes = reduced.Rows > 0 ? labels.ClassesOf(reduced.Labels).Weighted(options.ClassWeight) : throw labels.NothingLeft();
        if (options.Neighbors < 1 || options.Neighbors > reduced.Rows)
        {
            throw new LowdimException($"{Setting.Neighbors} must be from 1 to the {reduced.Rows} training rows, not {options.Neighbors}.");
        }

        var sample = HeldOutSplit<T>.Sample(first is Projection ? rows : reduced.AsSource(), reduced.Rows, options.Seed, run);
        var (metric, classOfRow) = (Vote.MetricFor(sample.Values, reduced.Values), classes.IndexOfEach(reduced.Labels!));
        var tuning = KnnTuning<T>.Of(sample, classes, options, metric, run.Silent);
        var choice = tuning?.Choose(first, reduced.Rows);
        var transform = choice?.Transform ?? first;
        var stored = transform == first ? reduced.Values : transform.Apply(rows).ReadAll<T>(run.Part(0.6, 0.4)).Values;
        var model = new KnnModel(transform, classes, options.Neighbors, metric, classOfRow, stored);
        return new(transform, classes, options.Neighbors, metric, classOfRow, stored)
        {
            HeldOut = choice?.Score,
            Copies = tuning?.Copies ?? 0,
            Region = TrainingRegion.Of(sample.Values, options.Seed, run),
            Diagnostics = [.. labels.Warnings, .. choice?.Warnings ?? [], .. NeglectedClasses.After(model, choice?.Score, sample, run)],
        };
    }

    /// <summary>The same for rows in memory, with their labels.</summary>
    public static KnnModel Fit<T>(RowBlock<T> rows, KnnOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    internal static KnnModel Read(ModelReader model, Transform transform, ClassList? classes)
    {
        var section = model.GetSection(TypeName);
        int count = section.GetInt32("rows", min: 1);
        int[] classOfRow = model.ReadArray<int>("row_classes", count);
        var metric = section.Has("metric") ? (SearchMetric)section.GetChoice("metric", MetricNames.All) : SearchMetric.L2;
        if (classes is null || !Array.TrueForAll(classOfRow, index => (uint)index < classes.Count))
        {
            throw model.Damaged("its rows have classes that it does not list");
        }

        string name = NameOfRows(transform, classes, metric);
        object rows = section.GetString("dtype") == Precision.NameOf<float>()
            ? ReadRows<float>(model, name, count, transform)
            : ReadRows<double>(model, name, count, transform);
        return new(transform, classes, section.GetInt32("neighbors", 1, count), metric, classOfRow, rows)
        {
            Region = TrainingRegion.Read(model, transform.Inputs),
        };
    }

    internal override void Write(ModelWriter model)
    {
        string type = _floats is null ? Precision.NameOf<double>() : Precision.NameOf<float>();
        var section = new JsonObject { ["neighbors"] = Neighbors, ["rows"] = TrainingRows, ["dtype"] = type };
        if (_metric != SearchMetric.L2)
        {
            section["metric"] = MetricNames.All[(int)_metric];
        }

        model.AddSection(TypeName, section);
        model.AddArray<int>("row_classes", _classOfRow);
        if (_floats is not null)
        {
            WriteRows(model, _floats);
        }
        else
        {
            WriteRows(model, _doubles!);
        }
    }

    private protected override IEnumerable<Predictions> PredictReduced<T>(RowSource reduced, RunOptions run) =>
        EachStoredBlock<T>(reduced, run, rows => _floats is not null && rows is RowMatrix<float> floats
            ? Vote.Among(_floats, _classOfRow, ClassList!, Neighbors, _metric, floats, run.Silent)
            : Vote.Among(
                _doubles ?? _floats!.Copy<double>(), _classOfRow, ClassList!, Neighbors, _metric, rows.Copy<double>(), run.Silent));

    // A release that knows only plain votes among dense rows must not find the rows of another kind of model.
    private static string NameOfRows(Transform transform, ClassList classes, SearchMetric metric) =>
        transform is IdentityTransform { KeepsSparse: true } || classes.IsBalanced || metric != SearchMetric.L2 ? "voters" : "rows";

    private static RowMatrix<T> ReadRows<T>(ModelReader model, string name, int count, Transform transform)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        try
        {
            return transform is IdentityTransform { KeepsSparse: true }
                ? new SparseMatrix<T>(
                    transform.Outputs, model.ReadArray<int>("voter_starts", count + 1), model.ReadArray<int>("voter_indices"),
                    model.ReadArray<T>(name))
                : new DenseMatrix<T>(count, transform.Outputs, model.ReadArray<T>(name, count, transform.Outputs));
        }
        catch (ArgumentException)
        {
            throw model.Damaged("its rows are not a sparse matrix");
        }
    }

    private void WriteRows<T>(ModelWriter model, RowMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        string name = NameOfRows(Transform, ClassList!, _metric);
        if (rows is SparseMatrix<T> sparse)
        {
            model.AddArray<int>("voter_starts", sparse.RowStarts.ToArray());
            model.AddArray("voter_indices", sparse.Indices);
            model.AddArray<T>(name, sparse.Values);
        }
        else
        {
            model.AddArray<T>(name, rows.ToDense().Values, rows.Rows, rows.Columns);
        }
    }
}
