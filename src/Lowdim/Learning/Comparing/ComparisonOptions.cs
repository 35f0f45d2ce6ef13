namespace Lowdim;

/// <summary>A way to shrink rows before they are classified.</summary>
public enum ReductionMethod
{
    /// <summary>The rows keep all their columns.</summary>
    None,

    /// <summary>A random projection, with a seed of its own in each fold.</summary>
    Random,

    /// <summary>The leading principal components of the training folds.</summary>
    Pca,
}

/// <summary>A classifier that a <see cref="Comparison"/> tries.</summary>
public enum ComparedClassifier
{
    /// <summary>The nearest row, and all that are as near.</summary>
    OneNeighbor,

    /// <summary>The five nearest rows, and all that are as near as the fifth.</summary>
    FiveNeighbors,

    /// <summary>Ridge regression on each class against the rest, with lambda chosen within the training folds.</summary>
    Linear,
}

/// <summary>The settings of a <see cref="Comparison"/>.</summary>
public sealed record ComparisonOptions
{
    /// <summary>The values of k. The default is those of 2, 5, 10, 25, 50, 100, 200 and 500 that the data allows.</summary>
    public IReadOnlyList<int>? Dimensions { get; init; }

    /// <summary>The methods to try. The default is all.</summary>
    public IReadOnlyList<ReductionMethod> Methods { get; init; } = Enum.GetValues<ReductionMethod>();

    /// <summary>The number of folds, each with its share of every class. The default is 5.</summary>
    public int Folds { get; init; } = 5;

    /// <summary>The kind of random projection. The default is that of <see cref="ProjectionKinds.Auto"/>.</summary>
    public ProjectionKind? Kind { get; init; }

    /// <summary>How much each class counts in the classifiers.</summary>
    public ClassWeight ClassWeight { get; init; }

    /// <summary>The seed of the folds and the projections.</summary>
    public ulong Seed { get; init; }

    /// <summary>What is done to the rows first. Means and scales are learnt from the training folds alone.</summary>
    public PreparationOptions Preparation { get; init; } = new();
}
