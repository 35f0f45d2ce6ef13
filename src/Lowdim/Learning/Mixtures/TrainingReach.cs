using System.Numerics.Tensors;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// An ellipsoid around the mean of each Gaussian, all of one size, that takes in the training rows with room to spare. The
/// covariances play no part: one that few rows gave fits those far better than it fits new rows of the same kind.
/// </summary>
internal sealed class TrainingReach
{
    private const string ArrayName = "reach";
    private const double Margin = 1.5;
    private const double MinRadius = 3;

    // A few wild training rows must not stretch it: it follows the farthest row only up to a multiple of this quantile.
    private const double BulkShare = 0.975;
    private const double MaxBulkMultiple = 3;

    private const int RangeRows = 256;

    private readonly double[] _semiAxes;
    private readonly Mahalanobis _distances;
    private readonly int _count;

    private TrainingReach(IEnumerable<IEmModel> models, double[] semiAxes)
    {
        double[][] means =
        [
            .. models.SelectMany(
                model => Enumerable.Range(0, model.Weights.Length).Where(i => model.Weights[i] > 0).Select(model.Gaussians.Mean)),
        ];
        double[] factors = Array.ConvertAll(semiAxes, length => 1 / length);
        (_semiAxes, _count, _distances) = (semiAxes, means.Length, new(means.Length, semiAxes.Length, triangular: false));
        foreach (var (i, mean) in means.Index())
        {
            _distances.Set(i, mean, factors);
        }
    }

    /// <summary>Tells of training rows that are themselves out of reach. It is not saved.</summary>
    public Diagnostic[] Warnings { get; private init; } = [];

    public static TrainingReach Of(IReadOnlyList<IEmModel> models, DenseMatrix<double> rows, ColumnScales scales, RunOptions run)
    {
        // Copies count once, or a mass of zero rows would be the bulk. Few rows to a mean understate how far the next may lie.
        var unit = new TrainingReach(models, scales.Units);
        double[] all = unit.NearestSquares(rows, run), squares = [.. all.Distinct().Order()];
        double farthest = Math.Min(Math.Sqrt(squares[^1]), MaxBulkMultiple * Math.Sqrt(squares[(int)(BulkShare * squares.Length)]));
        double radius = Math.Max(MinRadius, Margin * farthest * (1 + (3.0 * unit._count / squares.Length)));
        int outliers = all.Count(square => square > radius * radius);
        Diagnostic Warning() => new(
            "outliers",
            $"The Gaussians are widened by {English.Count(outliers, "training row")} far from all their means. "
            + $"If such values mark gaps, name them in {Setting.MissingValues}.");
        return new(models, Array.ConvertAll(scales.Units, length => length * radius)) { Warnings = outliers > 0 ? [Warning()] : [] };
    }

    /// <summary>Null for a file of release 0.1.0, which has none.</summary>
    public static TrainingReach? Read(ModelReader model, IReadOnlyList<IEmModel> models) =>
        !model.HasArray(ArrayName) ? null
        : model.ReadArray<double>(ArrayName, models[0].Gaussians.Columns) is var lengths && lengths.All(length => length > 0)
            ? new(models, lengths)
        : throw model.Damaged($"{ArrayName} holds a length that is not above 0");

    public void Write(ModelWriter model) => model.AddArray<double>(ArrayName, _semiAxes);

    /// <summary>How many rows lie outside all the ellipsoids.</summary>
    public int CountFar(DenseMatrix<double> rows, RunOptions run) => NearestSquares(rows, run).Count(square => square > 1);

    private double[] NearestSquares(DenseMatrix<double> rows, RunOptions run)
    {
        double[] nearest = new double[rows.Rows];
        Work.ForRanges(rows.Rows, RangeRows, RangeRows, run.Silent, (first, count) =>
        {
            using var squares = new Scratch<double>(count * _count);
            _distances.Squares(rows.Slice(first, count).AsStrided(), squares.Span);
            for (int row = 0; row < count; row++)
            {
                nearest[first + row] = TensorPrimitives.Min<double>(squares.Span.Slice(row * _count, _count));
            }
        });
        return nearest;
    }
}
