namespace Lowdim.Cli;

/// <summary>A search of a folder of indexes, which merges their answers.</summary>
internal static class FolderSearch
{
    public static void Run(
        Invocation invocation,
        ShardedIndex index,
        Func<Preparation, PreparedInput> openQueries,
        int? top,
        FilterFlags filters,
        SearchOutput.Claim output)
    {
        var filter = filters.Read(invocation, index.Ids, index.Labels, index.Contains);
        var first = index.Shards[0];
        int allowed = filter is null ? index.Rows : index.CountAllowed(filter);
        int count = SearchCommand.Available(invocation, top, first.Options.Top, allowed, "row");
        IndexWording.WarnOfOtherTop(invocation, count, index.Shards);
        using var queries = openQueries(first.Preparation);
        var results = index.SearchAmong(filter, queries.Source, count, invocation.Step("Searching"));
        IndexWording.ReportReading(
            invocation, results.Neighbors.Count > 0 ? queries : throw new LowdimException($"{queries.File.Name}: it holds no query."));
        IndexWording.WarnOfQueries(invocation, results, index.Shards.Min(shard => shard.Recall.Value), "row");
        output.Tell(
            ResultTable.Of(results, index.Ids, index.Labels),
            SearchOutput.Matrices.Of(results.Neighbors),
            $"{English.Count(count, "neighbour")} for each of {results.Neighbors.Count} queries",
            estimated: results.ExpectedRecall is not null);
    }
}
