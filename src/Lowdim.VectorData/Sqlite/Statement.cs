using System.Text;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Lowdim.VectorData;

/// <summary>A prepared statement on SQLite's own interface, which lends a blob where ADO.NET would copy it.</summary>
internal sealed class Statement(Connection connection, string sql, sqlite3_stmt handle) : IDisposable
{
    /// <summary>Binds parameter <c>?number</c> to null, or a long, double, string or byte array.</summary>
    public Statement Bind(int number, object? value) => value switch
    {
        null => Check(raw.sqlite3_bind_null(handle, number)),
        long whole => Bind(number, whole),
        double real => Check(raw.sqlite3_bind_double(handle, number, real)),
        string text => Check(raw.sqlite3_bind_text(handle, number, Encoding.UTF8.GetBytes(text))),
        _ => BindBlob(number, (byte[])value),
    };

    public Statement Bind(int number, long value) => Check(raw.sqlite3_bind_int64(handle, number, value));

    public Statement BindBlob(int number, ReadOnlySpan<byte> value) => Check(raw.sqlite3_bind_blob(handle, number, value));

    /// <summary>Binds from <c>?1</c> on. Values past the last parameter belong to a part of a filter that was folded away.</summary>
    public Statement BindAll(IReadOnlyList<object?> values)
    {
        for (int i = Math.Min(values.Count, raw.sqlite3_bind_parameter_count(handle)); i > 0; i--)
        {
            Bind(i, values[i - 1]);
        }

        return this;
    }

    /// <summary>Moves to the next row, if there is one.</summary>
    public bool Step()
    {
        int result = raw.sqlite3_step(handle);
        Check(result);
        return result == raw.SQLITE_ROW;
    }

    /// <summary>Goes back to before the first row, and keeps the parameters.</summary>
    public Statement Reset()
    {
        // The result only repeats an error that Step has thrown.
        _ = raw.sqlite3_reset(handle);
        return this;
    }

    public long Int64(int column) => raw.sqlite3_column_int64(handle, column);

    public string Text(int column) => Encoding.UTF8.GetString(Blob(column));

    /// <summary>SQLite's own memory, valid until the next step.</summary>
    public ReadOnlySpan<byte> Blob(int column) => raw.sqlite3_column_blob(handle, column);

    public object? Value(int column) => raw.sqlite3_column_type(handle, column) switch
    {
        raw.SQLITE_INTEGER => Int64(column),
        raw.SQLITE_FLOAT => raw.sqlite3_column_double(handle, column),
        raw.SQLITE_TEXT => Text(column),
        raw.SQLITE_BLOB => Blob(column).ToArray(),
        _ => null,
    };

    /// <summary>Hands the statement back to its connection, for the next use of the same SQL.</summary>
    public void Dispose() => connection.Keep(sql, Reset());

    public void Close() => handle.Dispose();

    private Statement Check(int result)
    {
        SqliteException.ThrowExceptionForRC(result, connection.Handle);
        return this;
    }
}
