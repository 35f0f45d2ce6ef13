using System.Numerics;

namespace Lowdim;

/// <summary>A trained model: a transform, and what was learnt from the rows that came out of it. It is immutable.</summary>
public abstract class Predictor
{
    /// <summary>The name of the value that holds a log-likelihood.</summary>
    internal const string LogLikelihoodName = "log_likelihood";

    private protected Predictor(Transform transform, ClassList? classes) => (Transform, ClassList) = (transform, classes);

    /// <summary>The width of the rows that it takes.</summary>
    public int Inputs => Transform.Inputs;

    /// <summary>The width of the rows that it learnt from.</summary>
    public int Dimensions => Transform.Outputs;

    /// <summary>The projection that rows go through first, if there is one.</summary>
    public Projection? Projection => Transform as Projection;

    /// <summary>The classes in order, as the training data first spelled them, or null if it is no classifier.</summary>
    public IReadOnlyList<string>? Classes => ClassList?.Names;

    /// <summary>What each column of <see cref="Predictions.Values"/> holds.</summary>
    public abstract IReadOnlyList<string> ValueNames { get; }

    /// <summary>What training found that the user should know. It is not saved.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; private protected init; } = [];

    internal Transform Transform { get; }

    internal ClassList? ClassList { get; }

    /// <summary>Where the training rows lie, for a model that has no other way to tell which rows are far from them.</summary>
    private protected TrainingRegion? Region { get; init; }

    internal abstract string ModelType { get; }

    /// <summary>Predicts for rows in memory.</summary>
    /// <exception cref="LowdimException">The width is wrong, or a value is NaN or infinite.</exception>
    public Predictions Predict<T>(RowMatrix<T> rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        return Predictions.Join([.. Predict<T>(rows.AsSource(), run)], ValueNames.Count);
    }

    /// <summary>Predicts block by block as the rows are read. Ids and labels pass through.</summary>
    /// <typeparam name="T">The precision in which rows are read and transformed.</typeparam>
    /// <exception cref="LowdimException">The width is wrong, or a value is NaN or infinite.</exception>
    public IEnumerable<Predictions> Predict<T>(RowSource rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var missing = MissingLabels.Of(rows);
        var watched = Region is null ? null : new WatchedSource(rows, Region);
        return PredictReduced<T>(Transform.Apply(watched ?? rows), run ?? RunOptions.Default)
            .Select(block => block with { MissingLabels = missing, FarRows = watched?.TakeFarRows() ?? block.FarRows });
    }

    /// <summary>Saves it as a model file, which the command can use. A failure leaves the file that was there.</summary>
    public void Save(string path) => ToWriter().Save(path);

    /// <summary>Writes the model file to a stream, which stays open.</summary>
    public void Save(Stream stream) => ToWriter().Save(stream);

    internal ModelWriter ToWriter()
    {
        var file = new ModelWriter(ModelType);
        Write(file);
        Transform.Write(file);
        ClassList?.Write(file);
        Region?.Write(file);
        return file;
    }

    /// <summary>Adds what was learnt; the transform and the classes are saved apart.</summary>
    internal abstract void Write(ModelWriter model);

    /// <summary>Predicts for each block by itself.</summary>
    private protected static IEnumerable<Predictions> EachBlock<T>(
        RowSource reduced, RunOptions run, Func<DenseMatrix<T>, Predictions> predict)
        where T : unmanaged, IFloatingPointIeee754<T> => EachStoredBlock<T>(reduced, run, rows => predict(rows.ToDense()));

    /// <summary>The same for a model that takes sparse rows as they are.</summary>
    private protected static IEnumerable<Predictions> EachStoredBlock<T>(
        RowSource reduced, RunOptions run, Func<RowMatrix<T>, Predictions> predict)
        where T : unmanaged, IFloatingPointIeee754<T> => reduced.Read<T>(int.MaxValue, run).Select(
            block => predict(block.Values) with { Ids = block.Ids?.ToArray(), TrueLabels = block.Labels?.ToArray() });

    private protected abstract IEnumerable<Predictions> PredictReduced<T>(RowSource reduced, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;
}
