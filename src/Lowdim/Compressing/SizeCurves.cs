using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

internal enum ShrinkingMethod
{
    Codes,
    Projection,
    Pca,
}

/// <summary>What one way to shrink rows gives at one size.</summary>
/// <param name="Method">The way.</param>
/// <param name="Width">The bits for each value of a code, or else the float32 columns that are kept.</param>
/// <param name="BytesPerRow">The size, without what a file holds once.</param>
/// <param name="Error">The error in a squared distance, as a share of it, that 99 pairs in 100 stay within.</param>
/// <param name="Recall">The recall on held-out rows.</param>
internal sealed record SizePoint(ShrinkingMethod Method, int Width, int BytesPerRow, double Error, MeasuredRecall Recall);

/// <summary>Codes, random projection and PCA at the same sizes, measured on a sample of some rows.</summary>
/// <param name="Rows">The different rows in the sample.</param>
/// <param name="Points">The measurements, by method and then by size.</param>
internal sealed record SizeCurves(int Rows, IReadOnlyList<SizePoint> Points)
{
    private const int Pairs = 20_000;
    private const double ShareOfPairs = 0.99;
    private const int MaxComponents = 512;

    public static SizeCurves Measure<T>(RowSource source, CompressionOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long count = source.CountRows(run.Silent);
        var sample = RowPicker.Pick<T>(source, QuantizerFit<T>.SampleOf(count, source.Columns, options.Seed), run);
        using var distinct = new DistinctRows<T>(sample.AsSource(), sample.Rows, run.Silent);
        var (store, points) = (distinct.Store, new List<SizePoint>());
        if (store.Count < 2)
        {
            return new(store.Count, points);
        }

        var (rows, trial) =
            (store.ReadAll<T>(run.Silent).Values.ToDense(), new RecallTrial<T>(distinct, options.Metric, options.Seed, run));
        long[] training = trial.Unseen(RowPicker.Spread(store.Count, store.Count, options.Seed));
        var fit = new QuantizerFit<T>(store, training, count, options, run);
        for (int bits = 1; bits <= Quantizer.MaxBits; bits++)
        {
            var quantizer = fit.Best(bits);
            double error = ErrorOf(rows, quantizer.Apply(rows, run.Silent));
            points.Add(new(ShrinkingMethod.Codes, bits, quantizer.CodeBytes, error, trial.Measure(quantizer, run.Silent)));
            run.Progress?.Report(0.5 * bits / Quantizer.MaxBits);
        }

        void Add(ShrinkingMethod method, DenseMatrix<T> reduced)
        {
            var queries = new DenseMatrix<T>(
                trial.HeldOut.Length, reduced.Columns, trial.HeldOut.SelectMany(row => reduced.Row(row).ToArray()).ToArray());
            var request = new ExactRequest(RecallTrial<T>.Top, options.Metric) { SkippedBy = trial.SkippedBy };
            var found = ExactSearch.Find(reduced, queries, request, run.Silent);
            points.Add(new(method, reduced.Columns, reduced.Columns * sizeof(float), ErrorOf(rows, reduced), trial.RecallOf(found, run)));
        }

        int[] widths = [.. points.Select(code => Math.Clamp(code.BytesPerRow / sizeof(float), 1, rows.Columns)).Distinct()];
        foreach (int width in widths)
        {
            var map = Projection.Create(ProjectionKind.Hadamard, rows.Columns, width, options.Seed);
            Add(ShrinkingMethod.Projection, map.Apply(rows, run.Silent));
        }

        // Centring keeps distances, but not angles or inner products.
        int[] ranks = [.. widths.Select(width => Math.Min(width, Math.Min(MaxComponents, training.Length - 1))).Distinct()];
        var settings = new PcaOptions { Components = ranks[^1], Center = options.Metric == SearchMetric.L2, Seed = options.Seed };
        var scores = Pca.Fit(RowPicker.Pick<T>(store, training, run).Values, settings, run.Part(0.6, 0.4)).Apply(rows, run.Silent);
        foreach (int rank in ranks)
        {
            Add(ShrinkingMethod.Pca, ColumnPicker.Of([.. Enumerable.Range(0, rank)]).Pick(scores, new BlockBuffer<T>()).ToDense());
        }

        return new(store.Count, points);
    }

    // The rows differ, so no distance is zero. Each meets a few others from all over the sample.
    private static double ErrorOf<T>(DenseMatrix<T> rows, DenseMatrix<T> reduced)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int partners = Math.Clamp(Pairs / rows.Rows, 1, rows.Rows / 2);
        double[] errors = new double[rows.Rows * partners];
        for (int pair = 0; pair < errors.Length; pair++)
        {
            int first = pair / partners, second = (first + (((pair % partners) + 1) * (rows.Rows / 2 / partners))) % rows.Rows;
            errors[pair] = Math.Abs((Distances.Dense<T, Distances.Square>(reduced.Row(first), reduced.Row(second))
                / Distances.Dense<T, Distances.Square>(rows.Row(first), rows.Row(second))) - 1);
        }

        Array.Sort(errors);
        return errors[(int)(ShareOfPairs * errors.Length)];
    }
}
