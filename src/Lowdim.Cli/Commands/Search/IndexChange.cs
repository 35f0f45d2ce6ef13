namespace Lowdim.Cli;

/// <summary>What a run did to an index that was there.</summary>
/// <param name="Added">The new rows.</param>
/// <param name="Replaced">The rows that took the place of one with their id.</param>
/// <param name="Removed">The rows that are gone.</param>
internal sealed record IndexChange(int Added, int Replaced, int Removed)
{
    /// <summary>The start of a sentence that the name of the index ends.</summary>
    public string Describe(string thing) => (Added, Replaced, Removed) switch
    {
        (_, 0, 0) => $"Added {English.Count(Added, thing)} to",
        (0, 0, _) => $"Removed {English.Count(Removed, thing)} from",
        _ => $"Added {English.Count(Added, thing)}, replaced {Replaced} and removed {Removed} in",
    };
}
