using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Lowdim.VectorData;

/// <summary>Opens a store's file, and lays out an empty one. docs/vector-store.md describes the layout.</summary>
internal static class StoreFile
{
    private const long ApplicationId = 0x4C44_5653; // "LDVS"
    private const long Version = 1;
    private const int BusyMilliseconds = 30_000;

    // AUTOINCREMENT never gives a number twice, so another process can tell a collection from an earlier one of the same name.
    private static readonly string[] Layout =
    [
        """
        CREATE TABLE collections(id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE,
            last_record INTEGER NOT NULL DEFAULT 0, max_key INTEGER NOT NULL DEFAULT 0)
        """,
        """
        CREATE TABLE properties(id INTEGER PRIMARY KEY AUTOINCREMENT, collection INTEGER NOT NULL, name TEXT NOT NULL,
            role TEXT NOT NULL, type TEXT NOT NULL, dimensions INTEGER, metric TEXT, recall REAL NOT NULL, UNIQUE(collection, name))
        """,
        """
        CREATE TABLE indexes(property INTEGER PRIMARY KEY, changes INTEGER NOT NULL DEFAULT 0, generation INTEGER NOT NULL DEFAULT 0,
            saved_at INTEGER NOT NULL DEFAULT 0, built_at INTEGER NOT NULL DEFAULT 0, built_rows INTEGER NOT NULL DEFAULT 0)
        """,
        $"PRAGMA application_id = {ApplicationId}",
        $"PRAGMA user_version = {Version}",
    ];

    public static Connection Open(string path)
    {
        var connection = new Connection(path);
        try
        {
            connection.Execute($"PRAGMA busy_timeout = {BusyMilliseconds}");
            connection.Execute("PRAGMA synchronous = FULL");

            // A search reads some vectors from anywhere in the file, and each would otherwise cost a system call.
            connection.Execute($"PRAGMA mmap_size = {1L << 40}");
            connection.Execute($"PRAGMA journal_size_limit = {1 << 26}");
            if (IsEmpty(connection))
            {
                LayOut(connection);
            }

            UseWriteAheadLog(connection);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    private static bool IsEmpty(Connection connection)
    {
        using var header = connection.Prepare(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version");
        header.Step();
        return (header.Int64(0), header.Int64(1), header.Int64(2)) switch
        {
            (0, 0, 0) => true,
            (ApplicationId, Version, _) => false,
            (ApplicationId, var version, _) =>
                throw new LowdimException($"The file has layout {version}, and this version of Lowdim reads layout {Version}. Upgrade it."),
            _ => throw new LowdimException("The file is another program's SQLite database. Give the store a file of its own."),
        };
    }

    private static void LayOut(Connection connection)
    {
        // Five vectors of 384 fill such a page, where two would leave a quarter of the default one empty.
        connection.Execute("PRAGMA page_size = 8192");
        connection.Execute("BEGIN IMMEDIATE");

        // Another process may have come first.
        if (IsEmpty(connection))
        {
            Array.ForEach(Layout, sql => connection.Execute(sql));
        }

        connection.Execute("COMMIT");
    }

    // When two connections switch at once, SQLite fails one of them without waiting.
    private static void UseWriteAheadLog(Connection connection)
    {
        long deadline = Environment.TickCount64 + BusyMilliseconds;
        while (true)
        {
            try
            {
                connection.Execute("PRAGMA journal_mode = WAL");
                return;
            }
            catch (SqliteException error) when (error.SqliteErrorCode == raw.SQLITE_BUSY && Environment.TickCount64 < deadline)
            {
                Thread.Sleep(5);
            }
        }
    }
}
