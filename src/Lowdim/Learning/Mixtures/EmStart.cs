using Lowdim.Randomness;

namespace Lowdim;

/// <summary>One way to put rows into groups for EM to start from: by k-means, on standardized columns.</summary>
internal sealed class EmStart
{
    private readonly ColumnScales _scales;
    private readonly bool _isRobust;
    private RandomSequence _random;

    private EmStart(ColumnScales scales, RandomSequence random, bool isRobust) =>
        (_scales, _random, _isRobust) = (scales, random, isRobust);

    /// <summary>
    /// The usual starts, and a robust one if there are outliers. K-means spends a group on each heap of those, where one broad
    /// Gaussian could take them all.
    /// </summary>
    /// <param name="rows">All that will be grouped.</param>
    /// <param name="scales">Those of their columns.</param>
    /// <param name="restarts">The number of usual starts, or null if nothing is left to chance.</param>
    /// <param name="table">The source of chance.</param>
    public static EmStart[] All(DenseMatrix<double> rows, ColumnScales scales, int? restarts, RandomTable table)
    {
        bool hasOutliers = restarts is not null && Enumerable.Range(0, rows.Rows).Any(row => scales.IsOutlier(rows.Row(row)));
        int count = (restarts ?? 1) + (hasOutliers ? 1 : 0);
        return [.. Enumerable.Range(0, count).Select(i => new EmStart(scales, new(table, i), isRobust: i == restarts))];
    }

    /// <summary>The same start, in the units that an earlier fit suggests.</summary>
    public EmStart After(IEmModel earlier) => new(_scales.Within(earlier), _random, _isRobust);

    /// <summary>Groups for Gaussians. A robust start keeps the last for the outliers.</summary>
    public (int[] GroupOfRow, int Count) GroupWithOutliersApart(DenseMatrix<double> rows, int wanted, RunOptions run)
    {
        int[] inliers = _isRobust && wanted > 1 ? [.. Enumerable.Range(0, rows.Rows).Where(row => !_scales.IsOutlier(rows.Row(row)))] : [];
        if (inliers.Length == 0 || inliers.Length == rows.Rows)
        {
            return Group(rows, wanted, run);
        }

        var (groups, count) = Group(rows.Gather(inliers).ToDense(), wanted - 1, run);
        int[] all = [.. Enumerable.Repeat(count, rows.Rows)];
        foreach (var (i, row) in inliers.Index())
        {
            all[row] = groups[i];
        }

        return (all, count + 1);
    }

    /// <summary>Groups that are to be split again. A robust start lets outliers pull no harder than from the fences.</summary>
    public (int[] GroupOfRow, int Count) Group(DenseMatrix<double> rows, int wanted, RunOptions run) =>
        KMeans.Group(_scales.Standardize(rows.Copy<double>(), clip: _isRobust), wanted, ref _random, run);
}
