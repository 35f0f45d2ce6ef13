namespace Lowdim;

/// <summary>What makes a row near. Under each metric a smaller distance is nearer.</summary>
public enum SearchMetric
{
    /// <summary>Euclidean distance, not squared.</summary>
    L2,

    /// <summary>1 minus the cosine of the angle. A row of zeros is at 1 from any other row, and at 0 from its like.</summary>
    Cosine,

    /// <summary>Minus the inner product, so the largest product comes first.</summary>
    InnerProduct,

    /// <summary>Manhattan distance.</summary>
    L1,
}

/// <summary>The words for <see cref="SearchMetric"/> in the command and in files, in its order.</summary>
internal static class MetricNames
{
    public static IReadOnlyList<string> All { get; } = ["l2", "cosine", "dot", "l1"];

    /// <summary>Those that a rotation keeps, so that codes can estimate them.</summary>
    public static IReadOnlyList<string> OfCodes { get; } = ["l2", "cosine", "dot"];
}
