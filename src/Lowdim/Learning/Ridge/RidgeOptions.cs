namespace Lowdim;

/// <summary>What labels stand for.</summary>
public enum LearningTask
{
    /// <summary>Classes if the labels are text, or whole numbers with up to 30 values; otherwise quantities.</summary>
    Auto,

    /// <summary>Classes.</summary>
    Classify,

    /// <summary>Quantities.</summary>
    Regress,
}

/// <summary>The settings of a <see cref="RidgeModel"/>.</summary>
public sealed record RidgeOptions
{
    /// <summary>D, the number of Fourier features: up to 8192, and 1000 by default.</summary>
    public int Features { get; init; } = 1000;

    /// <inheritdoc cref="FourierOptions.Kernel"/>
    public KernelKind Kernel { get; init; }

    /// <inheritdoc cref="FourierOptions.Structured"/>
    public bool Structured { get; init; }

    /// <summary>As <see cref="FourierOptions.Paired"/>, but off by default, so that each feature has a frequency of its own.</summary>
    public bool Paired { get; init; }

    /// <summary>The seed of the features and of the held-out rows.</summary>
    public ulong Seed { get; init; }

    /// <summary>How fast the kernel falls with distance. By default it is chosen on held-out rows.</summary>
    public double? Gamma { get; init; }

    /// <summary>The penalty on the squared weights. By default it is chosen on held-out rows.</summary>
    public double? Lambda { get; init; }

    /// <summary>Whether the labels are classes or quantities.</summary>
    public LearningTask Task { get; init; }
}
