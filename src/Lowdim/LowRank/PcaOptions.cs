namespace Lowdim;

/// <summary>What <see cref="Pca"/> is asked for. Give either <see cref="Components"/> or <see cref="Variance"/>.</summary>
public sealed record PcaOptions
{
    /// <summary>The number of components, k.</summary>
    public int? Components { get; init; }

    /// <summary>Keep the fewest components that explain this share of the variance, above 0 and up to 1.</summary>
    public double? Variance { get; init; }

    /// <summary>Whether the mean is subtracted, as it is by default. Without it the result is the truncated SVD.</summary>
    public bool Center { get; init; } = true;

    /// <summary>Whether each score gets variance 1. Without <see cref="Center"/> the scores become the left singular vectors.</summary>
    public bool Whiten { get; init; }

    /// <summary>The method. By default it follows the shape of the data.</summary>
    public PcaSolver Solver { get; init; }

    /// <summary>The <see cref="Pca.Residual"/> to reach, 1e-4 by default.</summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>The most steps of <see cref="PcaSolver.Randomized"/>, 300 by default. Each is one pass over the data.</summary>
    public int MaxIterations { get; init; } = 300;

    /// <summary>Project the rows to this many columns in one pass, and decompose that.</summary>
    public int? Sketch { get; init; }

    /// <summary>The kind of that projection. The default is that of <see cref="ProjectionKinds.Auto"/>, and sparse for genotypes.</summary>
    public ProjectionKind? SketchKind { get; init; }

    /// <summary>Fit on this many rows, drawn from all over the data.</summary>
    public int? SampleRows { get; init; }

    /// <summary>The seed of the sketch, the row sample and the start of an iteration.</summary>
    public ulong Seed { get; init; }

    /// <summary>Data up to this size, 1 GiB by default, may be loaded. Larger data is read again for each pass.</summary>
    public long MemoryBytes { get; init; } = 1 << 30;

    /// <summary>Refuses settings that cannot go together, as fitting does. Call it to fail before any data is read.</summary>
    /// <exception cref="LowdimException">A setting is out of range, or contradicts another.</exception>
    internal void Validate()
    {
        var fault = Components is null == Variance is null
                ? Phrase.Of($"Give either the number of components ({Setting.Components}) or a share of the variance ({Setting.Variance}).")
            : Components < 1 ? $"k must be at least 1, not {Components}."
            : Variance is not (null or (> 0 and <= 1))
                ? FormattableString.Invariant($"The share of the variance must be above 0 and at most 1, not {Variance}.")
            : Tolerance is not (>= 1e-13 and <= 0.1)
                ? FormattableString.Invariant($"The tolerance must be from 1e-13 to 0.1, not {Tolerance}.")
            : MaxIterations < 1 ? $"At least one iteration is needed, not {MaxIterations}."
            : Sketch < (Components ?? 1) ? $"A sketch of {Sketch} columns cannot give {Components ?? 1} components. Make it larger."
            : SampleRows < Math.Max(Components ?? 2, 2) ? $"A sample of {SampleRows} rows is too small. It needs k rows, and 2 at least."
            : SketchKind is not null && Sketch is null
                ? Phrase.Of($"{Setting.SketchKind} says how to sketch, so it needs {Setting.Sketch}.")
            : SketchKind == ProjectionKind.Cauchy ? "A cauchy projection keeps no variances. Sketch with another kind."
            : !Enum.IsDefined(Solver) ? $"There is no solver {Solver}."
            : null;
        if (fault is not null)
        {
            throw LowdimException.BadOption(fault);
        }
    }
}

/// <summary>How the leading singular vectors of n rows and d columns are found.</summary>
public enum PcaSolver
{
    /// <summary>The one that suits the shape.</summary>
    Auto,

    /// <summary>From the d x d covariance matrix, summed in one pass. For few columns.</summary>
    Covariance,

    /// <summary>From the n x n matrix of the rows' dot products. For few rows.</summary>
    Gram,

    /// <summary>By block Lanczos iteration from a random start, until the tolerance is met. For many of both.</summary>
    Randomized,
}
