using System.Numerics;

namespace Lowdim;

/// <summary>The worst error that a kind of map makes on a sample of rows, at several dimensions.</summary>
internal sealed class ErrorCurve
{
    private const int MaxRows = 1000;
    private const int MaxRowsForL1 = 150;
    private const int MaxValues = 1 << 24;

    private ErrorCurve(int rows, (int, double)[] points) => (Rows, Points) = (rows, points);

    /// <summary>The size of the sample: up to 1,000 rows, and fewer if they are very wide. All its pairs are checked.</summary>
    public int Rows { get; }

    /// <summary>Each dimension with its worst error.</summary>
    public IReadOnlyList<(int Dimensions, double WorstError)> Points { get; }

    /// <summary>Projects a sample of <paramref name="rows"/> with each of <paramref name="maps"/>, and measures the result.</summary>
    public static ErrorCurve Measure<T>(RowSource rows, IReadOnlyList<Projection> maps, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentOutOfRangeException.ThrowIfZero(maps.Count);
        run ??= RunOptions.Default;
        rows = rows.Repeatable<T>(run.Silent);
        var options = new DistortionOptions { Metric = maps[0].Kind.Metric(), Pairs = DistortionOptions.AllPairs };
        long width = (rows.IsSparse ? 0L : rows.Columns) + maps.Max(map => map.Outputs);
        int count = (int)Math.Clamp(MaxValues / width, 2, options.Metric == DistanceMetric.L2 ? MaxRows : MaxRowsForL1);
        var sample = RowPicker.Pick<T>(rows, RowPicker.Spread(rows.CountRows(run.Silent), count, maps[0].Seed), run).Values;
        var points = new (int, double)[maps.Count];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = (maps[i].Outputs, Distortion.Measure(sample, maps[i].Apply(sample, run.Silent), options, run.Silent).WorstError);
            run.Progress?.Report((i + 1.0) / points.Length);
        }

        return new(sample.Rows, points);
    }
}
