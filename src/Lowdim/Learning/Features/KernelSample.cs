using System.Numerics;
using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>How far the dot products of features are from the kernel, over a sample of pairs of rows.</summary>
/// <param name="Pairs">The size of the sample.</param>
/// <param name="RootMeanSquare">The typical error. The kernel itself runs from 0 to 1.</param>
/// <param name="Worst">The greatest error in the sample.</param>
/// <param name="MeanKernel">The kernel's mean. Near 0 or 1, gamma makes all rows look unlike or alike.</param>
public sealed record KernelError(int Pairs, double RootMeanSquare, double Worst, double MeanKernel);

/// <summary>Up to 10,000 pairs among up to 1,000 rows from all over a source, to choose gamma and to check features.</summary>
public sealed class KernelSample
{
    private const int MaxRows = 1000;
    private const int MinRows = 16;
    private const int MaxPairs = 10_000;
    private const int MaxValues = 1 << 23;

    private readonly RowMatrix<double> _rows;
    private readonly bool _inFloat;
    private readonly int[] _order;

    private KernelSample(RowMatrix<double> rows, bool inFloat, ulong seed)
    {
        (_rows, _inFloat) = (rows, inFloat);
        _order = new RandomSequence(new(seed, Purpose.KernelPairs), row: 0).NextDistinct(rows.Rows, rows.Rows);
    }

    /// <summary>Counts the rows of a source and reads the sample, so the source must allow that.</summary>
    /// <typeparam name="T">The precision in which the features will be computed.</typeparam>
    /// <exception cref="LowdimException">A value is NaN or infinite, or the source can be read only once.</exception>
    public static KernelSample Draw<T>(RowSource rows, ulong seed = 0, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        run ??= RunOptions.Default;
        if (!rows.CanReadAgain)
        {
            throw new LowdimException("A sample of rows needs a pass of its own, and this source can be read only once.");
        }

        long[] numbers = RowPicker.Spread(rows.CountRows(run), rows.IsSparse ? MaxRows : RowsThatFit(rows.Columns), seed);
        var sample = RowPicker.Pick<T>(rows, numbers, run).Values;
        RowGroups.RequireFinite(sample, numbers);
        return new(sample.Copy<double>(), typeof(T) == typeof(float), seed);
    }

    /// <summary>The gamma at which the median pair of differing rows has a kernel of 1/e; 1 if no rows differ.</summary>
    /// <exception cref="LowdimException">The distances are too large or too small for any gamma.</exception>
    public double MedianGamma(KernelKind kernel = KernelKind.Gaussian) =>
        KernelKinds.MedianGamma(PairsAmong(_rows.Rows).Select(pair => Distance(pair, kernel)));

    /// <summary>Compares the dot products of features with the kernel, or gives null if there are not two rows.</summary>
    public KernelError? Measure(FourierFeatures features, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(features);
        int count = Math.Min(_rows.Rows, RowsThatFit(features.Outputs));
        var rows = _rows.Gather(_order.AsSpan(0, count));
        var lifted = _inFloat ? features.Apply(rows.Copy<float>(), run).Copy<double>() : features.Apply(rows, run);
        var (pairs, squares, worst, total) = (0, 0.0, 0.0, 0.0);
        foreach (var pair in PairsAmong(count))
        {
            double kernel = Math.Exp(-features.Gamma * Distance(pair, features.Options.Kernel));
            double error = Math.Abs(Elementwise.Dot<double>(lifted.Row(pair.First), lifted.Row(pair.Second)) - kernel);
            (pairs, squares, worst, total) = (pairs + 1, squares + (error * error), Math.Max(worst, error), total + kernel);
        }

        return pairs == 0 ? null : new(pairs, Math.Sqrt(squares / pairs), worst, total / pairs);
    }

    private static int RowsThatFit(int columns) => Math.Clamp(MaxValues / Math.Max(columns, 1), MinRows, MaxRows);

    // Places in the random order that are close: no pair comes twice, and few rows give all their pairs.
    private static IEnumerable<(int First, int Second)> PairsAmong(int count) =>
        Enumerable.Range(1, Math.Max(0, count - 1)).SelectMany(gap => Enumerable.Range(0, count - gap).Select(i => (i, i + gap)))
            .Take(MaxPairs);

    private double Distance((int First, int Second) pair, KernelKind kernel) =>
        RowDistance.Between(_rows, _order[pair.First], _rows, _order[pair.Second], kernel.Metric());
}
