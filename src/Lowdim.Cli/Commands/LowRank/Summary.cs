using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>A decomposition in words, for the terminal, the JSON result and the report alike.</summary>
/// <param name="Method">What to call it.</param>
/// <param name="Lines">Its figures.</param>
/// <param name="Json">The same for programs.</param>
/// <param name="Warnings">What the user should know.</param>
internal sealed record Summary(
    string Method, (string Name, string? Value)[] Lines, Func<JsonObject> Json, IReadOnlyList<Diagnostic> Warnings)
{
    /// <summary>The height of each component's bar in the scree plot.</summary>
    public required IReadOnlyList<double> Scree { get; init; }

    /// <summary>Whether <see cref="Scree"/> holds shares of the variance, and not eigenvalues.</summary>
    public bool ScreeIsShares { get; init; }

    /// <summary>JSON keys that a later step adds.</summary>
    public Dictionary<string, JsonNode> Extra { get; } = [];

    public int Tell(Invocation invocation, PreparedInput input, ScoreOutput output)
    {
        input.ReportReading();
        invocation.Warn(Warnings);
        invocation.Tell(output.Path, Results.Table([.. Lines, ("wrote", output.Wrote)]), () =>
        {
            var json = Json();
            (json["columns"], json["dtype"], json["output"]) = (input.Source.Columns, input.TypeName, output.Path);
            json["dropped_columns"] = input.Preparation.DroppedColumns.Count;
            Extra.ToList().ForEach(entry => json[entry.Key] = entry.Value);
            return json;
        });
        return ExitCode.Done;
    }
}
