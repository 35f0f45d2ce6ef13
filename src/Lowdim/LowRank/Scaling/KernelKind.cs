namespace Lowdim;

/// <summary>A measure of how alike two rows are, from 1 for equal rows down to 0.</summary>
public enum KernelKind
{
    /// <summary>exp(-gamma |x - y|^2).</summary>
    Gaussian,

    /// <summary>exp(-gamma |x - y|_1).</summary>
    Laplacian,
}

internal static class KernelKinds
{
    /// <summary>The distance in the kernel's exponent.</summary>
    public static DistanceMetric Metric(this KernelKind kernel) => kernel switch
    {
        KernelKind.Gaussian => DistanceMetric.L2,
        KernelKind.Laplacian => DistanceMetric.L1,
        _ => throw new ArgumentOutOfRangeException(nameof(kernel)),
    };

    /// <summary>The gamma at which the median pair of differing rows has a kernel of 1/e; 1 if no rows differ.</summary>
    public static double MedianGamma(IEnumerable<double> distances)
    {
        double gamma = distances.Where(distance => distance > 0).Order().ToArray() is [_, ..] sorted ? 1 / sorted[sorted.Length / 2] : 1;
        return double.IsNormal(gamma)
            ? gamma
            : throw new LowdimException("The rows are too far apart or too close for any gamma. Scale them.");
    }
}
