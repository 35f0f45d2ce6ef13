using Microsoft.Data.Sqlite;

namespace Lowdim.VectorData.Tests;

/// <summary>A test with a store in a file of its own.</summary>
public abstract class StoreTest : IDisposable
{
    private readonly TempFolder _folder = new();

    protected StoreTest() => Store = new(FilePath);

    protected string FilePath => _folder["store.db"];

    protected LowdimVectorStore Store { get; private set; }

    public void Dispose()
    {
        Store.Dispose();
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void Reopen(LowdimVectorStoreOptions? options = null)
    {
        Store.Dispose();
        Store = new(FilePath, options);
    }

    protected async Task<VectorStoreCollection<TKey, TRecord>> CreateAsync<TKey, TRecord>(
        string name = "items", VectorStoreCollectionDefinition? definition = null)
        where TKey : notnull
        where TRecord : class
    {
        var collection = Store.GetCollection<TKey, TRecord>(name, definition);
        await collection.EnsureCollectionExistsAsync();
        return collection;
    }

    protected async Task<VectorStoreCollection<object, Dictionary<string, object?>>> CreateAsync(
        string name, params VectorStoreProperty[] properties)
    {
        var collection = Store.GetDynamicCollection(name, new() { Properties = properties });
        await collection.EnsureCollectionExistsAsync();
        return collection;
    }

    /// <summary>Runs SQL on the file, as another program would.</summary>
    protected object? Sql(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={FilePath};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
