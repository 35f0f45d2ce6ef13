namespace Lowdim.VectorData.Tests;

public sealed class IndexKeepingTests : StoreTest
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task RandomOperationsThroughTwoStoresAgreeWithADictionary(int seed)
    {
        var random = new Random(seed);
        using var second = new LowdimVectorStore(FilePath);
        await CreateAsync<int, Item>();
        Dictionary<int, int> expected = [];
        for (int step = 0; step < 250; step++)
        {
            await Workload.RunAsync(Either(), seed, step);
            Workload.Run(expected, seed, step);
            int key = (seed * Workload.Keys) + random.Next(Workload.Keys), limit = random.Next(random.Next(1000));
            Assert.Equal(expected.TryGetValue(key, out int version) ? version : null, (await Either().GetAsync(key))?.Version);
            switch (random.Next(12))
            {
                case 0:
                    Reopen();
                    break;
                case 1:
                    await Workload.AssertSearchableAsync(Either(), expected);
                    break;
                case 2 or 3:
                    var found = await Either().SearchAsync(Item.VectorOf(-1), 20, new() { Filter = item => item.Group < limit })
                        .ToListAsync();
                    Assert.Equal(Math.Min(20, expected.Values.Count(each => each % 1000 < limit)), found.Count);
                    Assert.All(found, hit => Assert.True(hit.Record.Group < limit && hit.Record.Version == expected[hit.Record.Key]));
                    break;
                case 4 when step < 60:
                    await Either().EnsureCollectionDeletedAsync();
                    await Either().EnsureCollectionExistsAsync();
                    expected.Clear();
                    break;
            }
        }

        Assert.Equal(expected, await Workload.VersionsAsync(Either()));

        VectorStoreCollection<int, Item> Either() => (random.Next(2) == 0 ? Store : second).GetCollection<int, Item>("items");
    }

    [Fact]
    public async Task ARecordThatIsRewrittenIsNeverMissingFromASearch()
    {
        var items = await CreateAsync<int, Item>();
        await items.UpsertAsync(Item.Range(0, 1000));
        var writing = Task.Run(async () =>
        {
            for (int step = 0; step < 40; step++)
            {
                await items.UpsertAsync(Item.Range(0, 20));
            }
        });
        await Task.WhenAll(Enumerable.Range(0, 3).Select(key => Task.Run(async () =>
        {
            do
            {
                var found = await items.SearchAsync(Item.VectorOf(key), 10).ToListAsync();
                Assert.Equal((key, 10), (found[0].Record.Key, found.DistinctBy(hit => hit.Record.Key).Count()));
                await Task.Yield();
            }
            while (!writing.IsCompleted);
        })).Append(writing));
    }

    [Fact]
    public async Task OpeningReadsTheSavedCodesAndNotTheVectors()
    {
        var items = await CreateAsync<int, Item>();
        await items.UpsertAsync(Item.Range(0, 1000));
        await items.UpsertAsync(Item.Range(1000, 100));
        await items.DeleteAsync([5, 6]);
        Reopen();
        Assert.Equal(0L, Sql("SELECT changes - saved_at FROM indexes"));

        // Encoding these vectors again would fail. They lie around another centre than the query.
        Sql($"UPDATE vectors_{Sql("SELECT property FROM indexes")} SET vector = x'00' WHERE id IN (2, 1002)");
        items = Store.GetCollection<int, Item>("items");
        Assert.Equal(1050, (await items.SearchAsync(Item.VectorOf(1050), 1).SingleAsync()).Record.Key);
        var error = await Assert.ThrowsAsync<VectorStoreException>(async () => await items.SearchAsync(Item.VectorOf(1), 1).ToListAsync());
        Assert.Contains("damaged", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task TheLogStaysShortAndTheIndexFollowsGrowthWithoutAClose()
    {
        var items = await CreateAsync<int, Item>();
        for (int first = 0; first < 3000; first += 200)
        {
            await items.UpsertAsync(Item.Range(first, 200));
            Assert.InRange((long)Sql("SELECT changes - saved_at FROM indexes")!, 0, first / 5);
            Assert.InRange((long)Sql("SELECT built_rows FROM indexes")!, (first + 200) / 1.2, first + 200);
        }
    }

    [Theory]
    [InlineData("UPDATE {0} SET bytes = substr(bytes, 1, length(bytes) / 2) WHERE section = 'index'")]
    [InlineData("UPDATE {0} SET bytes = CAST(substr(bytes, 1, 9000) || zeroblob(500) || substr(bytes, 9501) AS BLOB) "
        + "WHERE section = 'index'")]
    [InlineData("UPDATE {0} SET bytes = substr(bytes, 9) WHERE section = 'ids'")]
    [InlineData("DELETE FROM {0}")]
    public async Task ADamagedSnapshotIsMadeAgainFromTheVectors(string damage)
    {
        await (await CreateAsync<int, Item>()).UpsertAsync(Item.Range(0, 1000));
        Reopen();
        Sql(damage.Replace("{0}", $"snapshot_{Sql("SELECT property FROM indexes")}", StringComparison.Ordinal));
        await Workload.AssertSearchableAsync(Store.GetCollection<int, Item>("items"), Enumerable.Range(0, 1000).ToDictionary(key => key));
        Reopen();
        Assert.Equal(2L, Sql("SELECT generation FROM indexes"));
    }

    [Fact]
    public async Task ACollectionThatIsEmptiedFillsAgain()
    {
        var items = await CreateAsync<int, Item>();
        await items.UpsertAsync(Item.Range(0, 1000));
        await items.DeleteAsync(Enumerable.Range(3, 997));
        Assert.Equal(3, await items.SearchAsync(Item.VectorOf(500), 10).CountAsync());
        await items.DeleteAsync([0, 1, 2]);
        Reopen();
        items = Store.GetCollection<int, Item>("items");
        Assert.Empty(await items.SearchAsync(Item.VectorOf(0), 10).ToListAsync());
        await items.UpsertAsync(Item.Range(0, 100));
        await Workload.AssertSearchableAsync(items, Enumerable.Range(0, 100).ToDictionary(key => key));
    }
}
