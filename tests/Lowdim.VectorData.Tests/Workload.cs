namespace Lowdim.VectorData.Tests;

/// <summary>Seeded batches of upserts and deletes, to run on a collection and on a dictionary from keys to versions.</summary>
internal static class Workload
{
    public const int Keys = 2000;

    private const int MaxBatch = 100, MaxSteps = 100_000;

    public static Task RunAsync(VectorStoreCollection<int, Item> items, int writer, int step) => Batch(writer, step) switch
    {
        (true, var batch) => items.DeleteAsync(batch.Select(item => item.Key)),
        (false, var batch) => items.UpsertAsync(batch),
    };

    public static void Run(Dictionary<int, int> versions, int writer, int step)
    {
        var (deletes, batch) = Batch(writer, step);
        foreach (var item in batch)
        {
            versions.Remove(item.Key);
            if (!deletes)
            {
                versions.Add(item.Key, item.Version);
            }
        }
    }

    public static async Task<Dictionary<int, int>> VersionsAsync(VectorStoreCollection<int, Item> items)
    {
        var all = await items.GetAsync(_ => true, int.MaxValue, new() { IncludeVectors = true }).ToListAsync();
        Assert.All(all, item => Assert.True(Item.VectorOf(item.Version).SequenceEqual(item.Vector!)));
        return all.ToDictionary(item => item.Key, item => item.Version);
    }

    /// <summary>The newest records and a spread of the others are found by their own vectors, and no result is out of date.</summary>
    public static async Task AssertSearchableAsync(VectorStoreCollection<int, Item> items, Dictionary<int, int> versions)
    {
        var newestFirst = versions.OrderByDescending(pair => pair.Value);
        foreach (var (key, version) in newestFirst.Where((_, i) => i < 5 || i % 100 == 0))
        {
            float[] query = Item.VectorOf(version);
            var found = await items.SearchAsync(query, 10).ToListAsync();
            Assert.Equal(Math.Min(10, versions.Count), found.DistinctBy(hit => hit.Record.Key).Count());
            Assert.Equal(key, found[0].Record.Key);
            Assert.All(found, hit => Assert.Equal(Item.Distance(query, Item.VectorOf(versions[hit.Record.Key])), hit.Score!.Value, 1e-12));
        }
    }

    // Each writer has its own keys, and every upsert its own version.
    private static (bool Deletes, Item[] Batch) Batch(int writer, int step)
    {
        var random = new Random((writer * MaxSteps) + step);
        int firstVersion = ((writer * MaxSteps) + step) * MaxBatch;
        return (
            random.Next(4) == 0,
            [.. Enumerable.Range(firstVersion, random.Next(2) == 0 ? 1 : random.Next(MaxBatch))
                .Select(version => Item.Of((writer * Keys) + random.Next(Keys), version))]);
    }
}
