using System.Numerics;

namespace Lowdim;

/// <summary>The settings of a <see cref="KnnModel"/>. By default it projects to 256 columns.</summary>
public sealed record KnnOptions : ReductionOptions
{
    /// <summary>How many of the nearest rows vote. The default is 5.</summary>
    public int Neighbors { get; init; } = 5;
}

/// <summary>
/// A nearest-neighbour classifier on projected rows, by exact Euclidean distance. All rows that are as near as the last
/// neighbour vote too, so repeated rows count alike wherever they stand. It predicts each class's share of the votes.
/// </summary>
public sealed class KnnModel : Predictor
{
    internal const string TypeName = "knn";

    private const int DefaultDimensions = 256;

    // The projected rows, in the precision that they were given in.
    private readonly DenseMatrix<float>? _floats;
    private readonly DenseMatrix<double>? _doubles;
    private readonly int[] _classOfRow;

    private KnnModel(Transform transform, ClassList classes, int neighbors, int[] classOfRow, object rows)
        : base(transform, classes) =>
        (Neighbors, _classOfRow, _floats, _doubles) = (neighbors, classOfRow, rows as DenseMatrix<float>, rows as DenseMatrix<double>);

    /// <summary>How many of the nearest rows vote, besides those tied with the last.</summary>
    public int Neighbors { get; }

    /// <summary>The number of stored rows.</summary>
    public long TrainingRows => _classOfRow.Length;

    /// <inheritdoc/>
    public override IReadOnlyList<string> ValueNames => [.. ClassList!.NamesAfter("p_")];

    internal override string ModelType => TypeName;

    /// <summary>Projects labelled rows and keeps them.</summary>
    /// <typeparam name="T">The precision in which rows are read, projected and kept.</typeparam>
    /// <exception cref="LowdimException">A setting is out of range, a value is not finite, or a row lacks its label.</exception>
    public static KnnModel Fit<T>(RowSource rows, KnnOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        options ??= new();
        var labels = new TrainingLabels(MissingLabels.Of(rows));
        var (transform, reduced) = options.Reduce<T>(labels.Select(rows), labels, DefaultDimensions, run ?? RunOptions.Default);
        var classes = labels.ClassesOf(reduced.Labels);
        int[] classOfRow = classes.IndexOfEach(reduced.Labels!);
        return options.Neighbors >= 1 && options.Neighbors <= reduced.Values.Rows
            ? new(transform, classes, options.Neighbors, classOfRow, reduced.Values) { Diagnostics = labels.Warnings }
            : throw new LowdimException(
                $"{Setting.Neighbors} must be from 1 to the {reduced.Values.Rows} training rows, not {options.Neighbors}.");
    }

    /// <summary>The same for rows in memory, with their labels.</summary>
    public static KnnModel Fit<T>(RowBlock<T> rows, KnnOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    internal static KnnModel Read(ModelReader model, Transform transform, ClassList? classes)
    {
        var section = model.GetSection(TypeName);
        int count = section.GetInt32("rows", min: 1);
        int[] classOfRow = model.ReadArray<int>("row_classes", count);
        DenseMatrix<T> Stored<T>()
            where T : unmanaged, IFloatingPointIeee754<T> =>
            new(count, transform.Outputs, model.ReadArray<T>("rows", count, transform.Outputs));
        object rows = section.GetString("dtype") == Precision.NameOf<float>() ? Stored<float>() : Stored<double>();
        return classes is not null && Array.TrueForAll(classOfRow, index => (uint)index < classes.Count)
            ? new(transform, classes, section.GetInt32("neighbors", 1, count), classOfRow, rows)
            : throw model.Damaged("its rows have classes that it does not list");
    }

    internal override void Write(ModelWriter model)
    {
        string type = _floats is null ? Precision.NameOf<double>() : Precision.NameOf<float>();
        model.AddSection(TypeName, new() { ["neighbors"] = Neighbors, ["rows"] = TrainingRows, ["dtype"] = type });
        model.AddArray<int>("row_classes", _classOfRow);
        if (_floats is not null)
        {
            model.AddArray<float>("rows", _floats.Values, TrainingRows, Dimensions);
        }
        else
        {
            model.AddArray<double>("rows", _doubles!.Values, TrainingRows, Dimensions);
        }
    }

    private protected override IEnumerable<Predictions> PredictReduced<T>(RowSource reduced, RunOptions run) =>
        EachBlock<T>(reduced, run, rows => _floats is not null && rows is DenseMatrix<float> floats
            ? Vote.Among(_floats, _classOfRow, ClassList!, Neighbors, floats, run.Silent)
            : Vote.Among(_doubles ?? _floats!.Copy<double>(), _classOfRow, ClassList!, Neighbors, rows.In<T, double>(), run.Silent));
}
