using System.Numerics;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>
/// A transform together with the preparation of its rows, which is what the command saves. New data that goes through a
/// model is treated exactly like the data that it was made for.
/// </summary>
public sealed class Model
{
    private const int InverseBlockValues = 1 << 21;

    /// <summary>Joins a transform to the preparation that feeds it. Without one, rows are only checked.</summary>
    public Model(Transform transform, Preparation? preparation = null)
    {
        ArgumentNullException.ThrowIfNull(transform);
        Transform = transform;
        Preparation = preparation ?? Preparation.None(transform.Inputs);
        ArgumentOutOfRangeException.ThrowIfNotEqual(Preparation.Outputs, transform.Inputs, nameof(preparation));
    }

    /// <summary>What happens to rows first.</summary>
    public Preparation Preparation { get; }

    /// <summary>What happens to the prepared rows.</summary>
    public Transform Transform { get; }

    /// <summary>The certificate that the transform earned on its prepared rows, if any.</summary>
    public Certificate? Certificate { get; init; }

    /// <summary>Whether a file starts as a model does. It may still be damaged.</summary>
    internal static bool IsModelFile(string path) => ModelReader.IsModel(path);

    /// <summary>Opens a saved model or transform.</summary>
    /// <exception cref="LowdimException">The file is not a model, is damaged, or is from a newer version.</exception>
    public static Model Load(string path)
    {
        using var file = ModelReader.Open(path);
        return Read(file);
    }

    /// <inheritdoc cref="Load(string)"/>
    public static Model Load(Stream stream)
    {
        using var file = ModelReader.Open(stream);
        return Read(file);
    }

    /// <summary>The description that a model file holds: its type and resolved settings.</summary>
    /// <exception cref="LowdimException">The file is not a model, is damaged, or is from a newer version.</exception>
    public static JsonObject Describe(string path)
    {
        using var file = ModelReader.Open(path);
        using var opened = (file.Type switch
        {
            NeighborIndex.TypeName => NeighborIndex.Open(path),
            DocumentIndex.TypeName => DocumentIndex.Open(path),
            CompressedRows.TypeName => CompressedRows.OpenVerified(path),
            _ => TrainedModel.IsType(file.Type) ? TrainedModel.Read(file) : (object)Read(file),
        }) as IDisposable;
        return file.Root.ToJson();
    }

    /// <summary>Saves the model. A failure leaves the file that was there.</summary>
    public void Save(string path) => ToWriter().Save(path);

    /// <summary>Writes the model to a stream, which stays open.</summary>
    public void Save(Stream stream) => ToWriter().Save(stream);

    /// <summary>The prepared and transformed rows of a source, computed as they are read.</summary>
    public RowSource Apply(RowSource rows) => Transform.Apply(Preparation.Apply(rows));

    /// <summary>Prepares and transforms rows.</summary>
    public DenseMatrix<T> Apply<T>(RowMatrix<T> rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Transform.Apply(Preparation.Apply(rows, run?.Silent), run);

    /// <summary>Inverts the transform and undoes the scaling. Columns that the preparation drops stay away.</summary>
    /// <exception cref="LowdimException">The width is wrong, or a step has no inverse.</exception>
    public DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Preparation.Invert(Transform.Invert(reduced, run));

    /// <summary>The same for rows that stream, block by block. Ids and labels pass through.</summary>
    public IEnumerable<RowBlock<T>> Invert<T>(RowSource reduced, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(reduced);
        int blockRows = Math.Clamp(InverseBlockValues / Transform.Inputs, 1, reduced.BlockRows);
        return reduced.Read<T>(blockRows, run).Select(block => block with { Values = Invert(block.Values, run?.Silent) });
    }

    /// <summary>The whole model as one formula: output = (input - mean) M.</summary>
    /// <exception cref="LowdimException">A step is not linear.</exception>
    public LinearForm ToLinearForm() => new(
        Transform,
        Preparation.Inputs,
        Preparation.ToAffine() ?? throw new LowdimException("The model scales by unit, log1p or idf, which the matrix cannot express."));

    private static Model Read(ModelReader file)
    {
        Transform transform = file.Type switch
        {
            Projection.TypeName => Projection.Read(file),
            Pca.TypeName => Pca.Read(file),
            KernelPca.TypeName => KernelPca.Read(file),
            FourierFeatures.TypeName => FourierFeatures.Read(file),
            Quantizer.TypeName or CompressedRows.TypeName => Quantizer.Read(file),
            var type when TrainedModel.IsType(type) =>
                throw new LowdimException($"{file.Name} holds a {type} model. Use it with 'predict'."),
            NeighborIndex.TypeName or DocumentIndex.TypeName =>
                throw new LowdimException($"{file.Name} holds an index. Use it with 'search'."),
            _ => throw new LowdimException($"{file.Name} holds a model of type '{file.Type}', which this Lowdim cannot apply."),
        };
        return new(transform, transform.ReadPreparation(file))
        {
            // That of a compressed file is about its refined rows, and not about its quantizer.
            Certificate = file.HasSection(Certificate.SectionName) && transform is not Quantizer
                ? Certificate.Read(file.GetSection(Certificate.SectionName))
                : null,
        };
    }

    private ModelWriter ToWriter()
    {
        var file = Transform.ToWriter();
        Preparation.Write(file);
        if (Certificate is not null)
        {
            file.AddSection(Certificate.SectionName, Certificate.ToJson());
        }

        return file;
    }
}
