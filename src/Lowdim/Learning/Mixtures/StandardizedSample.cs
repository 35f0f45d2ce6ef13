using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Distinct rows from all over a source, in their original columns, standardized and with outliers clipped. Neither units,
/// copies nor a few wild values decide its principal axes, or how well some groups describe it.
/// </summary>
internal sealed class StandardizedSample
{
    // Wider rows are sketched to this many columns.
    private const int MaxColumns = 4096;
    private const int MaxRows = 8192;
    private const int MaxValues = 1 << 24;
    private const int MinRowsPerAxis = 2;

    private readonly Projection? _sketch;
    private readonly long[] _numbers;
    private readonly ColumnScales _scales;
    private readonly DenseMatrix<float> _rows;

    private StandardizedSample(Projection? sketch, long[] numbers, ColumnScales scales, DenseMatrix<float> rows) =>
        (_sketch, _numbers, _scales, _rows) = (sketch, numbers, scales, rows);

    /// <summary>Whether the sample of so many rows can be large enough for so many axes.</summary>
    public static bool Supports(int rows, int columns, int axes) => (long)MinRowsPerAxis * axes <= Math.Min(rows, RowsFor(columns));

    public static StandardizedSample Of<T>(RowSource source, int rows, EmOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sketch = source.Columns > MaxColumns ? ReductionOptions.NewProjection(null, source, MaxColumns, options.Seed) : null;
        long[] numbers = RowPicker.Spread(rows, RowsFor(source.Columns), options.Seed);
        var picked = RowPicker.Pick<T>(sketch?.Apply(source) ?? source, numbers, run).Values.ToDense();
        int[] distinct =
            [.. Enumerable.Range(0, picked.Rows).DistinctBy(row => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(picked.Row(row))))];
        picked = distinct.Length == picked.Rows ? picked : picked.Gather(distinct).ToDense();
        var scales = ColumnScales.Of(picked, shareUnit: sketch is not null || options.Covariance == CovarianceKind.Spherical, run);
        return new(sketch, Array.ConvertAll(distinct, row => numbers[row]), scales, scales.Standardize(picked, clip: true).In<T, float>());
    }

    /// <summary>Up to so many axes, as a map of the source's rows. It is null if the rows are too few or do not vary.</summary>
    public PrincipalAxes? FindAxes<T>(int count, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (_rows.Rows < MinRowsPerAxis * count)
        {
            return null;
        }

        // The span of the axes matters, and not each one's precision.
        var pca = Pca.Fit(_rows, new() { Components = count, Tolerance = 0.01, MaxIterations = 10, Seed = seed }, run);
        var found = pca.Axes.In<double>();
        var axes = new DenseMatrix<double>(found.Rows, pca.SingularValues.Count(value => value > 1e-4 * pca.SingularValues[0]));

        // A random map multiplies the variance in each direction by d / k. With the same factor, one variance floor suits both.
        double factor = _scales.Typical * Math.Sqrt((double)found.Rows / count);
        for (int row = 0; row < axes.Rows; row++)
        {
            Elementwise.AddScaled<double>(found.Row(row)[..axes.Columns], factor / _scales.Units[row], axes.Row(row));
        }

        return axes.Columns == 0 ? null : new(_sketch, _scales.Medians, Axes.Of(axes.In<double, T>()));
    }

    /// <summary>The sum of squares between groups, given for all the source's rows.</summary>
    public double SquaresExplainedBy(int[] groupOfRow)
    {
        double SquareOfSum(IEnumerable<int> members)
        {
            var (sum, count) = (new double[_rows.Columns], 0);
            foreach (int row in members)
            {
                Centering.AddWidened<float>(_rows.Row(row), 1, sum);
                count++;
            }

            return Elementwise.Dot<double>(sum, sum) / count;
        }

        var all = Enumerable.Range(0, _numbers.Length);
        return all.GroupBy(row => groupOfRow[_numbers[row]]).Sum(SquareOfSum) - SquareOfSum(all);
    }

    private static int RowsFor(int columns) => Math.Min(MaxRows, MaxValues / Math.Min(columns, MaxColumns));
}
