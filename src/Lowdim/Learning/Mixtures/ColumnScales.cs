using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>The robust scale of each column. What is measured in these does not depend on the columns' units.</summary>
internal sealed class ColumnScales
{
    // The median of the standard normal density over its own draws, so that a normal column's scale is its deviation.
    private const double MedianNormalDensity = 0.3178;

    // Between two modes, the values lie so many times as far apart as usual.
    private const double ValleyWidths = 3;

    // Outliers lie so many scales beyond the first or the last decile.
    private const double FenceScales = 10;

    // Squares of such values can be summed.
    private const double MaxSpread = 1e125;

    private readonly Column[] _columns;
    private readonly bool _shareUnit;

    private ColumnScales(Column[] columns, bool shareUnit)
    {
        _shareUnit = shareUnit;

        // A constant column has no scale of its own.
        double[] known = [.. columns.Select(column => column.Scale).Where(scale => scale > 0).Order()];
        Typical = known.Length > 0 ? known[known.Length / 2] : 1;
        _columns = Array.ConvertAll(columns, column => column.Scale > 0 ? column : column with { Scale = Typical });
        Units = Array.ConvertAll(_columns, column => shareUnit ? Typical : column.Scale);
    }

    /// <summary>The median of the scales.</summary>
    public double Typical { get; }

    /// <summary>What each column is divided by, for distances between rows.</summary>
    public double[] Units { get; private init; }

    public double[] Medians => Array.ConvertAll(_columns, column => column.Median);

    /// <param name="rows">At least one.</param>
    /// <param name="shareUnit">Whether distances between the rows mean something as they are, as after a projection.</param>
    /// <param name="run">How to sort the columns.</param>
    public static ColumnScales Of<T>(DenseMatrix<T> rows, bool shareUnit, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var columns = new Column[rows.Columns];
        Work.For(columns.Length, run.Silent, column => columns[column] = Measure(rows, column));
        return columns.Max(column => column.Range) is 0 or (> 1 / MaxSpread and < MaxSpread)
            ? new(columns, shareUnit)
            : throw new LowdimException("The values are too large or too small for their squares to be summed. Scale the data.");
    }

    /// <summary>
    /// A share of each squared scale, or the variance of rounding if that is more. A Gaussian narrower than the steps of a
    /// column of counts or of 0 and 1 would gain more likelihood by sitting on one value than by finding any cluster.
    /// </summary>
    public double[] MinVariances(double share) =>
        Array.ConvertAll(_columns, column => Math.Max(share * column.Scale * column.Scale, column.Step * column.Step / 12));

    /// <summary>
    /// The same with smaller units for the columns whose variance a model explains. Clusters that overlap in each single column
    /// leave no modes there, so only a fit can tell those columns from noise.
    /// </summary>
    public ColumnScales Within(IEmModel model)
    {
        var (weights, gaussians) = (model.Weights, model.Gaussians);
        double Mean(Func<int, double> value) => weights.Select((weight, i) => weight * value(i)).Sum() / weights.Sum();
        double Narrow(double unit, int column)
        {
            double centre = Mean(i => gaussians.Mean(i)[column]), between = Mean(i => Math.Pow(gaussians.Mean(i)[column] - centre, 2));
            double within = Mean(i => gaussians.Covariance(i)[gaussians.Kind.IsMatrix() ? column * (gaussians.Columns + 1) : column]);
            return Math.Min(unit, Math.Max(Math.Sqrt(within), unit * Math.Sqrt(within / (within + between))));
        }

        return _shareUnit ? this : new(_columns, shareUnit: false) { Units = [.. Units.Select(Narrow)] };
    }

    public bool IsOutlier(ReadOnlySpan<double> row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            if (row[i] < _columns[i].LowFence || row[i] > _columns[i].HighFence)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Turns rows, in place, into units from the medians. With <paramref name="clip"/>, outliers move to the fences.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseMatrix<T> Standardize<T>(DenseMatrix<T> rows, bool clip)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            var values = rows.Row(row);
            for (int i = 0; i < values.Length; i++)
            {
                double value = double.CreateTruncating(values[i]);
                value = clip ? Math.Clamp(value, _columns[i].LowFence, _columns[i].HighFence) : value;
                values[i] = T.CreateTruncating(Math.Clamp((value - _columns[i].Median) / Units[i], -MaxSpread, MaxSpread));
            }
        }

        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Column Measure<T>(DenseMatrix<T> rows, int column)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] values = new double[rows.Rows];
        var all = rows.Values.Span;
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = double.CreateTruncating(all[(row * rows.Columns) + column]);
        }

        Array.Sort(values);
        var (low, high, range) = (values[values.Length / 10], values[^((values.Length / 10) + 1)], values[^1] - values[0]);
        var (median, distinct, step) = (values[values.Length / 2], 1, range);
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] > values[distinct - 1])
            {
                step = Math.Min(step, values[i] - values[distinct - 1]);
                values[distinct++] = values[i];
            }
        }

        double scale = ScaleOf(values.AsSpan(0, distinct));
        bool isRounded = 2 * distinct <= values.Length;
        (low, high) = (low - (FenceScales * scale), high + (FenceScales * scale));
        return new(median, scale > 1e-140 ? scale : 0, isRounded ? step : 0, low, high, range);
    }

    // The inverse of the median density of the distinct values, over the number of their modes. The median deviation would be 0
    // in a column that is mostly one value, and the gap between clusters in one that has some.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ScaleOf(ReadOnlySpan<double> rising)
    {
        if (rising.Length == 1)
        {
            return 0;
        }

        int window = (int)Math.Pow(rising.Length, 0.4);
        double[] widths = new double[rising.Length - window];
        TensorPrimitives.Subtract(rising[window..], rising[..^window], widths);
        Array.Sort(widths);
        double median = widths[(widths.Length - 1) / 2], dense = 0, squares = 0, run = 0;
        for (int i = 0; i < widths.Length; i++)
        {
            // A mode is a run of dense windows. Counted as (sum of lengths)^2 / (sum of squared lengths), short ones add little.
            run = rising[i + window] - rising[i] <= ValleyWidths * median ? run + 1 : 0;
            (dense, squares) = run > 0 ? (dense + 1, squares + (2 * run) - 1) : (dense, squares);
        }

        return MedianNormalDensity * median * rising.Length / window * squares / (dense * dense);
    }

    private readonly record struct Column(double Median, double Scale, double Step, double LowFence, double HighFence, double Range);
}
