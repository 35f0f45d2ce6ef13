namespace Lowdim;

/// <summary>What <see cref="KernelPca"/> is asked for.</summary>
public sealed record KernelPcaOptions
{
    /// <summary>Settings for so many components.</summary>
    public KernelPcaOptions(int components) => Components = components;

    /// <summary>The number of components, k.</summary>
    public int Components { get; init; }

    /// <summary>The kernel. The default is the Gaussian.</summary>
    public KernelKind Kernel { get; init; }

    /// <summary>The kernel's gamma. By default the median pair of differing rows gets a kernel of 1/e.</summary>
    public double? Gamma { get; init; }

    /// <summary>
    /// The rows that stand for all, up to 8,192. With as many as there are rows, the result is exact. By default it is exact up to
    /// 4,000 rows, and takes 1,000 landmarks beyond.
    /// </summary>
    public int? Landmarks { get; init; }

    /// <summary>The seed that picks the landmarks.</summary>
    public ulong Seed { get; init; }
}
