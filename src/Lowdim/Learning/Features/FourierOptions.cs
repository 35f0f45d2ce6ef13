namespace Lowdim;

/// <summary>The settings of <see cref="FourierFeatures"/> besides their widths and gamma.</summary>
public sealed record FourierOptions
{
    /// <summary>The kernel. The default is the Gaussian.</summary>
    public KernelKind Kernel { get; init; }

    /// <summary>
    /// Whether the frequencies are rows of Hadamard rotations (Yu et al., 2016), which take D log d steps a row in place
    /// of D d. Only the Gaussian kernel has this form.
    /// </summary>
    public bool Structured { get; init; }

    /// <summary>
    /// Whether a frequency gives two features, its cosine and its sine. That is the default: it halves the work and
    /// estimates the kernel best. Otherwise each feature is the sum of the two for a frequency of its own, which gives a
    /// linear model twice as many directions to learn from.
    /// </summary>
    public bool Paired { get; init; } = true;

    /// <summary>The seed that the frequencies come from.</summary>
    public ulong Seed { get; init; }
}
