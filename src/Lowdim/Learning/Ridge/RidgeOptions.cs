using System.Numerics;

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
    private readonly int? _features;

    /// <summary>D, the number of Fourier features: up to 8192, and 1000 by default.</summary>
    public int Features { get => _features ?? 1000; init => _features = value; }

    /// <summary>
    /// Whether to learn from the columns themselves, and not from Fourier features. By default held-out rows choose, unless one of
    /// <see cref="Features"/>, <see cref="Gamma"/>, <see cref="Structured"/>, <see cref="Paired"/> and the Laplacian kernel is asked for.
    /// </summary>
    public bool? Linear { get; init; }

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

    /// <summary>How much each class counts in the squared error. A regression has no use for it.</summary>
    public ClassWeight ClassWeight { get; init; }

    internal bool MayBeLinear =>
        Linear ?? this is { _features: null, Gamma: null, Kernel: KernelKind.Gaussian, Structured: false, Paired: false };

    internal FourierFeatures FeaturesFor(int columns, double gamma) =>
        FourierFeatures.Create(columns, Features, gamma, new() { Kernel = Kernel, Structured = Structured, Paired = Paired, Seed = Seed });

    /// <summary>The features with the given gamma, or else with that of the median distance.</summary>
    internal FourierFeatures FeaturesFor<T>(RowSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        FeaturesFor(rows.Columns, Gamma ?? KernelSample.Draw<T>(rows, Seed, run.Silent).MedianGamma(Kernel));
}
