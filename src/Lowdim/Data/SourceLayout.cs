using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>How the numbers were found in a file, kept so that a later file is read the same way.</summary>
internal sealed record SourceLayout
{
    private const string DroppedArray = "layout_dropped";

    /// <summary>The columns of the file, those that are not read as numbers included.</summary>
    public int FileColumns { get; init; }

    public NamedColumn? Id { get; init; }

    public NamedColumn? Label { get; init; }

    /// <summary>The 0-based file columns that were dropped or left out, in rising order.</summary>
    public int[] Dropped { get; init; } = [];

    /// <summary>The columns that are read as one 0/1 column for each value, in rising order.</summary>
    public CategoryColumn[] Categories { get; init; } = [];

    /// <summary>Choices that only the format understands, such as the index base of an svmlight file.</summary>
    public IReadOnlyDictionary<string, string> Facts { get; init; } = new Dictionary<string, string>();

    public static SourceLayout Read(ModelReader model, ModelSection section)
    {
        int columns = section.GetInt32("file_columns", least: 1);
        NamedColumn? Column(string key) => section.Has(key) && section.GetSection(key) is var column
            ? new(column.GetInt32("index", 0, columns - 1), column.Has("name") ? column.GetString("name") : null)
            : null;

        int count = section.GetInt32("dropped", 0, columns - 1);
        int[] dropped = count == 0 ? [] : model.ReadArray<int>(DroppedArray, count);
        var facts = section.GetSection("facts");
        if (SparseMatrix<float>.FindBadIndex(dropped, columns) is not null)
        {
            throw section.Damaged("dropped", "is out of order");
        }

        return new()
        {
            FileColumns = columns,
            Id = Column("id"),
            Label = Column("label"),
            Dropped = dropped,
            Categories = CategoryColumn.Read(model, section, columns),
            Facts = facts.ToJson().ToDictionary(fact => fact.Key, fact => facts.GetString(fact.Key)),
        };
    }

    /// <summary>Adds its array to <paramref name="model"/> and returns the rest.</summary>
    public JsonObject Write(ModelWriter model)
    {
        static JsonObject? Column(NamedColumn? column) =>
            column is null ? null : new() { ["index"] = column.Index, ["name"] = column.Name };

        if (Dropped.Length > 0)
        {
            model.AddArray<int>(DroppedArray, Dropped);
        }

        var facts = new JsonObject();
        foreach (string key in Facts.Keys.Order(StringComparer.Ordinal))
        {
            facts[key] = Facts[key];
        }

        return new()
        {
            ["file_columns"] = FileColumns,
            ["id"] = Column(Id),
            ["label"] = Column(Label),
            ["dropped"] = Dropped.Length,
            ["categories"] = CategoryColumn.Write(Categories, model),
            ["facts"] = facts,
        };
    }

    /// <summary>The file column behind a 0-based column of numbers.</summary>
    public int FileColumnOf(int numberColumn) => OtherColumns().Select(other => (Index: other, Width: 0))
        .Concat(Categories.Select(one => (one.Column.Index, Width: one.Values.Length))).Order()
        .Aggregate(numberColumn, (column, other) => other.Index > column ? column : Math.Max(other.Index, column + 1 - other.Width));

    /// <summary>The id, the label and the dropped columns, in rising order.</summary>
    public int[] OtherColumns() =>
        [.. Dropped.Append(Id?.Index ?? -1).Append(Label?.Index ?? -1).Where(other => other >= 0).Distinct().Order()];
}

/// <summary>A 0-based column of a file, with its name if the file has names.</summary>
internal sealed record NamedColumn(int Index, string? Name);
