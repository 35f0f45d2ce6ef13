namespace Lowdim.Cli;

/// <summary>A search of a compressed file, which scans its codes.</summary>
internal static class CodeSearch
{
    private const int DefaultTop = 10;

    /// <summary>Searches for the rows of <paramref name="openQueries"/>, or without it for the stored rows themselves.</summary>
    public static void Run(
        Invocation invocation,
        string path,
        Func<Preparation, PreparedInput>? openQueries,
        int? top,
        SearchMetric? metric,
        SearchOutput.Claim output)
    {
        using var rows = CompressedRows.Open(path);
        int count = SearchCommand.Available(invocation, top, DefaultTop, rows.Size.Rows - (openQueries is null ? 1 : 0), "row");
        using var queries = openQueries?.Invoke(rows.Preparation);
        var run = invocation.Step("Searching");
        var results = queries is null ? rows.SearchSelf(count, metric, run)
            : queries.UseDouble || rows.NeedsDouble ? rows.Search<double>(queries.Source, count, metric, run)
            : rows.Search<float>(queries.Source, count, metric, run);
        if (queries is not null)
        {
            IndexWording.ReportReading(
                invocation, results.Neighbors.Count > 0 ? queries : throw new LowdimException($"{queries.File.Name}: it holds no query."));
        }

        invocation.Note("The distances are estimates from the codes.");
        string what = $"{English.Count(count, "neighbour")} for each of {results.Neighbors.Count} {(queries is null ? "rows" : "queries")}";
        output.Tell(ResultTable.Of(results, rows.Ids, rows.Labels), SearchOutput.Matrices.Of(results.Neighbors), what, estimated: true);
    }
}
