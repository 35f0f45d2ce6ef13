namespace Lowdim.Cli;

/// <summary>The kind of random map.</summary>
internal sealed class KindFlag : TextFlag
{
    // Spelled out, as listing the kinds would slow every start. A test compares the two.
    private const string Names = "gaussian, spherical, orthogonal, sign, achlioptas, very-sparse, sparse, hadamard, fjlt, sample, cauchy";

    public KindFlag(string subject)
        : base("--kind", "KIND", $"{subject}: {Names}. Default: auto, which is hadamard for dense data and sparse for sparse.") =>
        Choices = () => ["auto", .. Names.Split(", ")];

    /// <summary>The kind that was named, or null for auto.</summary>
    public ProjectionKind? Read(Invocation invocation) => invocation.Get(this)?.ToLowerInvariant() is { } text and not "auto"
        ? ProjectionKinds.FromName(text) ?? throw Refusal(text, $"one of auto, {Names}")
        : null;
}
