namespace Lowdim.Formats;

/// <summary>The two layouts in which a data frame describes itself: Table Schema, and lists called columns, index and data.</summary>
internal sealed class JsonFrame(JsonPath top)
{
    public const string SaveAsRecords = "Save a data frame with a column of vectors as records, as to_json(orient='records') does.";

    /// <summary>Whether it is a table, in which a field called index labels the rows and gives no order.</summary>
    public bool IsTable => top.Find("schema")?.Find("fields") is not null;

    public bool IsSplit => top.Find("columns") is not null && top.Find("data") is { HasItems: true } data && !data.Item.Members.Any();

    private JsonPath? PrimaryKey => top.Find("schema")?.Find("primaryKey") is { } key ? key.HasItems ? key.Item : key : null;

    /// <summary>Whether a place names the rows or the columns, and so holds no vector.</summary>
    public bool IsAxis(JsonPath path) => IsSplit && path.Name is "index" or "columns";

    /// <summary>The field that a table names as its only key.</summary>
    public JsonPath? KeyBeside(JsonPath vectors) => PrimaryKey is { Values: 1, FirstText: { } name } ? vectors.Level.Find(name) : null;

    /// <summary>Refuses cells that would be read as rows, and tells what of the frame is not read.</summary>
    public void Check(InputFile input, JsonPath vectors, JsonPath? id, ReadOptions options)
    {
        var names = IsSplit && top.Find("columns") is { } columns ? columns.HasItems ? columns.Item : columns : null;
        if (names is not null && Math.Max(names.Values, names.Items) > 1 && vectors.Route == ".data[][]")
        {
            throw input.Error($"its rows are lists of cells, of which some are vectors. {SaveAsRecords}");
        }

        if (names is { Kind: ColumnKind.Text } && vectors.Route == ".data[]")
        {
            input.Notes.LeaveOut("the names of the columns, so an id or a label among them is read as data (CSV and Parquet keep them)");
        }

        if (PrimaryKey is { FirstText: { } first } && options.Id is null && (id is null || id != KeyBeside(vectors)))
        {
            Action<Phrase> tell = id is null ? input.Notes.LeaveOut : text => input.Notes.Guess($"{text} is not read");
            tell($"the table's key, which starts with {Excerpt.Of(first)} ({Setting.Id} takes one of its fields)");
        }
    }
}
