using System.Numerics;

namespace Lowdim;

/// <summary>A fixed function from rows of one width to dense rows of another. It is immutable and safe on many threads.</summary>
public abstract class Transform
{
    internal const string EmbeddedName = "transform";

    private protected Transform(int inputs, int outputs)
    {
        Inputs = inputs;
        Outputs = outputs;
    }

    /// <summary>The width of the rows that go in, d.</summary>
    public int Inputs { get; }

    /// <summary>The width of the rows that come out, k.</summary>
    public int Outputs { get; }

    /// <summary>What a linear transform subtracts from each row before its matrix applies, or null if nothing.</summary>
    public virtual IReadOnlyList<double>? Mean => null;

    /// <summary>The type that a model file gives for this transform.</summary>
    internal abstract string ModelType { get; }

    /// <summary>Transforms dense or sparse rows. The bytes of a result depend on its row alone.</summary>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or a result overflows.</exception>
    public DenseMatrix<T> Apply<T>(RowMatrix<T> rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireWidth(rows.Columns, Inputs, "takes");
        var result = DenseMatrix<T>.Uninitialized(rows.Rows, Outputs);
        Apply(rows, result, run);
        return result;
    }

    /// <summary>Transforms rows into <paramref name="destination"/>, which must not share memory with them.</summary>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or a result overflows.</exception>
    public void Apply<T>(RowMatrix<T> rows, DenseMatrix<T> destination, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(destination);
        RequireWidth(rows.Columns, Inputs, "takes");
        if (destination.Rows != rows.Rows || destination.Columns != Outputs)
        {
            throw new ArgumentException(
                $"The destination is {destination.Rows} x {destination.Columns}, not {rows.Rows} x {Outputs}.",
                nameof(destination));
        }

        RequireApart<T>(rows.Stored(), destination.Values.Span);
        ApplyBlock(rows, destination, 0, run ?? RunOptions.Default);
    }

    /// <summary>The transformed rows of a source, computed block by block as they are read. Ids and labels pass through.</summary>
    /// <exception cref="LowdimException">The source has the wrong width.</exception>
    public RowSource Apply(RowSource rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireWidth(rows.Columns, Inputs, "takes");
        return ApplySource(rows);
    }

    /// <summary>For each reduced row, the shortest row that gives it, or that comes closest if none does.</summary>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or there is no inverse.</exception>
    public abstract DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Rows of the explicit d x k matrix M, for which output = (input - <see cref="Mean"/>) M.</summary>
    /// <exception cref="LowdimException">The transform is not linear.</exception>
    public abstract DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>The explicit d x k matrix M, for which output = (input - <see cref="Mean"/>) M.</summary>
    /// <exception cref="LowdimException">The transform is not linear, or the matrix has over 2^31 entries.</exception>
    public DenseMatrix<T> ToMatrix<T>(RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => GetMatrixRows<T>(0, Inputs, run);

    /// <summary>Saves the transform as a model file, which the command can apply. A failure leaves the file that was there.</summary>
    public void Save(string path) => ToWriter().Save(path);

    /// <summary>Writes the model file to a stream, which stays open.</summary>
    public void Save(Stream stream) => ToWriter().Save(stream);

    /// <summary>Puts the transform's whole model file inside another, as the array <see cref="EmbeddedName"/>.</summary>
    internal void Embed(ModelWriter outer)
    {
        using var bytes = new MemoryStream();
        Save(bytes);
        outer.AddArray<byte>(EmbeddedName, bytes.ToArray());
    }

    internal ModelWriter ToWriter()
    {
        var file = new ModelWriter(ModelType);
        Write(file);
        return file;
    }

    /// <summary>The preparation that a file holds beside this transform, if any.</summary>
    internal Preparation? ReadPreparation(ModelReader file) =>
        !file.HasSection(Preparation.Section) ? null
        : Preparation.Read(file) is var preparation && preparation.Outputs == Inputs ? preparation
        : throw file.Damaged("its preparation and its transform differ in width");

    /// <summary>Transforms rows of the right shape. <paramref name="firstRow"/> counts the rows before them, for messages.</summary>
    internal abstract void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Transforms a source of the right width. A transform may know a quicker way for some sources.</summary>
    internal virtual RowSource ApplySource(RowSource rows) => new TransformedSource(rows, this);

    /// <summary>How many dense rows a block should have for the work on it to be efficient, memory allowing.</summary>
    internal abstract int EfficientRows<T>(RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;

    internal abstract void Write(ModelWriter model);

    /// <summary>Loads a transform by itself, unless that would lose a preparation which changes the rows.</summary>
    private protected static TTransform LoadAlone<TTransform>(string path, string type, Func<ModelReader, TTransform> read)
        where TTransform : Transform
    {
        using var file = ModelReader.Open(path);
        var transform = file.Type == type ? read(file) : throw new LowdimException($"{path} holds a {file.Type} model, not a {type}.");
        return transform.ReadPreparation(file) is { ChangesValues: true } or { MissingValues.Count: > 0 }
            ? throw new LowdimException($"{path} prepares rows before its {type}. Open it with Model.Load, which does both.")
            : transform;
    }

    private protected static void RequireWidth(int columns, int expected, string verb)
    {
        if (columns != expected)
        {
            throw new LowdimException($"The rows have {columns} columns, but the model {verb} {expected}.");
        }
    }

    private protected static void RequireApart<T>(ReadOnlySpan<T> source, ReadOnlySpan<T> destination)
    {
        if (source.Overlaps(destination))
        {
            throw new ArgumentException("The destination shares memory with the input.", nameof(destination));
        }
    }
}
