using System.Numerics;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Principal component analysis, or without centring the truncated SVD: scores = (row - mean) V. The entry of greatest magnitude in
/// each component is positive; of entries within 0.1% of it, the first decides.
/// </summary>
/// <example><code>
/// var pca = Pca.Fit(rows, new() { Components = 50 });
/// var scores = pca.Apply(rows);
/// </code></example>
public sealed partial class Pca : Transform
{
    internal const string TypeName = "pca";

    private readonly Spectrum _spectrum;
    private readonly Scorer _scorer;
    private readonly double[]? _mean;
    private readonly double[] _scales;

    private Pca(Spectrum spectrum, double[]? mean, bool whiten, Projection? sketch)
        : base(sketch?.Inputs ?? spectrum.Axes.Inputs, spectrum.SingularValues.Length)
    {
        (_spectrum, _mean, IsWhitened, Sketch) = (spectrum, mean, whiten, sketch);
        double spread = IsCentered ? Math.Sqrt(Degrees) : 1;
        _scales = [.. spectrum.SingularValues.Select((value, j) => !whiten ? 1 : spectrum.IsNoise[j] ? 0 : spread / value)];
        _scorer = new(spectrum.Axes, mean, _scales, sketch);
    }

    /// <summary>The mean of each column, or null if the rows are not centred.</summary>
    public override IReadOnlyList<double>? Mean => _mean?.AsReadOnly();

    /// <summary>Whether the mean is subtracted.</summary>
    public bool IsCentered => _mean is not null;

    /// <summary>Whether the scores are divided by their spread. Those past the <see cref="Rank"/> are then zero.</summary>
    public bool IsWhitened { get; }

    /// <summary>The projection that came first, if any. The figures here are then those of the projected rows.</summary>
    public Projection? Sketch { get; }

    /// <summary>The number of rows that were decomposed.</summary>
    public long TrainingRows => _spectrum.Rows;

    /// <summary>The singular values, from the greatest down.</summary>
    public IReadOnlyList<double> SingularValues => _spectrum.SingularValues.AsReadOnly();

    /// <summary>The square of each singular value over n - 1.</summary>
    public IReadOnlyList<double> ExplainedVariance => field ??= [.. SingularValues.Select(value => value * value / Degrees)];

    /// <summary>The share of <see cref="TotalVariance"/> that each component explains.</summary>
    public IReadOnlyList<double> ExplainedVarianceRatio =>
        field ??= [.. ExplainedVariance.Select(variance => variance == 0 ? 0 : Math.Min(1, variance / TotalVariance))];

    /// <summary>The sum of the squares of all values, less the mean if it is subtracted, over n - 1.</summary>
    public double TotalVariance => _spectrum.SquaredNorm / Degrees;

    /// <summary>How many of the components stand above the rounding of the data and of the solver.</summary>
    public int Rank => _spectrum.IsNoise.Count(isNoise => !isNoise);

    /// <summary>The solver that ran.</summary>
    public PcaSolver Solver => _spectrum.Solver;

    /// <summary>The steps that <see cref="PcaSolver.Randomized"/> took, or 0.</summary>
    public int Iterations => _spectrum.Iterations;

    /// <summary>
    /// The greatest |A^T A v - s^2 v| / s^2 over the components, or the rounding error if that is estimated to be more. A true
    /// singular value lies within about half this share of each s.
    /// </summary>
    public double Residual => _spectrum.Residual;

    /// <summary>Whether the <see cref="Residual"/> is within the tolerance.</summary>
    public bool Converged => _spectrum.Converged;

    /// <summary>What fitting found that the user should know. It is not saved.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => _spectrum.Diagnostics;

    internal override string ModelType => TypeName;

    internal Axes Axes => _spectrum.Axes;

    private long Degrees => Math.Max(1, TrainingRows - 1);

    /// <summary>Opens a decomposition that <see cref="Transform.Save(string)"/> or the command saved.</summary>
    /// <exception cref="LowdimException">The file is damaged, holds another model, or also scales its rows.</exception>
    public static Pca Load(string path) => LoadAlone(path, TypeName, Read);

