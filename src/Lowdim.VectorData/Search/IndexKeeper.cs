using System.Diagnostics.CodeAnalysis;
using Microsoft.Data.Sqlite;

namespace Lowdim.VectorData;

/// <summary>
/// Keeps the index of one vector property in step with the file. Writes reach the index only through the file, so those of this
/// process and of any other take one way, and a write that fails leaves nothing to undo.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A search may still hold the lock when its collection is deleted.")]
internal sealed class IndexKeeper(Database database)
{
    // When half has changed, an index measures itself again from its codes, inside the search that is catching up. Building
    // it from the stored vectors at a fifth holds up no search, and loses nothing to the codes.
    private const int RowsPerChangeToBuild = 5, MinChangesToBuild = 100;

    // A shorter log is replayed in less time than the codes are read.
    private const int RowsPerChangeToSave = 1000;

    // It is taken before a transaction begins, so the index is never ahead of what that transaction sees.
    private readonly ReaderWriterLockSlim _lock = new();
    private readonly Lock _maintaining = new();
    private LoadedIndex? _index;
    private VectorTable? _table;

    /// <summary>Runs <paramref name="work"/> in a transaction, with an index that holds just the vectors that it sees.</summary>
    /// <param name="find">Finds the table within the transaction. If it has no index, the work gets none.</param>
    /// <param name="work">Reads the file and the index.</param>
    /// <param name="cancellation">Stops the building of an index.</param>
    public T Use<T>(Func<Connection, VectorTable> find, Func<Connection, LoadedIndex?, T> work, CancellationToken cancellation)
    {
        _lock.EnterReadLock();
        try
        {
            using var transaction = database.Read();
            var table = find(transaction.Connection);
            if (!table.IsIndexed || _index?.IsAt(table.ReadHeader(transaction.Connection)) == true)
            {
                return work(transaction.Connection, table.IsIndexed ? _index : null);
            }
        }
        finally
        {
            _lock.ExitReadLock();
        }

        _lock.EnterUpgradeableReadLock();
        try
        {
            using var transaction = database.Read();
            var table = find(transaction.Connection);
            return work(transaction.Connection, table.IsIndexed ? CatchUp(transaction.Connection, table, cancellation) : null);
        }
        finally
        {
            _lock.ExitUpgradeableReadLock();
        }
    }

    /// <summary>After a write: builds the index anew and saves it, if enough has changed.</summary>
    public void Maintain(VectorTable table) => Maintain(table, closing: false);

    /// <summary>Saves the index, unless next to nothing has changed.</summary>
    public void Close()
    {
        if (_table is { } table)
        {
            Maintain(table, closing: true);
        }
    }

    private static bool IsWorn(IndexHeader header, long changes, int times) =>
        changes - header.BuiltAt >= times * Math.Max(header.BuiltRows / RowsPerChangeToBuild, MinChangesToBuild);

    private LoadedIndex CatchUp(Connection connection, VectorTable table, CancellationToken cancellation)
    {
        var header = table.ReadHeader(connection);
        if (_index?.IsAt(header) == true)
        {
            return _index;
        }

        _lock.EnterWriteLock();
        try
        {
            // An index that fails halfway through the log is not kept.
            (var index, _index, _table) = (_index?.CanReach(header) == true ? _index : null, null, table);
            index ??= LoadedIndex.TryLoad(connection, table, header);

            // Building is the writers' job. It falls to a search after a huge batch, or if the writer died.
            if (index is null || IsWorn(index.Header, header.Changes, times: 2))
            {
                return _index = LoadedIndex.Build(connection, table, header, cancellation);
            }

            index.Replay(connection, table, header);
            return _index = index;
        }
        finally
        {
            _lock.ExitWriteLock();
        }
    }

    private void Maintain(VectorTable table, bool closing)
    {
        _table = table;
        if (!_maintaining.TryEnter())
        {
            return;
        }

        try
        {
            var header = BuildIfWorn(table);
            if (HasNewIndex(header) || (closing && header.Changes - header.SavedAt > header.BuiltRows / RowsPerChangeToSave))
            {
                Use(_ => table, (_, index) => index, CancellationToken.None);
                Save(table);
            }
        }
        catch (Exception error) when (error is SqliteException or LowdimException or ObjectDisposedException)
        {
            // The write itself is committed and must not be reported as failed. The log stays whole, and the next write tries again.
        }
        finally
        {
            _maintaining.Exit();
        }
    }

    private bool HasNewIndex(IndexHeader header) => _index is { IsNew: true } index && index.CanReach(header);

    // Searches go on with the old index meanwhile.
    private IndexHeader BuildIfWorn(VectorTable table)
    {
        LoadedIndex built;
        using (var transaction = database.Read())
        {
            var header = table.ReadHeader(transaction.Connection);
            if (!IsWorn(header, header.Changes, times: 1) || HasNewIndex(header))
            {
                return header;
            }

            built = LoadedIndex.Build(transaction.Connection, table, header, CancellationToken.None);
        }

        var builtHeader = built.Header;
        _lock.EnterWriteLock();
        _index = built;
        _lock.ExitWriteLock();
        return builtHeader;
    }

    private void Save(VectorTable table)
    {
        using var transaction = database.Write();
        _lock.EnterUpgradeableReadLock();
        try
        {
            // If another process has saved meanwhile, its snapshot stands.
            if (_index?.CanReach(table.ReadHeader(transaction.Connection)) == true)
            {
                _index.Save(transaction, table);
            }
        }
        finally
        {
            _lock.ExitUpgradeableReadLock();
        }
    }
}
