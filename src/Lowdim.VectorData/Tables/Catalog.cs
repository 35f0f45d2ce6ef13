using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

/// <summary>A property as the file knows it. The metric is that of a vector's index, and null if it has none.</summary>
internal sealed record StoredProperty(string Name, string Role, string Type, int? Dimensions = null, string? Metric = null)
{
    public long Id { get; init; }

    public double Recall { get; init; }

    public static StoredProperty Of(PropertyModel property) => property switch
    {
        VectorPropertyModel vector => new(vector.StorageName, "vector", "float", vector.Dimensions, Distance.Of(vector).IndexMetric),
        _ => new(property.StorageName, property is KeyPropertyModel ? "key" : "data", StoredType.Of(property.Type)!.Name),
    };

    /// <summary>Whether what is stored serves a record type that asks for <paramref name="wanted"/>.</summary>
    public bool Serves(StoredProperty wanted) => (Role, Type, Dimensions) == (wanted.Role, wanted.Type, wanted.Dimensions)
        && (Metric is null || wanted.Metric is null || Metric == wanted.Metric);

    public override string ToString() => Dimensions is null
        ? $"{Role} of type {Type}"
        : $"a vector of {Dimensions} dimensions{(Metric is null ? "" : $" with the metric {Metric}")}";
}

/// <summary>The list of collections and their properties.</summary>
internal static class Catalog
{
    public static long? Find(Connection connection, string name) =>
        (long?)connection.Execute("SELECT id FROM collections WHERE name = ?1", name);

    public static List<string> Names(Connection connection)
    {
        using var rows = connection.Prepare("SELECT name FROM collections ORDER BY name");
        List<string> names = [];
        while (rows.Step())
        {
            names.Add(rows.Text(0));
        }

        return names;
    }

    public static List<StoredProperty> Properties(Connection connection, long collection)
    {
        using var rows = connection.Prepare(
            "SELECT name, role, type, dimensions, metric, id, recall FROM properties WHERE collection = ?1");
        rows.Bind(1, collection);
        List<StoredProperty> properties = [];
        while (rows.Step())
        {
            properties.Add(new(rows.Text(0), rows.Text(1), rows.Text(2), (int?)(long?)rows.Value(3), (string?)rows.Value(4))
            {
                Id = rows.Int64(5),
                Recall = (double)rows.Value(6)!,
            });
        }

        return properties;
    }

    public static long Create(Connection connection, string name, CollectionModel model, double recall)
    {
        long collection = connection.Insert("INSERT INTO collections(name) VALUES (?1)", name);
        RecordTable.Create(connection, collection, model);
        foreach (var property in model.Properties.Select(StoredProperty.Of))
        {
            string? metric = recall < 1 ? property.Metric : null;
            long id = connection.Insert(
                "INSERT INTO properties(collection, name, role, type, dimensions, metric, recall) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
                [collection, property.Name, property.Role, property.Type, (long?)property.Dimensions, metric, recall]);
            if (property.Dimensions is not null)
            {
                new VectorTable(property with { Id = id, Metric = metric }).Create(connection);
            }
        }

        return collection;
    }

    public static void Drop(Connection connection, long collection)
    {
        foreach (var property in Properties(connection, collection).Where(property => property.Dimensions is not null))
        {
            new VectorTable(property).Drop(connection);
        }

        RecordTable.Drop(connection, collection);
        connection.Execute("DELETE FROM properties WHERE collection = ?1", collection);
        connection.Execute("DELETE FROM collections WHERE id = ?1", collection);
    }
}
