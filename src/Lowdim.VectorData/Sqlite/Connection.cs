using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Lowdim.VectorData;

/// <summary>One connection with its prepared statements. It serves one thread at a time.</summary>
internal sealed class Connection : IDisposable
{
    private const int MaxStatements = 256;

    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, Statement> _idle = [];

    public Connection(string path)
    {
        _connection = new(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ConnectionString);
        _connection.Open();
        Handle = _connection.Handle!;
    }

    public sqlite3 Handle { get; }

    public bool InTransaction => raw.sqlite3_get_autocommit(Handle) == 0;

    public static string Quote(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public Statement Prepare(string sql)
    {
        if (_idle.Remove(sql, out var statement))
        {
            return statement;
        }

        SqliteException.ThrowExceptionForRC(raw.sqlite3_prepare_v2(Handle, sql, out var handle), Handle);
        return new(this, sql, handle);
    }

    /// <summary>Runs one statement, and gives the first value of its first row, if any.</summary>
    public object? Execute(string sql, params ReadOnlySpan<object?> values)
    {
        using var statement = Prepare(sql);
        for (int i = 0; i < values.Length; i++)
        {
            statement.Bind(i + 1, values[i]);
        }

        return statement.Step() ? statement.Value(0) : null;
    }

    /// <summary>Runs an INSERT, and gives the new row's id.</summary>
    public long Insert(string sql, params ReadOnlySpan<object?> values)
    {
        Execute(sql, values);
        return raw.sqlite3_last_insert_rowid(Handle);
    }

    public Stream OpenBlob(string table, string column, long row) => new SqliteBlob(_connection, table, column, row, readOnly: true);

    public void Keep(string sql, Statement statement)
    {
        // Filters come in any number of shapes.
        if (_idle.Count == MaxStatements)
        {
            CloseStatements();
        }

        if (!_idle.TryAdd(sql, statement))
        {
            statement.Close();
        }
    }

    public void Dispose()
    {
        CloseStatements();
        _connection.Dispose();
    }

    private void CloseStatements()
    {
        foreach (var statement in _idle.Values)
        {
            statement.Close();
        }

        _idle.Clear();
    }
}
