using System.Numerics;

namespace Lowdim;

/// <summary>
/// A predictor together with the preparation of its rows, which is what <c>lowdim train</c> saves. New data is treated
/// exactly like the training data.
/// </summary>
public sealed class TrainedModel
{
    private static readonly Dictionary<string, Func<ModelReader, Transform, ClassList?, Predictor>> Readers = new()
    {
        [RidgeModel.TypeName] = RidgeModel.Read,
        [MixtureModel.TypeName] = MixtureModel.Read,
        [HiddenMarkovModel.TypeName] = HiddenMarkovModel.Read,
        [KnnModel.TypeName] = KnnModel.Read,
    };

    /// <summary>Joins a predictor to the preparation that feeds it. Without one, rows are only checked.</summary>
    public TrainedModel(Predictor predictor, Preparation? preparation = null)
    {
        ArgumentNullException.ThrowIfNull(predictor);
        Predictor = predictor;
        Preparation = preparation ?? Preparation.None(predictor.Inputs);
        ArgumentOutOfRangeException.ThrowIfNotEqual(Preparation.Outputs, predictor.Inputs, nameof(preparation));
    }

    /// <summary>What happens to rows first.</summary>
    public Preparation Preparation { get; }

    /// <summary>What predicts from the prepared rows.</summary>
    public Predictor Predictor { get; }

    /// <summary>Opens a saved model.</summary>
    /// <exception cref="LowdimException">The file is not a trained model, is damaged, or is from a newer version.</exception>
    public static TrainedModel Load(string path)
    {
        using var file = ModelReader.Open(path);
        return Read(file);
    }

    /// <inheritdoc cref="Load(string)"/>
    public static TrainedModel Load(Stream stream)
    {
        using var file = ModelReader.Open(stream);
        return Read(file);
    }

    /// <summary>Saves the model. A failure leaves the file that was there.</summary>
    public void Save(string path) => ToWriter().Save(path);

    /// <summary>Writes the model to a stream, which stays open.</summary>
    public void Save(Stream stream) => ToWriter().Save(stream);

    /// <summary>Prepares the rows of a source and predicts, block by block.</summary>
    /// <typeparam name="T">The precision in which rows are read and transformed.</typeparam>
    public IEnumerable<Predictions> Predict<T>(RowSource rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Predictor.Predict<T>(Preparation.Apply(rows), run);

    /// <summary>Prepares rows in memory and predicts.</summary>
    public Predictions Predict<T>(RowMatrix<T> rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Predictor.Predict(Preparation.Apply(rows, run?.Silent), run);

    internal static bool IsType(string type) => Readers.ContainsKey(type);

    internal static TrainedModel Read(ModelReader file)
    {
        var read = Readers.GetValueOrDefault(file.Type)
            ?? throw new LowdimException($"{file.Name} holds a {file.Type} model, which does not predict. Only trained models do.");
        Transform transform = file.HasSection(FourierFeatures.TypeName) ? FourierFeatures.Read(file)
            : file.HasSection(PrincipalAxes.TypeName) ? PrincipalAxes.Read(file)
            : file.HasSection(Projection.TypeName) ? Projection.Read(file)
            : IdentityTransform.Read(file);
        return new(read(file, transform, ClassList.Read(file)), transform.ReadPreparation(file));
    }

    private ModelWriter ToWriter()
    {
        var file = Predictor.ToWriter();
        Preparation.Write(file);
        return file;
    }
}
