using System.Runtime.InteropServices;

namespace Lowdim.VectorData;

/// <summary>Where an index stands in the file. Time is counted in changes: one for each vector that was added or removed.</summary>
/// <param name="Property">The vector property's number.</param>
/// <param name="Changes">The present.</param>
/// <param name="Generation">How many snapshots have been saved.</param>
/// <param name="SavedAt">When the snapshot was taken.</param>
/// <param name="BuiltAt">When the snapshot's index was built.</param>
/// <param name="BuiltRows">How many vectors it was built from.</param>
internal readonly record struct IndexHeader(long Property, long Changes, long Generation, long SavedAt, long BuiltAt, long BuiltRows);

/// <summary>
/// The vectors of one property under the ids of their records, and what its index needs to catch up with them. Ids only rise,
/// so the vectors themselves are the log of additions, and only removals need one of their own.
/// </summary>
internal sealed class VectorTable(StoredProperty property)
{
    private readonly string _select = $"SELECT vector FROM vectors_{property.Id} WHERE id = ?1";
    private readonly string _insert = $"INSERT INTO vectors_{property.Id} VALUES (?1, ?2)";
    private readonly string _delete = $"DELETE FROM vectors_{property.Id} WHERE id = ?1 RETURNING id";
    private readonly string _logRemoval = $"INSERT INTO removals_{property.Id} VALUES (?1, ?2)";

    public StoredProperty Property => property;

    public int Dimensions { get; } = property.Dimensions!.Value;

    public bool IsIndexed => property.Metric is not null;

    public string Name => $"vectors_{property.Id}";

    public string SnapshotName => $"snapshot_{property.Id}";

    public void Create(Connection connection)
    {
        connection.Execute($"CREATE TABLE {Name}(id INTEGER PRIMARY KEY, vector BLOB NOT NULL)");
        if (IsIndexed)
        {
            connection.Execute($"CREATE TABLE removals_{property.Id}(change INTEGER PRIMARY KEY, id INTEGER NOT NULL)");
            connection.Execute($"CREATE TABLE {SnapshotName}(part INTEGER PRIMARY KEY, section TEXT NOT NULL, bytes BLOB NOT NULL)");
            connection.Execute("INSERT INTO indexes(property) VALUES (?1)", property.Id);
        }
    }

    public void Drop(Connection connection)
    {
        connection.Execute($"DROP TABLE {Name}");
        connection.Execute($"DROP TABLE IF EXISTS removals_{property.Id}");
        connection.Execute($"DROP TABLE IF EXISTS {SnapshotName}");
        connection.Execute("DELETE FROM indexes WHERE property = ?1", property.Id);
    }

    /// <summary>Gives the vector of the id that is bound to <c>?1</c>.</summary>
    public Statement SelectOne(Connection connection) => connection.Prepare(_select);

    /// <summary>Gives the id and the vector of each later record, in order.</summary>
    public Statement SelectAfter(Connection connection, long id) =>
        connection.Prepare($"SELECT id, vector FROM {Name} WHERE id > ?1 ORDER BY id").Bind(1, id);

    public Statement SelectRemovals(Connection connection, long since) =>
        connection.Prepare($"SELECT id FROM removals_{property.Id} WHERE change > ?1").Bind(1, since);

    public ReadOnlySpan<float> VectorIn(Statement row, int column)
    {
        var bytes = row.Blob(column);
        return bytes.Length == Dimensions * sizeof(float)
            ? MemoryMarshal.Cast<byte, float>(bytes)
            : throw new LowdimException($"The file is damaged: a vector of '{property.Name}' has {bytes.Length} bytes.");
    }

    public float[]? Get(Connection connection, long id)
    {
        using var row = SelectOne(connection);
        return row.Bind(1, id).Step() ? VectorIn(row, 0).ToArray() : null;
    }

    public void Add(Connection connection, long id, ReadOnlySpan<float> vector, ref long changes)
    {
        using var insert = connection.Prepare(_insert);
        insert.Bind(1, id).BindBlob(2, MemoryMarshal.AsBytes(vector)).Step();
        changes++;
    }

    public void Remove(Connection connection, long id, ref long changes)
    {
        if (connection.Execute(_delete, id) is not null && IsIndexed)
        {
            connection.Execute(_logRemoval, ++changes, id);
        }
    }

    public IndexHeader ReadHeader(Connection connection)
    {
        using var row = connection.Prepare("SELECT changes, generation, saved_at, built_at, built_rows FROM indexes WHERE property = ?1");
        return row.Bind(1, property.Id).Step()
            ? new(property.Id, row.Int64(0), row.Int64(1), row.Int64(2), row.Int64(3), row.Int64(4))
            : throw new LowdimException($"The index of '{property.Name}' is not in the file.");
    }

    public void WriteChanges(Connection connection, long changes) =>
        connection.Execute("UPDATE indexes SET changes = ?2 WHERE property = ?1", property.Id, changes);

    /// <summary>Drops the snapshot, and the part of the log that the one about to be written makes needless.</summary>
    public void BeginSnapshot(Connection connection, IndexHeader header)
    {
        connection.Execute($"DELETE FROM {SnapshotName}");
        connection.Execute($"DELETE FROM removals_{property.Id} WHERE change <= ?1", header.SavedAt);
        connection.Execute(
            "UPDATE indexes SET generation = ?2, saved_at = ?3, built_at = ?4, built_rows = ?5 WHERE property = ?1",
            [property.Id, header.Generation, header.SavedAt, header.BuiltAt, header.BuiltRows]);
    }
}
