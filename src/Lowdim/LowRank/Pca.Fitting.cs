using System.Numerics;

namespace Lowdim;

public sealed partial class Pca
{
    /// <summary>Decomposes dense or sparse rows. Sparse rows stay sparse.</summary>
    /// <exception cref="LowdimException">The options do not suit the data, or a value is NaN, infinite or out of range.</exception>
    public static Pca Fit<T>(RowMatrix<T> rows, PcaOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    /// <summary>Decomposes rows that stream. A source that can be read only once is loaded, or its sketch is.</summary>
    /// <typeparam name="T">The precision of the data. Where float cannot reach the tolerance, the solver moves to double.</typeparam>
    /// <exception cref="LowdimException">The options do not suit the data, or a value is NaN, infinite or out of range.</exception>
    public static Pca Fit<T>(RowSource rows, PcaOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => FitAndApply<T>(rows, options, run).Pca;

    /// <summary>
    /// Fits, and also gives the scores of the same rows. They come from memory if the fit loaded the rows or their sketch.
    /// </summary>
    /// <typeparam name="T">The precision of the data.</typeparam>
    /// <exception cref="LowdimException">The options do not suit the data, or a value is NaN, infinite or out of range.</exception>
    public static (Pca Pca, RowSource Scores) FitAndApply<T>(RowSource rows, PcaOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(options);
        Precision.Require<T>();
        options.Validate();
        run ??= RunOptions.Default;
        if (options.SampleRows is int count)
        {
            rows = rows.Repeatable<T>(run);
            var sample = RowPicker.Pick<T>(rows, RowPicker.Spread(rows.CountRows(run), count, options.Seed), run);
            var fitted = Fit(sample.Values, options with { SampleRows = null }, run);
            return (fitted, fitted.Apply(rows));
        }

        if (rows is PreparedSource { Executor.IsLocal: false })
        {
            options = options is { Sketch: null, Solver: PcaSolver.Auto or PcaSolver.Covariance } && rows.Columns <= TopEigen.MaxSize
                ? options with { Solver = PcaSolver.Covariance }
                : throw new LowdimException(
                    $"On a cluster, PCA sums a covariance of up to {TopEigen.MaxSize} columns, with no sketch or other solver. "
                    + $"Project wider data first, or use {Setting.SampleRows}.");
        }

        if (options.Sketch is not null)
        {
            return FitSketch<T>(rows, options, run);
        }

        return Decompose<T>(DataViews.Of<T>(rows, options.MemoryBytes, run), options, run);
    }

    private static (Pca Pca, RowSource Scores) Decompose<T>(DataViews data, PcaOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var spectrum = new Decomposer<T>(data, options, run).Solve();
        var pca = new Pca(spectrum, options.Center ? data.Totals.Mean : null, options.Whiten, sketch: null);
        return (pca, pca.Apply(data.ByRows));
    }

    private static (Pca Pca, RowSource Scores) FitSketch<T>(RowSource rows, PcaOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (options.Center)
        {
            SolverChoice.RequireColumns(rows.Columns);
        }

        var genotypes = rows is PreparedSource { IsPackedInMemory: true } prepared ? prepared.ReadPacked(run)!.Single() : null;
        var kind = options.SketchKind ?? ProjectionKinds.Auto(rows.IsSparse || genotypes is not null || options.Sketch > rows.Columns);

        // No SNP outweighs the others, so one output for each is as good as many.
        var settings = new ProjectionOptions { Nonzeros = genotypes is not null && kind == ProjectionKind.Sparse ? 1 : null };
        var map = Projection.Create(kind, rows.Columns, options.Sketch!.Value, options.Seed, settings);
        double[]? mean = null;
        RowSource sketch = new SketchedRows(rows, map, options.Center ? found => mean = found : null);
        if (genotypes is not null && SparseSketch.IsSparse(kind))
        {
            mean = options.Center ? genotypes.Measure(run).Mean : null;
            var values = GenotypeProducts.Times(genotypes, mean, SparseSketch.RowsOf<T>(map, 0, map.Inputs), run);
            sketch = new RowBlock<T>(values) { Ids = genotypes.Block.Ids, Labels = genotypes.Block.Labels }.AsSource();
        }

        var data = DataViews.Of<T>(sketch, options.MemoryBytes, run);
        data.TryLoad();
        var (inner, scores) = Decompose<T>(data, options, run);
        return (new(inner._spectrum, mean, options.Whiten, map), scores);
    }
}
