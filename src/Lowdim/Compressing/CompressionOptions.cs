using static System.FormattableString;

namespace Lowdim;

/// <summary>
/// What a <see cref="CompressionPlan"/> is asked for. Give at most one of <see cref="Bits"/>, <see cref="Eps"/> and
/// <see cref="Recall"/>; with none, eps is 0.2.
/// </summary>
public sealed record CompressionOptions
{
    internal const double DefaultEps = 0.2;

    /// <summary>The bits for each value, 1 to 8.</summary>
    public int? Bits { get; init; }

    /// <summary>The error allowed in the squared distance of any two decoded rows, as a share of it.</summary>
    public double? Eps { get; init; }

    /// <summary>Whether to check every pair against eps, however long that takes. Otherwise that is done only where it is quick.</summary>
    public bool Certify { get; init; }

    /// <summary>The share of the 10 nearest rows that a search of the codes must find.</summary>
    public double? Recall { get; init; }

    /// <summary>What the file is searched by, and what <see cref="Recall"/> is measured by: L2, cosine or the inner product.</summary>
    public SearchMetric Metric { get; init; }

    /// <summary>
    /// Whether to try principal axes, with more bits for the stronger ones. They are taken only if they win with their own bytes
    /// counted. Without them, encoding and decoding are several times faster.
    /// </summary>
    public bool FitAxes { get; init; } = true;

    /// <summary>The seed of the rotations and of the samples.</summary>
    public ulong Seed { get; init; }

    /// <summary>Whether to search for the close pairs even where checking all would be quick, as tests do.</summary>
    internal bool SearchesPairs { get; init; }

    internal bool KeepsEps => Bits is null && Recall is null;

    internal static SearchMetric RequireMetric(SearchMetric metric) => (uint)metric < MetricNames.OfCodes.Count
        ? metric
        : throw new LowdimException("Codes are searched by L2, cosine or the inner product, since a rotation keeps no other metric.");

    /// <exception cref="LowdimException">A value is out of range, or contradicts another.</exception>
    internal void Validate()
    {
        RequireMetric(Metric);
        Quantizer.RequireShape(columns: 1, Bits ?? 1);
        string? fault =
            (Bits is null ? 0 : 1) + (Eps is null && !Certify ? 0 : 1) + (Recall is null ? 0 : 1) > 1
                ? "The width comes from one of Bits, Eps and Recall, and Certify goes with Eps alone."
            : Eps is not (null or (> 0 and < 1)) ? Invariant($"eps must be above 0 and below 1, not {Eps}.")
            : Recall is not (null or (> 0 and <= 1)) ? Invariant($"The recall must be above 0 and at most 1, such as 0.95, not {Recall}.")
            : null;
        if (fault is not null)
        {
            throw new LowdimException(fault);
        }
    }
}
