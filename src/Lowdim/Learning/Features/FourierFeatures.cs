using System.Numerics;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Random Fourier features (Rahimi and Recht, 2007): rows whose dot products estimate a kernel without bias, with an error
/// that falls as 1 / sqrt(D). For frequencies W, a row x gives sqrt(2 / D) times cos(W x), then sin(W x).
/// </summary>
/// <example><code>
/// var sample = KernelSample.Draw&lt;float&gt;(rows.AsSource());
/// var features = FourierFeatures.Create(rows.Columns, outputs: 4096, sample.MedianGamma());
/// var lifted = features.Apply(rows);
/// </code></example>
public sealed class FourierFeatures : Transform
{
    internal const string TypeName = "features";

    private readonly int _pairs;
    private readonly Lazy<Frequencies<float>> _floats;
    private readonly Lazy<Frequencies<double>> _doubles;

    private FourierFeatures(int inputs, int outputs, double gamma, FourierOptions options)
        : base(inputs, outputs)
    {
        (Gamma, Options, _pairs) = (gamma, options, options.Paired ? outputs / 2 : 0);
        (_floats, _doubles) = (new(NewFrequencies<float>), new(NewFrequencies<double>));
    }

    /// <summary>How fast the kernel falls with distance.</summary>
    public double Gamma { get; }

    /// <summary>The kernel, the form and the seed.</summary>
    public FourierOptions Options { get; }

    internal override string ModelType => TypeName;

    private int FrequencyCount => Outputs - _pairs;

    /// <summary>Creates the map. <see cref="KernelSample.MedianGamma"/> gives a gamma that suits the data.</summary>
    /// <exception cref="LowdimException">A width or gamma is out of range, or the kernel has no structured form.</exception>
    public static FourierFeatures Create(int inputs, int outputs, double gamma, FourierOptions? options = null) =>
        FindFault(inputs, outputs, gamma, options ??= new()) is { } fault
            ? throw new LowdimException(fault)
            : new(inputs, outputs, gamma, options);

    /// <summary>Opens features that <see cref="Transform.Save(string)"/> or the command saved.</summary>
    /// <exception cref="LowdimException">The file is damaged, holds another model, or also scales its rows.</exception>
    public static FourierFeatures Load(string path) => LoadAlone(path, TypeName, Read);

    /// <inheritdoc/>
    public override DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null) =>
        throw new LowdimException("Fourier features repeat with every turn of their angles, so they have no inverse.");

    /// <inheritdoc/>
    public override DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null) =>
        throw new LowdimException("Fourier features are not linear, so no matrix can express them.");

    internal static FourierFeatures Read(ModelReader model) => Read(model.GetSection(TypeName));

    internal static FourierFeatures Read(ModelSection section)
    {
        var options = new FourierOptions
        {
            Kernel = section.GetChoice<KernelKind>("kernel"),
            Structured = section.GetBoolean("structured"),
            Paired = section.GetBoolean("paired"),
            Seed = section.GetUInt64("seed"),
        };
        var (inputs, outputs, gamma) = (section.GetInt32("inputs"), section.GetInt32("outputs"), section.GetDouble("gamma"));
        return FindFault(inputs, outputs, gamma, options) is { } fault
            ? throw section.Damaged("kernel", $"has impossible settings ({fault.TrimEnd('.')})")
            : new(inputs, outputs, gamma, options);
    }

    internal override void Write(ModelWriter model) => model.AddSection(TypeName, ToJson());

    internal JsonObject ToJson() => new()
    {
        ["kernel"] = Choices.NameOf(Options.Kernel),
        ["gamma"] = Gamma,
        ["inputs"] = Inputs,
        ["outputs"] = Outputs,
        ["structured"] = Options.Structured,
        ["paired"] = Options.Paired,
        ["seed"] = Options.Seed,
    };

    internal override int EfficientRows<T>(RunOptions run) => Frequencies<T>().RangeRows * run.Threads;

    // The angles of a range of rows never leave the cache: they become features as soon as they are made.
    internal override void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run)
    {
        var frequencies = Frequencies<T>();
        frequencies.Prepare(rows is SparseMatrix<T>, run.Silent);
        int multiple = Math.Min(frequencies.RangeRows, Gemm<T>.TileRows);
        Work.ForRanges(rows.Rows, frequencies.RangeRows, multiple, run, (first, count) =>
        {
            using var angles = new Scratch<T>((count + 1) * FrequencyCount);
            var spare = angles.Span[(count * FrequencyCount)..];
            frequencies.Multiply(rows.Slice(first, count), angles.Span[..(count * FrequencyCount)]);
            for (int row = 0; row < count; row++)
            {
                var own = angles.Span.Slice(row * FrequencyCount, FrequencyCount);
                if (!Shape(own, frequencies.Factor, destination.Row(first + row), spare))
                {
                    Finite.Require(rows.Slice(first, row + 1), destination.Slice(first, row + 1), firstRow + first, checkInput: true);
                }
            }
        });
    }

    private static string? FindFault(int inputs, int outputs, double gamma, FourierOptions options) =>
        inputs < 1 ? $"Fourier features need at least one input column, not {inputs}."
        : outputs is < 1 or > MapSpec.MaxOutputs ? $"The number of features must be from 1 to {MapSpec.MaxOutputs}, not {outputs}."
        : !(gamma > 0 && double.IsFinite(gamma)) ? FormattableString.Invariant($"Gamma must be above 0, not {gamma}.")
        : !options.Structured ? null
        : options.Kernel != KernelKind.Gaussian ? "Only the gaussian kernel has a structured form."
        : inputs > RotatedFrequencies<float>.MaxInputs
            ? $"The structured form rotates whole rows and takes up to {RotatedFrequencies<float>.MaxInputs} columns, not {inputs}."
        : null;

    // A frequency without a pair gives cos + sin. The product of two such is cos(a - b) + sin(a + b), and the sine averages 0.
    private bool Shape<T>(ReadOnlySpan<T> angles, T factor, Span<T> features, Span<T> spare)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool finite = Sinusoids.Fill(angles[.._pairs], factor, T.CreateTruncating(Math.Sqrt(2.0 / Outputs)), features, features[_pairs..]);
        if (_pairs < angles.Length)
        {
            var single = features[(2 * _pairs)..];
            finite &= Sinusoids.Fill(angles[_pairs..], factor, T.CreateTruncating(Math.Sqrt(1.0 / Outputs)), single, spare);
            Elementwise.AddScaled(spare[..single.Length], T.One, single);
        }

        return finite;
    }

    private Frequencies<T> Frequencies<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (Frequencies<T>)(typeof(T) == typeof(float) ? _floats.Value : (object)_doubles.Value);

    private Frequencies<T> NewFrequencies<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => Options.Structured
        ? new RotatedFrequencies<T>(Inputs, FrequencyCount, Gamma, Options.Seed)
        : new DenseFrequencies<T>(Inputs, FrequencyCount, Gamma, Options);
}
