using Microsoft.Extensions.VectorData;
using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

/// <summary>The records of one collection, as a record type sees them. In its SQL the table is called <c>r</c>.</summary>
internal sealed class RecordTable
{
    /// <summary>The column that numbers the records. Every write of a record gives it a new and higher number.</summary>
    public const string IdColumn = "\"lowdim:id\"";

    private readonly CollectionModel _model;
    private readonly PropertyModel[] _columns;
    private readonly StoredType[] _types;
    private readonly string _select, _selectById, _selectByKey;

    /// <exception cref="LowdimException">The record type has a property that the collection lacks, or has in another form.</exception>
    public RecordTable(Connection connection, long collection, CollectionModel model)
    {
        var stored = Catalog.Properties(connection, collection).ToDictionary(property => property.Name);
        foreach (var wanted in model.Properties.Select(StoredProperty.Of))
        {
            if (!stored.TryGetValue(wanted.Name, out var found) || !found.Serves(wanted))
            {
                throw new LowdimException(
                    $"The record type has '{wanted.Name}' as {wanted}, but the collection was created with "
                    + $"{found?.ToString() ?? "no such property"}. "
                    + "A collection's properties are fixed: copy the records to a new one.");
            }
        }

        (Collection, Name, _model, _columns) = (collection, NameOf(collection), model, ColumnsOf(model));
        _types = Array.ConvertAll(_columns, column => StoredType.Of(column.Type)!);
        Unmapped = stored.Keys.Except(model.Properties.Select(property => property.StorageName)).FirstOrDefault();
        Vectors = stored.Values.Where(property => property.Dimensions is not null)
            .ToDictionary(each => each.Name, each => new VectorTable(each));

        string key = Connection.Quote(model.KeyProperty.StorageName);
        _select = $"SELECT {ListOf(_columns)} FROM {Name} r";
        _selectById = $"{_select} WHERE {IdColumn} = ?1";
        _selectByKey = $"{_select} WHERE {key} = ?1";
        InsertSql = $"INSERT INTO {Name}({ListOf(_columns)}) VALUES (?{string.Concat(_columns.Select(_ => ", ?"))})";
        FindSql = $"SELECT {IdColumn} FROM {Name} WHERE {key} = ?1";
        DeleteSql = $"DELETE FROM {Name} WHERE {IdColumn} = ?1";
    }

    public long Collection { get; }

    public string Name { get; }

    /// <summary>All vector properties of the collection, by their storage names.</summary>
    public Dictionary<string, VectorTable> Vectors { get; }

    /// <summary>A stored property that the record type lacks, if there is one.</summary>
    public string? Unmapped { get; }

    /// <summary>Takes the id, the key and the data properties.</summary>
    public string InsertSql { get; }

    public string FindSql { get; }

    public string DeleteSql { get; }

    // The columns have no declared type, so that SQLite converts nothing: "007" stays text, and -0.0 keeps its sign.
    public static void Create(Connection connection, long collection, CollectionModel model)
    {
        string table = NameOf(collection);
        connection.Execute(
            $"CREATE TABLE {table}({IdColumn} INTEGER PRIMARY KEY, {Connection.Quote(model.KeyProperty.StorageName)} NOT NULL UNIQUE"
            + $"{string.Concat(model.DataProperties.Select(property => $", {Connection.Quote(property.StorageName)}"))})");
        foreach (var (number, property) in model.DataProperties.Index())
        {
            if (property.IsIndexed && StoredType.Of(property.Type) is { IsComparable: true } type)
            {
                connection.Execute($"CREATE INDEX {table}_{number} ON {table}({type.SortKey(Connection.Quote(property.StorageName))})");
            }
        }
    }

    public static void Drop(Connection connection, long collection) => connection.Execute($"DROP TABLE {NameOf(collection)}");

    public object? GetByKey(Connection connection, object key, bool includeVectors)
    {
        using var row = connection.Prepare(_selectByKey);
        return row.Bind(1, key).Step() ? Read(connection, row, includeVectors) : null;
    }

    public List<VectorSearchResult<TRecord>> GetResults<TRecord>(
        Connection connection, ReadOnlySpan<(long Id, double Score)> hits, bool includeVectors)
        where TRecord : class
    {
        using var row = connection.Prepare(_selectById);
        List<VectorSearchResult<TRecord>> results = new(hits.Length);
        foreach (var (id, score) in hits)
        {
            results.Add(row.Reset().Bind(1, id).Step()
                ? new((TRecord)Read(connection, row, includeVectors), score)
                : throw new LowdimException("The file is damaged: a vector has no record."));
        }

        return results;
    }

    public List<object> Get(Connection connection, SqlFilter filter, IEnumerable<string> order, int skip, int top, bool includeVectors)
    {
        int next = filter.Values.Count + 1;
        using var rows = connection.Prepare(
            $"{_select} WHERE {filter.Sql} ORDER BY {string.Join(", ", order.Append(IdColumn))} LIMIT ?{next} OFFSET ?{next + 1}");
        rows.BindAll(filter.Values).Bind(next, top).Bind(next + 1, skip);
        List<object> records = [];
        while (rows.Step())
        {
            records.Add(Read(connection, rows, includeVectors));
        }

        return records;
    }

    private static string NameOf(long collection) => $"records_{collection}";

    private static PropertyModel[] ColumnsOf(CollectionModel model) => [model.KeyProperty, .. model.DataProperties];

    private static string ListOf(PropertyModel[] columns) =>
        string.Join(", ", columns.Select(column => Connection.Quote(column.StorageName)).Prepend(IdColumn));

    private object Read(Connection connection, Statement row, bool includeVectors)
    {
        object record = _model.CreateRecord<object>();
        for (int i = 0; i < _columns.Length; i++)
        {
            RecordModel.Set(_columns[i], record, row.Value(i + 1) is { } value ? _types[i].Decode(value) : null);
        }

        foreach (var property in includeVectors ? _model.VectorProperties : [])
        {
            float[]? vector = Vectors[property.StorageName].Get(connection, row.Int64(0));
            RecordModel.Set(property, record, vector is null ? null : Embeddings.As(property.Type, vector));
        }

        return record;
    }
}
