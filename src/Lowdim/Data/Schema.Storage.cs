using System.Text.Json.Nodes;

namespace Lowdim;

internal sealed partial record Schema
{
    private const string DroppedArray = "layout_dropped";

    /// <summary>The same with the file's columns that <see cref="WriteLayout"/> wrote.</summary>
    public Schema WithLayout(ModelReader model, ModelSection section)
    {
        int columns = section.GetInt32("file_columns", min: 1);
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

        var (id, label) = (Column("id"), Column("label"));
        return this with
        {
            FileColumns = columns,
            Id = id,
            Label = label,
            NonFeatures = [.. dropped.Append(id?.Index ?? -1).Append(label?.Index ?? -1).Where(other => other >= 0).Distinct().Order()],
            Categories = CategoryColumn.Read(model, section, columns),
            Conventions = facts.ToJson().ToDictionary(fact => fact.Key, fact => facts.GetString(fact.Key)),
        };
    }

    /// <summary>Adds its array to <paramref name="model"/> and returns the rest.</summary>
    public JsonObject WriteLayout(ModelWriter model)
    {
        static JsonObject? Column(NamedColumn? column) =>
            column is null ? null : new() { ["index"] = column.Index, ["name"] = column.Name };

        if (Dropped.Length > 0)
        {
            model.AddArray<int>(DroppedArray, Dropped);
        }

        var facts = new JsonObject();
        foreach (string key in Conventions.Keys.Order(StringComparer.Ordinal))
        {
            facts[key] = Conventions[key];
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
}
