using System.Text.Json.Nodes;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>A selection in words. Numbers count from 1: columns among the input's numbers, and rows among those that were kept.</summary>
internal sealed class SelectionWording(Selection selection, SelectionOptions options, Preparation preparation)
{
    /// <summary>In the order of <see cref="SelectionMethod"/>.</summary>
    public static readonly string[] Methods = ["leverage", "norm", "uniform"];

    private const int Shown = 30;

    public static WriteOptions ListOptions =>
        new(3) { IdName = "name", LabelName = "axis", ColumnNames = ["number", "probability", "weight"] };

    private Entry[] Entries => field ??= [.. selection.Columns.Select(ColumnEntry), .. selection.Rows.Select(RowEntry)];

    public IEnumerable<RowBlock<double>> List() => Entries.Select(entry =>
        new RowBlock<double>(new DenseMatrix<double>(1, 3, new[] { entry.Number, entry.Pick.Probability, entry.Pick.Weight }))
        {
            Ids = [entry.Name],
            Labels = [entry.Axis],
        });

    public string Text()
    {
        string Share(double error) => $"{Figures.Short(error)}, {Figures.Percent(error / selection.Norm)} of the matrix's norm";
        static string[] Cells(Entry entry) =>
            [entry.Axis, entry.Name, Figures.Short(entry.Pick.Probability), Figures.Short(entry.Pick.Weight)];
        var counts = Entries.CountBy(entry => entry.Axis).Select(axis => English.Count(axis.Value, axis.Key));
        return Results.Table(
            ("selected", $"{string.Join(" and ", counts)} ({Methods[(int)options.Method]}, seed {options.Seed})"),
            ("error", Share(selection.Error)),
            ($"best rank {selection.Rank}", Share(selection.BestError)))
            + "\n\n" + Results.Grid([["", "name", "probability", "weight"], .. Entries.Take(Shown).Select(Cells)])
            + (Entries.Length > Shown ? $"\n... and {Entries.Length - Shown} more, which --save-list writes" : "");
    }

    public JsonObject Json(string? path)
    {
        JsonArray Of(string axis) => [.. Entries.Where(entry => entry.Axis == axis).Select(entry => new JsonObject
        {
            ["name"] = entry.Name,
            ["index"] = entry.Number - 1,
            ["probability"] = entry.Pick.Probability,
            ["weight"] = entry.Pick.Weight,
        })];
        return new()
        {
            ["method"] = Methods[(int)options.Method],
            ["seed"] = options.Seed,
            ["k"] = selection.Rank,
            ["norm"] = selection.Norm,
            ["error"] = selection.Error,
            ["best_error"] = selection.BestError,
            ["selected_columns"] = Of("column"),
            ["selected_rows"] = Of("row"),
            ["output"] = path,
        };
    }

    private Entry ColumnEntry(Pick pick)
    {
        int input = preparation.DroppedColumns.Aggregate(pick.Index, (column, dropped) => dropped <= column ? column + 1 : column);
        return new("column", preparation.InputNames?[input] ?? $"{input + 1}", input + 1, pick);
    }

    private Entry RowEntry(Pick pick, int place) => new("row", selection.RowIds?[place] ?? $"{pick.Index + 1}", pick.Index + 1, pick);

    private sealed record Entry(string Axis, string Name, int Number, Pick Pick);
}
