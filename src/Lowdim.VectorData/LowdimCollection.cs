using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.VectorData;
using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

/// <summary>A collection as one record type sees it. It owns nothing: connections and indexes are the store's.</summary>
internal sealed class LowdimCollection<TKey, TRecord>(LowdimVectorStore store, string name, CollectionModel model)
    : VectorStoreCollection<TKey, TRecord>
    where TKey : notnull
    where TRecord : class
{
    private static readonly VectorSearchOptions<TRecord> DefaultSearch = new();

    private readonly StoredType _keyType = StoredType.Of(model.KeyProperty.Type)!;
    private RecordTable? _table;

    public override string Name => name;

    public override Task<bool> CollectionExistsAsync(CancellationToken cancellationToken = default) =>
        store.CollectionExistsAsync(name, cancellationToken);

    public override async Task EnsureCollectionExistsAsync(CancellationToken cancellationToken = default)
    {
        // Programs call this at every start, and should not then wait for another process's write.
        const string Operation = "EnsureCollectionExists";
        if (await store.ReadAsync(Operation, name, TryFindTable, cancellationToken).ConfigureAwait(false) is null)
        {
            await store.RunAsync(Operation, name, Create, cancellationToken).ConfigureAwait(false);
        }

        RecordTable Create()
        {
            using var transaction = store.Database.Write();
            if (TryFindTable(transaction.Connection) is not { } table)
            {
                table = new(transaction.Connection, Catalog.Create(transaction.Connection, name, model, store.Options.Recall), model);
                transaction.Commit();
            }

            return table;
        }
    }

    public override Task EnsureCollectionDeletedAsync(CancellationToken cancellationToken = default) =>
        store.EnsureCollectionDeletedAsync(name, cancellationToken);

    public override async Task<TRecord?> GetAsync(
        TKey key, RecordRetrievalOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(key);
        return (await GetByKeysAsync([key], options, cancellationToken).ConfigureAwait(false)).SingleOrDefault();
    }

    public override async IAsyncEnumerable<TRecord> GetAsync(
        IEnumerable<TKey> keys,
        RecordRetrievalOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(keys);
        foreach (var record in await GetByKeysAsync([.. keys], options, cancellationToken).ConfigureAwait(false))
        {
            yield return record;
        }
    }

    public override async IAsyncEnumerable<TRecord> GetAsync(
        Expression<Func<TRecord, bool>> filter,
        int top,
        FilteredRecordRetrievalOptions<TRecord>? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(filter);
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        bool includeVectors = IncludesVectors(options?.IncludeVectors);
        var order = (options?.OrderBy?.Invoke(new()).Values ?? [])
            .Select(sort => FilterTranslator.Order(model.GetDataOrKeyProperty(sort.PropertySelector), sort.Ascending));
        foreach (object record in await store.ReadAsync("Get", name, Get, cancellationToken).ConfigureAwait(false))
        {
            yield return (TRecord)record;
        }

        List<object> Get(Connection connection) =>
            FindTable(connection)
                .Get(connection, FilterTranslator.Translate(filter, model), order, options?.Skip ?? 0, top, includeVectors);
    }

    public override Task DeleteAsync(TKey key, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(key);
        return DeleteAsync([key], cancellationToken);
    }

    public override Task DeleteAsync(IEnumerable<TKey> keys, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(keys);
        List<TKey> all = [.. keys];
        return store.RunAsync("Delete", name, () => Write(writer => all.ForEach(key => writer.Delete(Encode(key)))), cancellationToken);
    }

    public override Task UpsertAsync(TRecord record, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(record);
        return UpsertAsync([record], cancellationToken);
    }

    public override async Task UpsertAsync(IEnumerable<TRecord> records, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        object[] all = [.. records.Select(record => record ?? throw new ArgumentException("A record is null.", nameof(records)))];
        List<object?[]> vectors = [];
        foreach (var property in model.VectorProperties)
        {
            vectors.Add(await Embeddings.OfRecordsAsync(property, all, cancellationToken).ConfigureAwait(false));
        }

        await store.RunAsync("Upsert", name, () => Upsert(all, vectors, cancellationToken), cancellationToken).ConfigureAwait(false);
    }

    public override async IAsyncEnumerable<VectorSearchResult<TRecord>> SearchAsync<TInput>(
        TInput searchValue,
        int top,
        VectorSearchOptions<TRecord>? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(searchValue);
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        IncludesVectors((options ??= DefaultSearch).IncludeVectors);
        var property = model.GetVectorPropertyOrSingle(options);
        object query = await Embeddings.OfQueryAsync(property, searchValue, cancellationToken).ConfigureAwait(false);
        var found = store.RunAsync("VectorSearch", name, () => Search(property, query, top, options, cancellationToken), cancellationToken);
        foreach (var result in await found.ConfigureAwait(false))
        {
            yield return result;
        }
    }

    public override object? GetService(Type serviceType, object? serviceKey = null)
    {
        ArgumentNullException.ThrowIfNull(serviceType);
        return serviceKey is not null ? null
            : serviceType == typeof(VectorStoreCollectionMetadata) ? store.MetadataOf(name)
            : serviceType.IsInstanceOfType(this) ? this : store.GetService(serviceType);
    }

    // Every transaction looks the name up, since another process may have deleted the collection or made it anew.
    private RecordTable? TryFindTable(Connection connection) => Catalog.Find(connection, name) is not { } collection ? null
        : _table is { } table && table.Collection == collection ? table
        : _table = new(connection, collection, model);

    private RecordTable FindTable(Connection connection) =>
        TryFindTable(connection) ?? throw new LowdimException("The collection does not exist. EnsureCollectionExistsAsync creates it.");

    private bool IncludesVectors(bool? asked) => asked == true && model.EmbeddingGenerationRequired
        ? throw new NotSupportedException(VectorDataStrings.IncludeVectorsNotSupportedWithEmbeddingGeneration)
        : asked == true;

    private object Encode(TKey key) => key?.GetType() == model.KeyProperty.Type
        ? _keyType.Encode(key)
        : throw new ArgumentException(
            $"The collection's keys are of type {_keyType.Name}, not {key?.GetType().Name ?? "null"}.", nameof(key));

    private Task<List<TRecord>> GetByKeysAsync(TKey[] keys, RecordRetrievalOptions? options, CancellationToken cancellation)
    {
        bool includeVectors = IncludesVectors(options?.IncludeVectors);
        return store.ReadAsync("Get", name, Get, cancellation);

        List<TRecord> Get(Connection connection)
        {
            var table = FindTable(connection);
            return [.. keys.Distinct().Select(key => table.GetByKey(connection, Encode(key), includeVectors)).OfType<TRecord>()];
        }
    }

    private RecordTable Upsert(object[] records, List<object?[]> vectors, CancellationToken cancellation)
    {
        EncodedRecord[] encoded = [.. records.Select((record, i) => EncodedRecord.Of(model, record, vectors.Select(all => all[i]), i))];
        object?[] generated = new object?[records.Length];
        var table = Write(writer =>
        {
            // A generated key must not meet one that is given later in the batch.
            writer.MaxKey = encoded.Select(record => record.Key).OfType<long>().Append(writer.MaxKey).Max();
            foreach (var (i, record) in encoded.Index())
            {
                cancellation.ThrowIfCancellationRequested();
                writer.Upsert(record.Key is null ? record with { Key = _keyType.Encode(generated[i] = NewKey(writer)) } : record);
            }
        });
        foreach (var (record, key) in records.Zip(generated).Where(pair => pair.Second is not null))
        {
            RecordModel.Set(model.KeyProperty, record, key);
        }

        return table;
    }

    private object NewKey(RecordWriter writer) => model.KeyProperty.Type == typeof(Guid) ? Guid.CreateVersion7()
        : writer.MaxKey < (model.KeyProperty.Type == typeof(int) ? int.MaxValue : long.MaxValue) ? _keyType.Decode(++writer.MaxKey)
        : throw new LowdimException($"No key can be generated, as the collection has held the largest {_keyType.Name}.");

    private RecordTable Write(Action<RecordWriter> write)
    {
        RecordTable table;
        using (var transaction = store.Database.Write())
        {
            table = FindTable(transaction.Connection);
            var writer = new RecordWriter(transaction.Connection, table);
            write(writer);
            writer.WriteCounters();
            transaction.Commit();
        }

        foreach (var vectors in table.Vectors.Values.Where(vectors => vectors.IsIndexed))
        {
            store.KeeperOf(name, vectors.Property.Name).Maintain(vectors);
        }

        return table;
    }

    private List<VectorSearchResult<TRecord>> Search(
        VectorPropertyModel property, object input, int top, VectorSearchOptions<TRecord> options, CancellationToken cancellation)
    {
        var (query, distance) = (Embeddings.Checked(property, input), Distance.Of(property));
        var filter = options.Filter is null ? null : FilterTranslator.Translate(options.Filter, model);
        RecordTable? table = null;
        return store.KeeperOf(name, property.StorageName).Use(FindVectors, Find, cancellation);

        VectorTable FindVectors(Connection connection) => (table = FindTable(connection)).Vectors[property.StorageName];

        List<VectorSearchResult<TRecord>> Find(Connection connection, LoadedIndex? index)
        {
            var search = new VectorSearch(connection, table!, table!.Vectors[property.StorageName], distance, query, filter);
            int count = (int)Math.Min((long)options.Skip + top, int.MaxValue);
            var hits = search.Nearest(distance.IndexMetric is null ? null : index, count, options.ScoreThreshold, cancellation);
            return table.GetResults<TRecord>(connection, hits.AsSpan(Math.Min(options.Skip, hits.Length)), options.IncludeVectors);
        }
    }
}
