namespace Lowdim.VectorData;

/// <summary>Adds and removes records with their vectors inside one transaction, and keeps the counters of the file in step.</summary>
internal sealed class RecordWriter
{
    private readonly Connection _connection;
    private readonly RecordTable _table;
    private readonly VectorTable[] _vectors;
    private readonly long[] _changes;
    private long _lastRecord;

    public RecordWriter(Connection connection, RecordTable table)
    {
        (_connection, _table, _vectors) = (connection, table, [.. table.Vectors.Values]);
        _changes = Array.ConvertAll(_vectors, vectors => vectors.IsIndexed ? vectors.ReadHeader(connection).Changes : 0);
        using var counters = connection.Prepare("SELECT last_record, max_key FROM collections WHERE id = ?1");
        counters.Bind(1, table.Collection).Step();
        (_lastRecord, MaxKey) = (counters.Int64(0), counters.Int64(1));
    }

    /// <summary>The largest whole-number key that the collection has ever held. Generated keys go on from it.</summary>
    public long MaxKey { get; set; }

    public void Upsert(EncodedRecord record)
    {
        if (_table.Unmapped is { } name)
        {
            throw new LowdimException($"The record type lacks the stored property '{name}', which writing would erase. It can only read.");
        }

        Delete(record.Key!);
        _connection.Execute(_table.InsertSql, [++_lastRecord, record.Key, .. record.Data]);
        for (int i = 0; i < _vectors.Length; i++)
        {
            if (record.Vectors.TryGetValue(_vectors[i].Property.Name, out var vector))
            {
                _vectors[i].Add(_connection, _lastRecord, vector.Span, ref _changes[i]);
            }
        }
    }

    public void Delete(object key)
    {
        if (_connection.Execute(_table.FindSql, key) is not long id)
        {
            return;
        }

        _connection.Execute(_table.DeleteSql, id);
        for (int i = 0; i < _vectors.Length; i++)
        {
            _vectors[i].Remove(_connection, id, ref _changes[i]);
        }
    }

    public void WriteCounters()
    {
        _connection.Execute("UPDATE collections SET last_record = ?2, max_key = ?3 WHERE id = ?1", _table.Collection, _lastRecord, MaxKey);
        for (int i = 0; i < _vectors.Length; i++)
        {
            _vectors[i].WriteChanges(_connection, _changes[i]);
        }
    }
}
