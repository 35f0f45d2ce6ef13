using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>What index and search say about an index and its recall.</summary>
internal static class IndexWording
{
    private const double RecallWorthTelling = 0.02;

    /// <summary>Tells what the index is now, after a <paramref name="change"/> if it was there before.</summary>
    public static void Summarize(Invocation invocation, OpenedIndex opened, IndexChange? change, string path, long bytes)
    {
        var index = opened.Rows;
        string method = SearchNames.Methods[(int)index.Method], metric = MetricNames.All[(int)index.Options.Metric];
        string done = change is null ? $"Indexed {English.Count(index.Rows, opened.Things)} in {path}"
            : $"{change.Describe(opened.Things)} {path}, which now holds {index.Rows}";
        string recall = $"{Text(index.Recall, opened.Documents is null ? "held-out rows" : "short queries from held-out documents")}"
            + (index.Content.ChangesSinceMeasured is > 0 and long since ? $", before the last {English.Count(since, "change")}" : "")
            + $"; {index.Options.Recall} was asked for.";
        NoteCopies(invocation, index.CopyCount);
        if (index.Options.Compact && index.CompactBits is null)
        {
            invocation.Note($"An index keeps its rows until it has {IndexBuilder<float>.MinRowsForStructure}, and then becomes compact.");
        }

        invocation.Summarize(
            $"{done} (method {method}, metric {metric}).\n" + (
                index.CompactBits is int bits
                    ? $"{recall}\nIts {Figures.Bytes(bytes)} hold {English.Count(bits, "bit")} a value, so distances are estimates."
                : index.Candidates == index.Rows ? $"Search is exact: it measures every {opened.Things}."
                : $"{recall} A search measures {index.Candidates} candidates."),
            () => Json(index, path, bytes).With(("added", change?.Added), ("replaced", change?.Replaced), ("removed", change?.Removed)));
    }

    public static int FailRecall(Invocation invocation, NeighborIndex index)
    {
        invocation.Fail(
            $"Even {index.CompactBits} bits a value miss a recall of {index.Options.Recall}, so nothing was written. "
            + $"{Text(index.Recall, "held-out rows")}.\nAsk for less, or leave out --compact.",
            () => Json(index, path: null, bytes: null));
        return ExitCode.GuaranteeFailed;
    }

    public static void WarnOfOtherTop(Invocation invocation, int top, IEnumerable<NeighborIndex> indexes)
    {
        if (indexes.FirstOrDefault(index => top > index.Recall.Top && index.Candidates < index.Rows) is { Recall.Top: int tuned } first)
        {
            invocation.Warn(
                "other-top",
                $"Recall was measured for the top {tuned}, not {top}. "
                + (first.CompactBits is null ? "Give --measure-recall, or index with --top." : "Index with --top."));
        }
    }

    /// <summary>Says where the <paramref name="recall"/> of the index may not hold for these queries.</summary>
    public static void WarnOfQueries(Invocation invocation, SearchResults results, double recall, string thing)
    {
        if (results.ExpectedRecall is double expected)
        {
            invocation.Note("The distances are estimates from the codes.");
            if (expected < recall - RecallWorthTelling)
            {
                invocation.Warn(
                    "coarse-codes",
                    $"The codes are too coarse for these queries: their error bounds let them expect a recall of {expected:F2}, not the "
                    + $"index's {recall:F2}. Index with a higher --recall, or without --compact.");
            }
        }
        else if (results.Recall is null && results.RemoteQueries > 2 + (results.Neighbors.Count / 10))
        {
            // One query in a hundred is remote by chance.
            invocation.Warn(
                "remote-queries",
                $"{results.RemoteQueries} of the {results.Neighbors.Count} queries are unusually far from the stored {thing}s. "
                + "They were searched with more effort, but their recall may differ from the index's. --measure-recall shows it.");
        }
    }

    public static void NoteCopies(Invocation invocation, CopyCount? copies)
    {
        if (copies?.Note is { } note)
        {
            invocation.Note(note.WithFlags());
        }
    }

    public static string Text(MeasuredRecall recall, string queries) =>
        $"Recall of the top {recall.Top}: {recall.Value:F3} (standard error {recall.StandardError:F3}) on {recall.Queries} {queries}";

    public static JsonObject WithRecall(MeasuredRecall? recall, JsonObject result)
    {
        (result["recall"], result["recall_standard_error"], result["recall_queries"]) =
            (recall?.Value, recall?.StandardError, recall?.Queries);
        return result;
    }

    public static void ReportReading(Invocation invocation, PreparedInput input)
    {
        input.ReportReading();
        RowWarnings.OfShiftedNumbers(invocation, input);
    }

    /// <summary>A user's text on one line, without the control codes that a terminal would obey.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static JsonObject Json(NeighborIndex index, string? path, long? bytes) => WithRecall(index.Recall, new()
    {
        ["rows"] = index.Rows,
        ["columns"] = index.Columns,
        ["method"] = SearchNames.Methods[(int)index.Method],
        ["metric"] = MetricNames.All[(int)index.Options.Metric],
        ["top"] = index.Recall.Top,
        ["recall_asked"] = index.Options.Recall,
        ["candidates"] = index.Candidates,
        ["compact"] = index.CompactBits is not null,
        ["bits"] = index.CompactBits,
        ["bytes"] = bytes,
        ["output"] = path,
    });
}
