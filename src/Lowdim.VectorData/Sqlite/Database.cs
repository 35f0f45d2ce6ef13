namespace Lowdim.VectorData;

/// <summary>A pool of connections to one file, lent out a transaction at a time.</summary>
internal sealed class Database(Func<Connection> open) : IDisposable
{
    // The last one in is the first out: its cache is warm, and its own writes do not empty that cache as another's do.
    private readonly Stack<Connection> _idle = [];

    // SQLite makes a second writer poll, so the writers of this process queue here instead.
    private readonly Lock _writing = new();
    private bool _closed;

    /// <summary>Sees the file as it is at the first read. It neither waits for a writer nor holds one up.</summary>
    public Transaction Read() => Begin("BEGIN", writes: false);

    /// <summary>Waits for other writers. It must end on the thread that began it.</summary>
    public Transaction Write()
    {
        _writing.Enter();
        return Begin("BEGIN IMMEDIATE", writes: true);
    }

    public void Dispose()
    {
        lock (_idle)
        {
            _closed = true;
            while (_idle.TryPop(out var connection))
            {
                connection.Dispose();
            }
        }
    }

    private Transaction Begin(string sql, bool writes)
    {
        Connection? connection = null;
        try
        {
            lock (_idle)
            {
                ObjectDisposedException.ThrowIf(_closed, typeof(LowdimVectorStore));
                _idle.TryPop(out connection);
            }

            (connection ??= open()).Execute(sql);
            return new(this, connection, writes);
        }
        catch
        {
            End(connection, writes);
            throw;
        }
    }

    private void End(Connection? connection, bool writes)
    {
        try
        {
            if (connection is { InTransaction: true })
            {
                connection.Execute("ROLLBACK");
            }

            lock (_idle)
            {
                if (connection is not null && !_closed)
                {
                    _idle.Push(connection);
                    connection = null;
                }
            }
        }
        finally
        {
            connection?.Dispose();
            if (writes)
            {
                _writing.Exit();
            }
        }
    }

    /// <summary>Disposing it rolls back what was not committed.</summary>
    internal readonly struct Transaction(Database database, Connection connection, bool writes) : IDisposable
    {
        public Connection Connection => connection;

        public void Commit() => connection.Execute("COMMIT");

        public void Dispose() => database.End(connection, writes);
    }
}