    /// <summary>
    /// The k x d components, one a row, without whitening. They are orthonormal, unless they come from a <see cref="Sketch"/>.
    /// </summary>
    public DenseMatrix<T> GetComponents<T>(RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Loadings<T>(0, Inputs, run ?? RunOptions.Default).Transpose();

    /// <summary>For each row of scores, the row nearest to the mean that gives them.</summary>
    /// <exception cref="LowdimException">The width is wrong, or a value is NaN or infinite.</exception>
    public override DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(reduced);
        RequireWidth(reduced.Columns, Outputs, "gives");
        run ??= RunOptions.Default;
        var scores = reduced.ToDense().Copy<T>().ScaleColumns([.. _scales.Select(scale => T.CreateTruncating(scale == 0 ? 0 : 1 / scale))]);
        var rows = Axes.In<T>().TimesTranspose(scores, run).Transpose();
        rows = Sketch?.Invert(rows, run) ?? rows;
        T[]? mean = _mean is null ? null : Precision.Convert<double, T>(_mean);
        for (int row = 0; mean is not null && row < rows.Rows; row++)
        {
            Elementwise.AddScaled<T>(mean, T.One, rows.Row(row));
        }

        Finite.Require(reduced, rows, 0, checkInput: true);
        return rows;
    }

    /// <inheritdoc/>
    public override DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Inputs - firstRow);
        return Loadings<T>(firstRow, count, run ?? RunOptions.Default).Copy<T>().ScaleColumns(Precision.Convert<double, T>(_scales));
    }

    internal static Pca Read(ModelReader model)
    {
        var section = model.GetSection(TypeName);
        var sketch = section.GetBoolean("sketched") ? Projection.Read(model) : null;
        int inputs = section.GetInt32("inputs", sketch?.Inputs ?? 1, sketch?.Inputs ?? int.MaxValue);
        var spectrum = Spectrum.Read(model, section, sketch?.Outputs ?? inputs);
        return new(
            spectrum,
            section.GetBoolean("centered") ? model.ReadArray<double>("mean", inputs) : null,
            section.GetBoolean("whitened"),
            sketch);
    }

    internal override void Write(ModelWriter model)
    {
        var section = new JsonObject
        {
            ["inputs"] = Inputs,
            ["centered"] = IsCentered,
            ["whitened"] = IsWhitened,
            ["sketched"] = Sketch is not null,
        };
        _spectrum.Write(model, section);
        model.AddSection(TypeName, section);
        Sketch?.Write(model);
        if (_mean is not null)
        {
            model.AddArray<double>("mean", _mean);
        }
    }

    internal override int EfficientRows<T>(RunOptions run) => Sketch?.EfficientRows<T>(run) ?? PackedMatrix<T>.RangeRows * run.Threads;

    internal override RowSource ApplySource(RowSource rows) =>
        rows is PreparedSource prepared && prepared.ReadPacked(RunOptions.Default) is not null
            && (Sketch is null || SparseSketch.IsSparse(Sketch.Kind))
            ? new GenotypeScores(prepared, this, _mean, _scales)
            : base.ApplySource(rows);

    internal override void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run) =>
        _scorer.Apply(rows, destination, firstRow, run);

    /// <summary>Rows of the d x k matrix without whitening. They must not be changed.</summary>
    internal DenseMatrix<T> Loadings<T>(int firstRow, int count, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Sketch is null)
        {
            return Axes.In<T>().Slice(firstRow, count);
        }

        var loadings = new DenseMatrix<T>(count, Outputs);
        var scorer = new Scorer(Axes, null, [.. _scales.Select(_ => 1.0)], sketch: null);
        bool isSparse = SparseSketch.IsSparse(Sketch.Kind);
        for (int done = 0, step = Math.Max(1, (1 << 24) / (isSparse ? Sketch.Nonzeros ?? 1 : Sketch.Outputs)); done < count; done += step)
        {
            int rows = Math.Min(step, count - done);
            RowMatrix<T> part = isSparse
                ? SparseSketch.RowsOf<T>(Sketch, firstRow + done, rows)
                : Sketch.GetMatrixRows<T>(firstRow + done, rows, run.Silent);
            scorer.Apply(part, loadings.Slice(done, rows), 0, run.Silent);
        }

        return loadings;
    }
}
