using System.Globalization;
using System.Text.Json.Nodes;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>Results with one line for each neighbour or pair, as a file, as text or as JSON.</summary>
/// <param name="Columns">The names of the numbers. The last is the distance, and the others are whole.</param>
/// <param name="FirstName">What to call the name that starts a line, if there is one.</param>
/// <param name="LastName">What to call the name that ends a line, if there is one.</param>
/// <param name="Lines">The lines.</param>
internal sealed record ResultTable(string[] Columns, string? FirstName, string? LastName, IEnumerable<ResultTable.Line> Lines)
{
    private const int BlockLines = 4096;

    public static ResultTable Of(SearchResults results, IReadOnlyList<string>? ids, IReadOnlyList<string>? labels)
    {
        var names = ids ?? labels;
        return new(
            ["query", "rank", "row", "distance"],
            results.QueryIds is null ? null : "query_id",
            names is null ? null : ids is null ? "label" : "id",
            results.Neighbors.SelectMany((list, query) => list.Select((found, rank) =>
                new Line(results.QueryIds?[query], [query, rank + 1, found.Row, found.Distance], names?[found.Row]))));
    }

    public static ResultTable Of(IReadOnlyList<NeighborPair> pairs, NeighborIndex index) => new(
        ["first", "second", "distance"],
        index.Ids is null ? null : "first_id",
        index.Ids is null ? null : "second_id",
        pairs.Select(pair => new Line(index.Ids?[pair.First], [pair.First, pair.Second, pair.Distance], index.Ids?[pair.Second])));

    public WriteOptions ToOptions() => new(Columns.Length) { ColumnNames = Columns, IdName = FirstName, LabelName = LastName };

    public IEnumerable<RowBlock<double>> ToBlocks() => Lines.Chunk(BlockLines).Select(lines =>
        new RowBlock<double>(new DenseMatrix<double>(lines.Length, Columns.Length, lines.SelectMany(line => line.Numbers).ToArray()))
        {
            Ids = FirstName is null ? null : Array.ConvertAll(lines, line => line.First!),
            Labels = LastName is null ? null : Array.ConvertAll(lines, line => line.Last!),
        });

    public string ToText()
    {
        static string[] Cells(string? first, IEnumerable<string> numbers, string? last) =>
            [.. numbers.Prepend(first).Append(last).OfType<string>().Select(IndexWording.Printable)];
        string Figure(double number, int column) =>
            number.ToString(column == Columns.Length - 1 ? "G6" : "F0", CultureInfo.InvariantCulture);
        var body = Lines.Select(line => Cells(line.First, line.Numbers.Select(Figure), line.Last));
        return Results.Grid([Cells(FirstName, Columns, LastName), .. body]);
    }

    public JsonArray ToJson() => [.. Lines.Select(line => new JsonObject(Columns
        .Zip(line.Numbers, (name, number) => (Name: (string?)name, Value: (JsonNode?)number))
        .Prepend((FirstName, line.First))
        .Append((LastName, line.Last))
        .Where(cell => cell.Item1 is not null)
        .Select(cell => KeyValuePair.Create(cell.Item1!, cell.Item2))))];

    public sealed record Line(string? First, double[] Numbers, string? Last);
}
