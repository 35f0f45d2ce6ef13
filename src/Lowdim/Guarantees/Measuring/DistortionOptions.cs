namespace Lowdim;

/// <summary>What <see cref="Distortion"/> measures.</summary>
public sealed record DistortionOptions
{
    /// <summary>The value of <see cref="Pairs"/> that asks for every pair, however long that takes.</summary>
    public const long AllPairs = long.MaxValue;

    /// <summary>The error to judge by: pairs with a ratio outside 1 - eps to 1 + eps are counted.</summary>
    public double? Eps { get; init; }

    /// <summary>
    /// How many pairs to sample, up to 10 million, or <see cref="AllPairs"/>. By default every pair is checked if that is
    /// no more than about a minute's work for two cores, and otherwise that work goes to comparing random rows with all others.
    /// </summary>
    public long? Pairs { get; init; }

    /// <summary>The distance to compare.</summary>
    public DistanceMetric Metric { get; init; }

    /// <summary>Chooses the sample.</summary>
    public ulong Seed { get; init; }

    /// <summary>The confidence of <see cref="Distortion.ShareOutsideBound"/>.</summary>
    public double Confidence { get; init; } = DimensionPlan.DefaultConfidence;

    /// <summary>Stops the check once some pair's error is above this, which leaves the figures incomplete.</summary>
    internal double AbandonAbove { get; init; } = double.PositiveInfinity;

    /// <summary>The memory for rows that are held while the others stream past.</summary>
    internal long HeldBytes { get; init; } = Math.Min(96 << 20, MemoryLimit.Bytes / 6);

    /// <summary>The work that a check may take by default, in multiply-adds of the product kernel.</summary>
    internal double Steps { get; init; } = PairWork.QuickSteps;
}
