using System.CommandLine;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

internal sealed class SearchCommand : Subcommand
{
    public const string Job = "Find the nearest rows or documents in an index or a compressed file.";

    private readonly Argument<string> _index =
        new("index") { Description = "A file that 'lowdim index' or 'lowdim compress' wrote, or a folder of indexes." };
    private readonly InputsArgument _queries = new("queries") { Arity = ArgumentArity.ZeroOrMore };
    private readonly TextFlag _query = new("--query", "TEXT", "Search documents for these words, and show snippets.");
    private readonly Option<bool> _self = new("--self") { Description = "Find the neighbours of the stored rows themselves." };
    private readonly NumberFlag _within = new("--within", "D", "With --self: list all pairs at a distance of at most D instead.");
    private readonly CountFlag _top = new("--top", "Neighbours for each query. Default: the index's own, or 10.", 1, int.MaxValue - 1);
    private readonly ChoiceFlag _metric = new("--metric", "For a compressed file, another metric than its own.", MetricNames.OfCodes);
    private readonly Option<bool> _measure = new("--measure-recall") { Description = "Compare up to 1,000 queries with exact search." };
    private readonly Option<bool> _noVerify = new("--no-verify") { Description = "Skip the checksums, which read the whole index." };
    private readonly FilterFlags _filters = new();
    private readonly SearchOutput _output = new();
    private readonly PreparationFlags _preparation = new();

    public SearchCommand()
        : base(
            "search",
            Job,
            "lowdim search vectors.lowdim queries.npy --top 10 -o rows.npy --save-distances distances.npy",
            "lowdim search vectors.lowdim --self --within 0.05 -o duplicates.csv",
            "lowdim search vectors.lowdim queries.npy --only ids.txt",
            "lowdim search small.lowdim queries.npy --metric cosine",
            "lowdim search docs.lowdim --query \"heat transfer\"")
    {
        Add(_index);
        Add(_queries);
        _output.AddTo(this);
        Array.ForEach<Option>([_top, _metric, .. _filters.All, _query, _self, _within, _measure, _noVerify], Add);
        _preparation.AddTo(this, fits: false, followsModel: true);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string[] paths = invocation.GetOptional(_queries) ?? [];
        var (words, self, within, measure) =
            (invocation.Get(_query), invocation.Get(_self), _within.Read(invocation), invocation.Get(_measure));
        if ((paths.Length > 0 ? 1 : 0) + (words is null ? 0 : 1) + (self ? 1 : 0) != 1)
        {
            throw new LowdimException("Give one of a file of queries, --query TEXT and --self.");
        }

        if (within is not null && (!self || measure || _top.Read(invocation) is not null || _filters.All.Any(invocation.IsGiven)))
        {
            throw new LowdimException(
                "--within lists all close pairs of stored rows. It needs --self, and takes no --top, filter or --measure-recall.");
        }

        invocation.Paths.AddInput(invocation.Get(_index));
        using var files = new SideFiles(invocation);
        var output = _output.Start(invocation, files);
        invocation.WarnOfNoEffect(paths is [], "without a file of queries", [.. _preparation.ForNumbers, .. _preparation.Input.All]);
        var metric = (SearchMetric?)_metric.Read(invocation);
        if (ModelReader.Holds(invocation.Get(_index), CompressedRows.TypeName))
        {
            RefuseFlagsOfIndex(invocation);
            Func<Preparation, PreparedInput>? queries = self ? null : saved => _preparation.Open(invocation, paths, saved);
            CodeSearch.Run(invocation, invocation.Get(_index), queries, (int?)_top.Read(invocation), metric, output);
            return ExitCode.Done;
        }

        if (ShardedIndex.PathsIn(invocation.Get(_index)) is [_, ..] shardPaths)
        {
            if (Array.Find<Option>([_query, _self, _measure], invocation.IsGiven) is { } flag)
            {
                throw new LowdimException($"{flag.Name} takes one index, and {invocation.Get(_index)} is a folder of them.");
            }

            Array.ForEach(shardPaths, invocation.Paths.AddInput);
            using var shards = ShardedIndex.Open(invocation.Get(_index), verify: !invocation.Get(_noVerify));
            RequireMetric(metric, shards.Shards[0]);
            FolderSearch.Run(
                invocation, shards, saved => _preparation.Open(invocation, paths, saved), (int?)_top.Read(invocation), _filters, output);
            return ExitCode.Done;
        }

        using var opened = OpenedIndex.Open(invocation.Get(_index), verify: !invocation.Get(_noVerify));
        var index = opened.Rows;
        RequireMetric(metric, index);
        if (within is double limit)
        {
            var pairs = index.FindPairs(limit, invocation.Step("Searching"));
            output.Tell(ResultTable.Of(pairs, index), SearchOutput.Matrices.Of(pairs), English.Count(pairs.Count, "pair"));
            return ExitCode.Done;
        }

        var filter = _filters.Read(invocation, index.Ids, index.Labels, index.Contains);
        int allowed = filter is not null ? index.CountAllowed(filter) : index.Rows - (self ? 1 : 0);
        int top = Available(invocation, (int?)_top.Read(invocation), index.Options.Top, allowed, opened.Things);
        IndexWording.WarnOfOtherTop(invocation, top, measure ? [] : [index]);
        var documents = words is null || opened.Documents is not null ? opened.Documents : throw new LowdimException(
            $"--query takes words, but {invocation.Get(_index)} holds rows of numbers. Give a file of queries.");
        if (words is not null && !output.WritesFiles && !measure)
        {
            Show(invocation, documents!.SearchAmong(filter, words, top));
            return ExitCode.Done;
        }

        var results = self ? index.SearchSelfAmong(filter, top, measure, invocation.Step("Searching"))
            : words is not null ? documents!.SearchAmong(filter, [new Document(words, words)], top, measure, invocation.Step("Searching"))
            : Search(invocation, opened, filter, paths, top, measure);
        if (results.Neighbors.Count == 0)
        {
            throw new LowdimException($"{paths[0]}: it holds no query.");
        }

        IndexWording.WarnOfQueries(invocation, results, index.Recall.Value, opened.Things);
        string queried = self ? $"{index.Rows} {opened.Things}s" : $"{results.Neighbors.Count} queries";
        output.Tell(
            ResultTable.Of(results, index.Ids, index.Labels),
            SearchOutput.Matrices.Of(results.Neighbors),
            $"{English.Count(top, "neighbour")} for each of {queried}",
            results.Recall,
            estimated: index.CompactBits is not null);
        return ExitCode.Done;
    }

