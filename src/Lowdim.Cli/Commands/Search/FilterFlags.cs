using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>The flags that narrow a search to some rows.</summary>
internal sealed class FilterFlags
{
    private const int LabelsShown = 8;

    private readonly RowListFlag _only = new("--only", "Search only the rows in this file: an id or a row number on each line.");
    private readonly TextFlag _where = new("--where", "LABEL", "Search only the rows with this label.");

    public Option[] All => [_only, _where];

    /// <summary>The rows that both flags allow, or null without either.</summary>
    public RowFilter? Read(Invocation invocation, IReadOnlyList<string>? ids, IReadOnlyList<string>? labels, Predicate<int> hasRow)
    {
        var listed = _only.Read(invocation, ids, hasRow);
        if (invocation.Get(_where) is not { } label)
        {
            return listed;
        }

        if (labels?.Where((own, row) => own == label && hasRow(row)).Any() != true)
        {
            string[] known = [.. (labels ?? []).Where(own => own != "").Distinct()];
            throw new LowdimException(labels is null
                ? "--where takes a label, and the index has none. 'lowdim index' keeps the --label of rows, but not of documents."
                : $"No row has the label '{label}'. There are {English.Some(known, LabelsShown, own => $"'{Excerpt.Of(own)}'")}.");
        }

        return listed?.And(RowFilter.OfLabels(label)) ?? RowFilter.OfLabels(label);
    }
}
