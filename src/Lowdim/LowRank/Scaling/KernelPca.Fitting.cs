using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

public sealed partial class KernelPca
{
    private const int MaxExactRows = 4000;
    private const int UsualLandmarks = 1000;
    private const int RowsForGamma = 256;

    /// <summary>Fits on dense or sparse rows. Memory follows the landmarks, and not the rows.</summary>
    /// <typeparam name="T">The precision in which the rows are read. The kernel is computed in double.</typeparam>
    /// <exception cref="LowdimException">The options do not suit the data, or a value is NaN or infinite.</exception>
    public static KernelPca Fit<T>(RowSource rows, KernelPcaOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(options);
        if (options.Landmarks is < 2 or > TopEigen.MaxSize || options.Gamma is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new LowdimException($"Kernel PCA takes from 2 to {TopEigen.MaxSize} landmarks, and a gamma above 0.");
        }

        run ??= RunOptions.Default;
        rows = rows.Repeatable<T>(run);
        long count = rows.CountRows(run);
        SolverChoice.RequireRows(count, new());
        long[] numbers = RowPicker.Spread(
            count, options.Landmarks ?? (count <= MaxExactRows ? MaxExactRows : UsualLandmarks), options.Seed);
        if (options.Components < 1 || options.Components > numbers.Length)
        {
            throw new LowdimException(
                $"k must be from 1 to the {numbers.Length} {(numbers.Length < count ? "landmarks" : "rows")}, not {options.Components}.");
        }

        rows = PreparedSource.Checked(rows);
        var landmarks = RowPicker.Pick<T>(rows, numbers, run).Values.Copy<double>();
        var columns = new KernelColumns(landmarks, options.Kernel, options.Gamma ?? MedianGamma(landmarks, options));
        var found = SolverMemory.WithSquare(numbers.Length, options.Components, "landmarks", () =>
            numbers.Length == count ? Exact(columns, options.Components, run) : Nystrom<T>(rows, columns, options.Components, run));
        return Finish(columns, found, count, run);
    }

    /// <summary>The same for rows in memory.</summary>
    public static KernelPca Fit<T>(RowMatrix<T> rows, KernelPcaOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    private static double MedianGamma(RowMatrix<double> landmarks, KernelPcaOptions options)
    {
        int[] some = Array.ConvertAll(RowPicker.Spread(landmarks.Rows, RowsForGamma, options.Seed), row => (int)row);
        return KernelKinds.MedianGamma(some.SelectMany(
            i => some.TakeWhile(j => j < i), (i, j) => RowDistance.Between(landmarks, i, landmarks, j, options.Kernel.Metric())));
    }

    private static Solution Exact(KernelColumns columns, int count, RunOptions run)
    {
        var kernel = columns.Of(columns.Landmarks, run);
        double[] mean = [.. Enumerable.Range(0, kernel.Rows).Select(row => kernel.Row(row).ToArray().Average())];
        var pairs = TopEigen.Of(TallMatrix.CenterBothWays(kernel), count, run).RaiseFloors(_ => Eigenpairs.DoubleNoise * mean.Sum());
        var weights = TallMatrix.CenterRows(pairs.Vectors.Copy<double>());
        for (int j = 0; j < count; j++)
        {
            Elementwise.Scale(weights.Row(j), pairs.IsNull(j) ? 0 : 1 / Math.Sqrt(pairs.Values[j]));
        }

        return new(pairs, weights, mean, MissedShare: 0);
    }

    // With W^T W the pseudo-inverse of the landmarks' own kernel, W k(x) is a feature vector, and PCA of those needs only sums of k k^T.
    private static Solution Nystrom<T>(RowSource rows, KernelColumns columns, int count, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Directions weaker than this would magnify the rounding of the sums more than they add.
        const double Weakest = 1e-9;
        var own = new SymmetricEigen(columns.Of(columns.Landmarks, run.Silent), run);
        int strong = own.Values.Count(value => value > Weakest * own.Values[0]);
        var root = own.Vectors(Math.Max(strong, count), run);
        for (int j = 0; j < root.Rows; j++)
        {
            Elementwise.Scale(root.Row(j), j < strong ? 1 / Math.Sqrt(own.Values[j]) : 0);
        }

        var products = GramMatrix.Of<double>(new KernelRows<T>(rows, columns), run);
        var covariance = root.TimesTranspose(products.Centered(), run).TimesTranspose(root, run);
        var pairs = TopEigen.Of(covariance, count, run);
        var weights = pairs.Vectors.Times(root, run);
        double[] mean = products.Mean, lengths = weights.RowSquares();
        double meanSquare = root.TimesTranspose(new(1, mean.Length, mean), run).RowSquares().Sum();
        double captured = meanSquare + (Enumerable.Range(0, root.Rows).Sum(j => covariance[j, j]) / products.Rows);
        double largest = Enumerable.Range(0, mean.Length).Max(j => products.Upper[j, j]);
        return new(pairs.RaiseFloors(j => 1e-14 * largest * lengths[j]), weights, mean, Math.Max(0, 1 - captured));
    }

    private static KernelPca Finish(KernelColumns columns, Solution found, long rows, RunOptions run)
    {
        var (pairs, weights, mean, missed) = found;
        int rank = pairs.Leading(j => !pairs.IsBlurred(j));
        weights.Slice(rank, pairs.Count - rank).Values.Span.Clear();
        var axes = weights.Transpose();
        Loadings.OrientAndWeigh(axes, null, run);
        double residual = Enumerable.Range(0, rank).Select(pairs.RelativeError).DefaultIfEmpty().Max();
        Diagnostic?[] warnings =
        [
            rank == pairs.Count ? null : new(
                "low-rank",
                $"Only {rank} of the {English.Count(pairs.Count, "eigenvalue")} can be told from zero, so the other scores are 0."),
            residual > 1e-4
                ? new("not-converged", $"Rounding leaves a residual of {residual:G2}. Ask for fewer components, or raise {Setting.Gamma}.")
                    : null,
            missed > 0.5
                ? new("few-landmarks",
                    $"The landmarks miss {100 * missed:F0}% of the kernel. Raise {Setting.Landmarks}, or lower {Setting.Gamma}.") : null,
            rank > 0 && rows > 10 && pairs.Values[0] < 1.01 && mean.Average() * mean.Length < 1.01
                ? new("narrow-kernel", $"At this gamma no row resembles another, so the components mean nothing. Lower {Setting.Gamma}.")
                    : null,
        ];
        return new(columns, Axes.Of(axes), mean, [.. pairs.Values.Select((value, j) => j < rank ? value : 0)])
        {
            TrainingRows = rows,
            MissedShare = missed,
            Residual = residual,
            Diagnostics = [.. warnings.OfType<Diagnostic>()],
        };
    }

    /// <summary>The eigenpairs, and for each a row of weights that turns kernel values less their mean into a score.</summary>
    private sealed record Solution(Eigenpairs Pairs, DenseMatrix<double> Weights, double[] Mean, double MissedShare);

    private sealed class KernelRows<TStored>(RowSource rows, KernelColumns columns) : RowSource
        where TStored : unmanaged, IFloatingPointIeee754<TStored>
    {
        public override int Columns => columns.Landmarks.Rows;

        public override long? Rows => rows.Rows;

        public override bool IsSparse => false;

        public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null) =>
            rows.Read<TStored>(Math.Min(blockRows, rows.BlockRows), run).Select(block =>
                new RowBlock<T>(columns.Of(block.Values.Copy<double>(), (run ?? RunOptions.Default).Silent).In<double, T>()));
    }
}
