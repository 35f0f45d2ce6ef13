using System.Globalization;
using System.Text.Json;
using Lowdim.VectorData;
using Microsoft.Extensions.VectorData;

namespace Lowdim.Benchmarks;

/// <summary>The vector store and the bare compact index, on the same rows. A file named *.db is a store.</summary>
internal static class StoreWorkloads
{
    private const int Top = 10, Batch = 1000;

    /// <summary><c>fill FILE ROWS</c>, <c>open FILE QUERIES</c> or <c>search FILE QUERIES OUTPUT.json KEPT_OF_1000</c>.</summary>
    public static Workload Of(string[] arguments)
    {
        var (path, rows) = (arguments[1], Workload.Load(arguments[2]).ToDense());
        float[][] vectors = [.. Enumerable.Range(0, rows.Rows).Select(row => rows.Row(row).ToArray())];
        return (arguments[0], IsStore(path)) switch
        {
            ("fill", true) => new(() => Fill(path, vectors), () => { }),
            ("fill", false) => new(
                () => NeighborIndex.Build(rows, new() { Compact = true, Metric = SearchMetric.Cosine }).Save(path), () => { }),
            ("open", _) => new(() => OpenAndSearch(path, vectors[0]), () => { }),
            _ => Search(path, vectors, arguments[3], int.Parse(arguments[4], CultureInfo.InvariantCulture)),
        };
    }

    private static bool IsStore(string path) => Path.GetExtension(path) == ".db";

    private static VectorStoreCollection<int, Record> RecordsIn(LowdimVectorStore store) => store.GetCollection<int, Record>("records");

    // Every call of the store has finished when it returns, so waiting costs nothing.
    private static void Fill(string path, float[][] vectors)
    {
        File.Delete(path);
        using var store = new LowdimVectorStore(path);
        var records = RecordsIn(store);
        records.EnsureCollectionExistsAsync().Wait();
        foreach (int[] keys in Enumerable.Range(0, vectors.Length).Chunk(Batch))
        {
            records.UpsertAsync(
                keys.Select(key => new Record { Key = key, Group = key % 1000, Text = $"Text {key}", Vector = vectors[key] })).Wait();
        }
    }

    private static void OpenAndSearch(string path, float[] query)
    {
        using var searcher = Open(path, 1000, out var search);
        search(query);
    }

    private static Workload Search(string path, float[][] queries, string output, int kept)
    {
        var searcher = Open(path, kept, out var search);
        int[][] found = [];
        return new(
            () => found = Array.ConvertAll(queries, query => search(query)),
            () =>
            {
                File.WriteAllText(output, JsonSerializer.Serialize(found));
                searcher.Dispose();
            });
    }

    private static IDisposable Open(string path, int kept, out Func<float[], int[]> search)
    {
        if (IsStore(path))
        {
            var store = new LowdimVectorStore(path);
            var records = RecordsIn(store);
            VectorSearchOptions<Record>? options = kept < 1000 ? new() { Filter = record => record.Group < kept } : null;
            search = query => [.. records.SearchAsync(query, Top, options).ToBlockingEnumerable().Select(hit => hit.Record.Key)];
            return store;
        }

        // Read into memory, as the store's is. Open would only map the file.
        using var file = File.OpenRead(path);
        var index = NeighborIndex.Load(file);
        search = query => Array.ConvertAll(index.Search<float>(query, Top), neighbor => neighbor.Row);
        return index;
    }

    private sealed class Record
    {
        [VectorStoreKey]
        public int Key { get; set; }

        [VectorStoreData(IsIndexed = true)]
        public int Group { get; set; }

        [VectorStoreData]
        public string Text { get; set; } = "";

        [VectorStoreVector(384)]
        public ReadOnlyMemory<float> Vector { get; set; }
    }
}
