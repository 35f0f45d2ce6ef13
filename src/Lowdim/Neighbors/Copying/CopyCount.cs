namespace Lowdim;

/// <summary>How many rows repeat another.</summary>
/// <param name="Exact">The rows that equal an earlier one.</param>
/// <param name="Near">Of the others, those within the <see cref="CopyRadius"/> of an earlier one.</param>
/// <param name="NearAreSampled">Whether near copies were looked for only among some of the rows.</param>
internal sealed record CopyCount(long Exact, long Near, bool NearAreSampled = false)
{
    public Diagnostic? Note => Exact + Near == 0 ? null
        : new("copies", "The rows include " + Counted + ". No held-out row is scored against a copy of itself.");

    private Phrase Counted =>
        Near == 0 ? ExactOnes : Exact == 0 ? NearOnes : ExactOnes + " and " + NearOnes;

    private Phrase ExactOnes => $"{Exact} {(Exact == 1 ? "copy" : "copies")}";

    private Phrase NearOnes => (NearAreSampled ? "at least " : "") + Phrase.Of($"{Near} near {(Near == 1 ? "copy" : "copies")}");
}
