using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// A random linear map from d columns to k. The kind, the widths and the seed determine it on every platform and in every
/// version, whatever the rows, so data projected at different times can be compared.
/// </summary>
/// <example><code>
/// var map = Projection.Create(ProjectionKind.Hadamard, inputs: 1536, outputs: 256, seed: 42);
/// map.Apply(embedding, destination);
/// var reduced = map.Apply(matrix);
/// </code></example>
public sealed class Projection : Transform
{
    internal const string TypeName = "projection";

    private readonly MapSpec _spec;
    private readonly Lazy<LinearMap<float>> _floatMap;
    private readonly Lazy<LinearMap<double>> _doubleMap;
    private Preimage? _preimage;

    private Projection(MapSpec spec)
        : base(spec.Inputs, spec.Outputs)
    {
        _spec = spec;
        _floatMap = new(spec.CreateMap<float>);
        _doubleMap = new(spec.CreateMap<double>);
    }

    /// <summary>The kind of map.</summary>
    public ProjectionKind Kind => _spec.Kind;

    /// <summary>The seed that the map comes from.</summary>
    public ulong Seed => _spec.Seed;

    /// <summary>The share of entries that are not zero, if the kind is <see cref="ProjectionKind.VerySparse"/>.</summary>
    public double? Density => _spec.Density;

    /// <summary>The outputs that each column adds to, if the kind is <see cref="ProjectionKind.Sparse"/>.</summary>
    public int? Nonzeros => _spec.Nonzeros;

    internal override string ModelType => TypeName;

    /// <summary>Creates a map. This costs nothing: entries are made when they are first needed.</summary>
    /// <exception cref="LowdimException">The kind does not allow these widths or options.</exception>
    public static Projection Create(
        ProjectionKind kind, int inputs, int outputs, ulong seed = 0, ProjectionOptions? options = null) =>
        new(MapSpec.Resolve(kind, inputs, outputs, seed, options ?? new()));

    /// <summary>Opens a projection that <see cref="Transform.Save(string)"/> or the command saved.</summary>
    /// <exception cref="LowdimException">The file is damaged, holds another model, or also scales its rows.</exception>
    public static Projection Load(string path) => LoadAlone(path, TypeName, Read);

    /// <summary>
    /// Projects one vector on the calling thread, to the same bytes as it gets in a batch. After the first call it
    /// allocates nothing.
    /// </summary>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or a result overflows.</exception>
    public void Apply<T>(ReadOnlySpan<T> vector, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RequireWidth(vector.Length, Inputs, "takes");
        RequireDestination(vector, destination);
        Map<T>().ApplyRows(new Strided<T>(vector, 1, Inputs), destination);
        Finite.Require<T>(vector, default, destination);
    }

    /// <summary>Projects one sparse vector, given as rising 0-based columns and their values, without allocating.</summary>
    /// <exception cref="LowdimException">A value is NaN or infinite, or a result overflows.</exception>
    public void Apply<T>(ReadOnlySpan<int> indices, ReadOnlySpan<T> values, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, indices.Length);
        if (SparseMatrix<T>.FindBadIndex(indices, Inputs) is int index)
        {
            throw new ArgumentException($"Indices must rise from 0 to below {Inputs}, and {index} does not.", nameof(indices));
        }

        RequireDestination(values, destination);
        Map<T>().ApplySparse(indices, values, destination);
        Finite.Require<T>(values, indices, destination);
    }

    /// <inheritdoc/>
    public override DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(reduced);
        RequireWidth(reduced.Columns, Outputs, "gives");
        run ??= RunOptions.Default;
        var rows = new DenseMatrix<double>(reduced.Rows, Inputs);
        (_preimage ??= new(Map<double>(), run.Silent)).Find(reduced.ToDense().Copy<double>(), rows, run);
        var result = rows as DenseMatrix<T> ?? rows.Copy<T>();
        Finite.Require(reduced, result, 0, checkInput: true);
        return result;
    }

    /// <inheritdoc/>
    public override DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Inputs - firstRow);
        var rows = new DenseMatrix<T>(count, Outputs);
        Map<T>().CopyRows(firstRow, rows, run ?? RunOptions.Default);
        return rows;
    }

    internal static Projection Read(ModelReader model) => new(MapSpec.Read(model.GetSection(TypeName)));

    internal override void Write(ModelWriter model) => model.AddSection(TypeName, _spec.ToJson());

    internal override int EfficientRows<T>(RunOptions run) => (int)Math.Min((long)Map<T>().RangeRows * run.Threads, 1 << 16);

    internal override void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run)
    {
        var map = Map<T>();

        // NaN and infinity reach the result, which is far smaller than the input, unless the map can pass a column by.
        bool checkInput = Kind is ProjectionKind.Sample or ProjectionKind.VerySparse or ProjectionKind.Achlioptas;
        map.Apply(rows, destination, run, (first, count) =>
            Finite.Require(rows.Slice(first, count), destination.Slice(first, count), firstRow + first, checkInput));
    }

    private void RequireDestination<T>(ReadOnlySpan<T> source, Span<T> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Length, Outputs);
        RequireApart(source, destination);
    }

    private LinearMap<T> Map<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Precision.Require<T>();
        return (LinearMap<T>)(typeof(T) == typeof(float) ? _floatMap.Value : (object)_doubleMap.Value);
    }
}
