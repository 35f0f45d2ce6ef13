using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// The least spread of a Gaussian. Raising only what lies below it gives the likeliest covariance that respects it, so EM
/// never lowers the likelihood. Adding it to the diagonal would not ensure that.
/// </summary>
internal sealed class VarianceFloor(double[] least)
{
    // Rounding hides a direction that varies less than this share of its columns, as beside outliers within one Gaussian.
    private const double MinShareOfOwnVariance = 1e-12;

    /// <summary>The given floor, or else one that follows the scale of each column.</summary>
    public static VarianceFloor For(ColumnScales scales, double? given, double share) =>
        new(Array.ConvertAll(scales.MinVariances(share), variance => given ?? variance));

    /// <summary>Raises a covariance of the given kind in place, and tells whether it had to.</summary>
    public bool Raise(double[] covariance, CovarianceKind kind, RunOptions run)
    {
        if (kind.IsMatrix())
        {
            return RaiseMatrix(covariance, run);
        }

        double? common = kind == CovarianceKind.Spherical ? least.Min() : null;
        bool raised = false;
        for (int i = 0; i < covariance.Length; i++)
        {
            raised |= covariance[i] < (common ?? least[i]);
            covariance[i] = Math.Max(covariance[i], common ?? least[i]);
        }

        return raised;
    }

    // In units of the floor, no eigenvalue may be below 1.
    private bool RaiseMatrix(double[] covariance, RunOptions run)
    {
        int size = least.Length;
        double[] units = [.. least.Select((floor, i) => Math.Sqrt(Math.Max(floor, MinShareOfOwnVariance * covariance[i * (size + 1)])))];
        double[] scaled = new double[covariance.Length];
        for (int i = 0; i < scaled.Length; i++)
        {
            scaled[i] = covariance[i] / (units[i / size] * units[i % size]);
        }

        if (Precision.IndexOfNonFinite<double>(scaled) >= 0 || Cholesky.Of(new(size, size, scaled), shift: -1, run) is not null)
        {
            return false;
        }

        var spectrum = new SymmetricEigen(new(size, size, scaled), run);
        var axes = spectrum.Vectors(size, run);
        for (int axis = 0; axis < size; axis++)
        {
            double lack = 1 - spectrum.Values[axis];
            var direction = axes.Row(axis);
            Elementwise.Multiply(direction, units);
            for (int row = 0; lack > 0 && row < size; row++)
            {
                Elementwise.AddScaled(direction, lack * direction[row], covariance.AsSpan(row * size, size));
            }
        }

        return true;
    }
}