    /// <summary>The neighbours for each query: as many as were asked for, or as there are.</summary>
    public static int Available(Invocation invocation, int? asked, int usual, long available, string thing)
    {
        if (asked > available && available > 0)
        {
            invocation.Note($"There are only {available} to find, not {asked}.");
        }

        return available > 0
            ? (int)Math.Min(asked ?? usual, available)
            : throw new LowdimException($"There is nothing to find: the file is empty, or holds just the one {thing} that is searched for.");
    }

    private static void RequireMetric(SearchMetric? metric, NeighborIndex index)
    {
        if (metric is not null && metric != index.Options.Metric)
        {
            throw new LowdimException(
                $"The index was built for {MetricNames.All[(int)index.Options.Metric]}. Give another --metric to 'lowdim index'.");
        }
    }

    private static void Show(Invocation invocation, IReadOnlyList<DocumentMatch> matches) => invocation.Answer(
        matches.Count == 0 ? "No document that shares a term with the query was found." : string.Join('\n', matches.Select(Describe)),
        () => new()
        {
            ["results"] = new JsonArray([.. matches.Select((match, rank) => new JsonObject
            {
                ["rank"] = rank + 1,
                ["row"] = match.Row,
                ["id"] = match.Id,
                ["distance"] = 1 - match.Score,
                ["score"] = match.Score,
                ["snippet"] = match.Snippet,
            })]),
        });

    private static string Describe(DocumentMatch match, int place) =>
        $"{place + 1,2}. {IndexWording.Printable(match.Id)}  ({match.Score:F3})\n    {match.Snippet}";

    private void RefuseFlagsOfIndex(Invocation invocation)
    {
        invocation.WarnOfNoEffect(when: true, "on a compressed file", _noVerify);
        if (Array.Find<Option>([_query, _within, _measure, .. _filters.All], invocation.IsGiven) is { } flag)
        {
            throw new LowdimException($"{invocation.Get(_index)} holds codes, and {flag.Name} " + (
                flag == _query ? "takes words. Give a file of queries."
                : flag != _measure ? "needs an index. 'lowdim index' makes one of this file."
                : "needs the rows as they were. 'lowdim compress --recall' measures it."));
        }
    }

    private SearchResults Search(Invocation invocation, OpenedIndex opened, RowFilter? filter, string[] paths, int top, bool measure)
    {
        if (opened.Documents is { } documents)
        {
            invocation.WarnOfNoEffect(when: true, "on an index of documents", _preparation.ForNumbers);
            if (!Array.Exists(paths, path => path == "-" || Path.Exists(path)))
            {
                throw new LowdimException(
                    $"{paths[0]}: there is no such file. To search for these words, give --query \"{string.Join(' ', paths)}\".");
            }

            var file = _preparation.Input.OpenText(invocation, paths, documents.Text);
            return OpenedIndex.WithDocuments(
                invocation, file, queries => documents.SearchAmong(filter, queries, top, measure, invocation.Step("Searching")));
        }

        invocation.WarnOfNoEffect(when: true, "on queries, which are read in the precision of the index", _preparation.Precision);
        using var input = _preparation.Open(invocation, paths, opened.Rows.Preparation);
        var results = opened.Rows.SearchAmong(filter, input.Source, top, measure, invocation.Step("Searching"));
        IndexWording.ReportReading(invocation, input);
        return results;
    }
}
