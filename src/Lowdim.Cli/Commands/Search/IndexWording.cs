using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>What index and search say about an index and its recall.</summary>
internal static class IndexWording
{
    public static void Summarize(Invocation invocation, OpenedIndex opened, int rowsBefore, string path)
    {
        var index = opened.Rows;
        string method = SearchNames.Methods[(int)index.Method], metric = MetricNames.All[(int)index.Options.Metric];
        string things = English.Count(index.Rows - rowsBefore, opened.Things);
        string queries = opened.Documents is null ? "held-out rows" : "short queries from held-out documents";
        NoteCopies(invocation, index.CopyCount);
        invocation.Summarize(
            (rowsBefore > 0 ? $"Added {things} to {path}, which now holds {index.Rows}" : $"Indexed {things} in {path}")
            + $" (method {method}, metric {metric}).\n"
            + (index.Candidates == index.Rows
                ? $"Search is exact: it measures every {opened.Things}."
                : $"{Text(index.Recall, queries)}; {index.Options.Recall} was asked for. A search measures {index.Candidates} candidates."),
            () => WithRecall(index.Recall, new()
            {
                ["rows"] = index.Rows,
                ["columns"] = index.Columns,
                ["method"] = method,
                ["metric"] = metric,
                ["top"] = index.Recall.Top,
                ["recall_asked"] = index.Options.Recall,
                ["candidates"] = index.Candidates,
                ["output"] = path,
            }));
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
}
