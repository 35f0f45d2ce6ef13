using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.VectorData;
using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

/// <summary>
/// A vector store in one SQLite file, searched through compact indexes in memory. Any number of threads and processes may use
/// the file at once. Keep one store for the life of the program, and dispose of it at the end.
/// </summary>
/// <example><code>
/// using var store = new LowdimVectorStore("notes.db");
/// var notes = store.GetCollection&lt;string, Note&gt;("notes");
/// await notes.EnsureCollectionExistsAsync();
/// </code></example>
public sealed class LowdimVectorStore : VectorStore
{
    private const string SystemName = "lowdim";

    private readonly string _path;
    private readonly ConcurrentDictionary<(string Collection, string Property), IndexKeeper> _keepers = [];

    /// <summary>A store in the file at <paramref name="path"/>, which the first operation opens or creates.</summary>
    /// <exception cref="ArgumentException">The path is empty, or is a connection string.</exception>
    public LowdimVectorStore(string path, LowdimVectorStoreOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        if (path == ":memory:"
            || path.Replace(" ", "", StringComparison.Ordinal).StartsWith("DataSource=", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"The store takes the path of a file, such as \"notes.db\", not \"{path}\".", nameof(path));
        }

        (_path, Options) = (Path.GetFullPath(path), options ?? new());
        Database = new(() => StoreFile.Open(_path));
    }

    internal LowdimVectorStoreOptions Options { get; }

    internal Database Database { get; }

    /// <inheritdoc/>
    [RequiresDynamicCode("Records are mapped by reflection. GetDynamicCollection maps dictionaries.")]
    [RequiresUnreferencedCode("Records are mapped by reflection. GetDynamicCollection maps dictionaries.")]
    public override VectorStoreCollection<TKey, TRecord> GetCollection<TKey, TRecord>(
        string name, VectorStoreCollectionDefinition? definition = null) => typeof(TRecord) == typeof(Dictionary<string, object?>)
        ? throw new ArgumentException(VectorDataStrings.GetCollectionWithDictionaryNotSupported)
        : new LowdimCollection<TKey, TRecord>(
            this, Checked(name), new RecordModel().Build(typeof(TRecord), typeof(TKey), definition, Options.EmbeddingGenerator));

    /// <inheritdoc/>
    public override VectorStoreCollection<object, Dictionary<string, object?>> GetDynamicCollection(
        string name, VectorStoreCollectionDefinition definition)
    {
        ArgumentNullException.ThrowIfNull(definition);
        var model = new RecordModel().BuildDynamic(definition, definition.EmbeddingGenerator ?? Options.EmbeddingGenerator);
        return new LowdimCollection<object, Dictionary<string, object?>>(this, Checked(name), model);
    }

    /// <inheritdoc/>
    public override async IAsyncEnumerable<string> ListCollectionNamesAsync(
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        foreach (string name in await ReadAsync("ListCollectionNames", null, Catalog.Names, cancellationToken).ConfigureAwait(false))
        {
            yield return name;
        }
    }

    /// <inheritdoc/>
    public override Task<bool> CollectionExistsAsync(string name, CancellationToken cancellationToken = default) =>
        ReadAsync("CollectionExists", Checked(name), connection => Catalog.Find(connection, name) is not null, cancellationToken);

    /// <inheritdoc/>
    public override Task EnsureCollectionDeletedAsync(string name, CancellationToken cancellationToken = default) =>
        RunAsync("EnsureCollectionDeleted", Checked(name), () => Drop(name), cancellationToken);

    /// <inheritdoc/>
    public override object? GetService(Type serviceType, object? serviceKey = null)
    {
        ArgumentNullException.ThrowIfNull(serviceType);
        return serviceKey is not null ? null
            : serviceType == typeof(VectorStoreMetadata)
                ? new VectorStoreMetadata { VectorStoreSystemName = SystemName, VectorStoreName = _path }
            : serviceType.IsInstanceOfType(this) ? this : null;
    }

    internal VectorStoreCollectionMetadata MetadataOf(string collection) =>
        new() { VectorStoreSystemName = SystemName, VectorStoreName = _path, CollectionName = collection };

    internal IndexKeeper KeeperOf(string collection, string property) =>
        _keepers.GetOrAdd((collection, property), static (_, database) => new(database), Database);

    /// <summary>Does the work at once, as SQLite has no asynchronous calls, and words its failure as the contract asks.</summary>
    internal Task<T> RunAsync<T>(string operation, string? collection, Func<T> work, CancellationToken cancellation)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            return Task.FromResult(work());
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return Task.FromCanceled<T>(cancellation);
        }
        catch (Exception error) when (error is SqliteException or LowdimException)
        {
            string place = collection is null ? _path : $"{_path}, collection '{collection}'";
            return Task.FromException<T>(new VectorStoreException($"{place}: {error.Message}", error)
            {
                VectorStoreSystemName = SystemName,
                VectorStoreName = _path,
                CollectionName = collection,
                OperationName = operation,
            });
        }
    }

    internal Task<T> ReadAsync<T>(string operation, string? collection, Func<Connection, T> read, CancellationToken cancellation)
    {
        return RunAsync(operation, collection, Read, cancellation);

        T Read()
        {
            using var transaction = Database.Read();
            return read(transaction.Connection);
        }
    }

    /// <summary>Saves the indexes that have changed, and closes the file.</summary>
    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            foreach (var keeper in _keepers.Values)
            {
                keeper.Close();
            }

            _keepers.Clear();
            Database.Dispose();
        }

        base.Dispose(disposing);
    }

    private static string Checked(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return name;
    }

    private bool Drop(string name)
    {
        using var transaction = Database.Write();
        if (Catalog.Find(transaction.Connection, name) is not { } collection)
        {
            return false;
        }

        Catalog.Drop(transaction.Connection, collection);
        transaction.Commit();
        foreach (var key in _keepers.Keys.Where(key => key.Collection == name))
        {
            _keepers.TryRemove(key, out _);
        }

        return true;
    }
}
