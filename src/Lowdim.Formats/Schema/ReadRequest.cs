namespace Lowdim.Formats;

/// <summary>All that decides how one file is read, besides its content.</summary>
/// <param name="Options">The user's choices.</param>
internal sealed record ReadRequest(ReadOptions Options)
{
    /// <summary>The schema that a model was fitted on, whose choices stand in for those that the user did not make.</summary>
    public Schema? Model { get; init; } = Options.Model;

    /// <summary>The schema of the first of several files, for the others.</summary>
    public Schema? First { get; init; }

    /// <summary>The categories that all files share, if the options or the model ask for any.</summary>
    public CategorySet? Categories { get; init; }

    /// <summary>The words for a missing value that the user or the model names.</summary>
    public string[] MissingWords => [.. Options.MissingWords, .. Model?.MissingWords ?? []];
}
