using Lowdim.Formats;

namespace Lowdim.VectorData.Tests;

public sealed class SearchTests : StoreTest
{
    [Theory]
    [InlineData(DistanceFunction.CosineSimilarity, new[] { 1, 0, -1.0 }, new[] { 0, 2, 1 })]
    [InlineData(DistanceFunction.CosineDistance, new[] { 0, 1, 2.0 }, new[] { 0, 2, 1 })]
    [InlineData(DistanceFunction.DotProductSimilarity, new[] { 4, 0, -6.0 }, new[] { 0, 2, 1 })]
    [InlineData(DistanceFunction.NegativeDotProductSimilarity, new[] { -4, 0, 6.0 }, new[] { 0, 2, 1 })]
    [InlineData(DistanceFunction.EuclideanDistance, new[] { 0, 5, 7.0 }, new[] { 0, 1, 2 })]
    [InlineData(DistanceFunction.EuclideanSquaredDistance, new[] { 0, 25, 49.0 }, new[] { 0, 1, 2 })]
    [InlineData(DistanceFunction.ManhattanDistance, new[] { 0, 5, 11.0 }, new[] { 0, 1, 2 })]
    [InlineData(DistanceFunction.HammingDistance, new[] { 0, 1, 3.0 }, new[] { 0, 1, 2 })]
    public async Task EachDistanceFunctionGivesItsScoresAndThreshold(string? function, double[] scores, int[] order)
    {
        var items = await CreateAsync<int, Item>(definition: Vectors(3, function));
        float[][] vectors = [[2, 0, 0], [-3, 0, 0], [0, 3, -6]];
        await items.UpsertAsync(vectors.Select((vector, key) => new Item { Key = key, Vector = vector }));

        var found = await items.SearchAsync(vectors[0], 5).ToListAsync();
        Assert.Equal(scores, found.Select(hit => hit.Score!.Value));
        Assert.Equal(order, found.Select(hit => hit.Record.Key));
        Assert.Equal(order[..2], await KeysAsync(items.SearchAsync(vectors[0], 5, new() { ScoreThreshold = scores[1] })));
        Assert.Equal(order[1..2], await KeysAsync(items.SearchAsync(vectors[0], 1, new() { Skip = 1 })));
        Assert.Equal(order[2..], await KeysAsync(items.SearchAsync(vectors[0], int.MaxValue, new() { Skip = 2 })));
    }

    [Theory]
    [InlineData(DistanceFunction.CosineSimilarity)]
    [InlineData(DistanceFunction.DotProductSimilarity)]
    [InlineData(DistanceFunction.EuclideanDistance)]
    public async Task RecallHoldsBesideAPlainLoopForAnyShareOfTheRecords(string function)
    {
        var items = await CreateAsync<int, Item>(definition: Vectors(Item.Dimensions, function));
        Item[] all = [.. Item.Range(0, 6000)];
        foreach (var batch in all.Chunk(500))
        {
            await items.UpsertAsync(batch);
        }

        foreach (int limit in new[] { 1000, 600, 100, 30, 10, 1 })
        {
            int hits = 0, wanted = 0;
            foreach (float[] query in Enumerable.Range(10_000, 60).Select(Item.VectorOf))
            {
                int[] truth =
                    [.. all.Where(item => item.Group < limit).OrderBy(item => Rank(query, item.Vector!)).Take(10).Select(item => item.Key)];
                int[] found = await KeysAsync(
                    items.SearchAsync(query, 10, limit == 1000 ? null : new() { Filter = item => item.Group < limit }));
                Assert.Equal(truth.Length, found.Length);
                Assert.Equal(found.Where(key => all[key].Group < limit).OrderBy(key => Rank(query, all[key].Vector!)), found);
                (hits, wanted) = (hits + truth.Intersect(found).Count(), wanted + truth.Length);
            }

            Assert.InRange((double)hits / wanted, 0.95, 1);
        }

        double Rank(float[] x, float[] y)
        {
            double xy = 0, yy = 0;
            for (int i = 0; i < x.Length; i++)
            {
                (xy, yy) = (xy + ((double)x[i] * y[i]), yy + ((double)y[i] * y[i]));
            }

            return function switch
            {
                DistanceFunction.CosineSimilarity => -xy / Math.Sqrt(yy),
                DistanceFunction.DotProductSimilarity => -xy,
                _ => yy - (2 * xy),
            };
        }
    }

    [Fact]
    public async Task RecallHoldsAmongNearCopiesThatNoCodeTellsApart()
    {
        var items = await CreateAsync<int, Item>(definition: Vectors(Item.Dimensions, DistanceFunction.EuclideanDistance));
        Item[] all = [.. Enumerable.Range(0, 2400).Select(key => new Item
        {
            Key = key,
            Vector = [.. Item.VectorOf(key % 80).Zip(Item.VectorOf(100 + key), (value, noise) => value + (1e-4f * noise))],
        })];
        await items.UpsertAsync(all);

        int hits = 0;
        foreach (float[] query in Enumerable.Range(10_000, 100).Select(Item.VectorOf))
        {
            var truth = all.OrderBy(item => Item.Distance(query, item.Vector!)).Take(10).Select(item => item.Key);
            hits += truth.Intersect(await KeysAsync(items.SearchAsync(query, 10))).Count();
        }

        Assert.InRange(hits / 1000.0, 0.9, 1);
    }

    [Fact]
    public async Task RecallHoldsOnRealEmbeddingsThatCameInBatches()
    {
        const int Stored = 10_000, Queries = 200;
        using var file = DataFile.Open(RealData.Find("wordnet/glosses_minilm.npy"));
        float[][] vectors =
        [
            .. file.Read<float>(Stored).SelectMany(block => block.Values.ToDense().Values.ToArray().Chunk(384)).Take(Stored + Queries),
        ];
        var items = await CreateAsync<int, Item>(definition: Vectors(384, DistanceFunction.CosineSimilarity));
        foreach (int[] keys in Enumerable.Range(0, Stored).Chunk(Stored * 9 / 10))
        {
            await items.UpsertAsync(keys.Select(key => new Item { Key = key, Vector = vectors[key] }));
        }

        var exact = Store.GetCollection<int, Item>("items", Vectors(384, DistanceFunction.CosineSimilarity, IndexKind.Flat));
        int hits = 0;
        foreach (float[] query in vectors[Stored..])
        {
            double? tenth = (await exact.SearchAsync(query, 10).LastAsync()).Score;
            hits += await items.SearchAsync(query, 10, new() { ScoreThreshold = tenth }).CountAsync();
        }

        Assert.InRange(hits / (10.0 * Queries), 0.95, 1);
    }

    [Theory]
    [InlineData(IndexKind.Flat, 0.95)]
    [InlineData(null, 1.0)]
    public async Task AFlatCollectionIsExactAndHasNoIndex(string? kind, double recall)
    {
        Reopen(new() { Recall = recall });
        var items = await CreateAsync<int, Item>(definition: Vectors(Item.Dimensions, DistanceFunction.EuclideanDistance, kind));
        Item[] all = [.. Item.Range(0, 1500)];
        await items.UpsertAsync(all);
        await items.DeleteAsync(7);
        float[] query = Item.VectorOf(-7);
        Assert.Equal(
            all.Where(item => item.Key % 1000 > 7).OrderBy(item => Item.Distance(query, item.Vector!)).Skip(5).Take(200)
                .Select(item => item.Key),
            await KeysAsync(items.SearchAsync(query, 200, new() { Skip = 5, Filter = item => item.Group > 7 })));
        Assert.Equal(0L, Sql("SELECT count(*) FROM indexes"));
    }

    [Theory]
    [InlineData(DistanceFunction.CosineDistance, 1)]
    [InlineData(DistanceFunction.EuclideanDistance, 0)]
    public async Task CopiesZerosAndExtremeVectorsAreFoundAndHarmNoOthers(string function, double zerosToZeros)
    {
        var items = await CreateAsync<int, Item>(definition: Vectors(Item.Dimensions, function));
        Item[] odd = [Scaled(-1, 0), Scaled(-2, 1e37f), Scaled(-3, 1e6f)];
        await items.UpsertAsync([.. odd, .. Item.Range(0, 1000), .. Enumerable.Range(1000, 300).Select(key => Item.Of(key, 5))]);
        await items.UpsertAsync(Scaled(-4, 1e37f));
        foreach (var item in odd[1..].Append(Scaled(-4, 1e37f)).Concat(Item.Range(100, 50)))
        {
            var nearest = await items.SearchAsync(item.Vector!, 1).SingleAsync();
            Assert.Equal((item.Key, 0.0), (nearest.Record.Key, nearest.Score));
        }

        Assert.Equal(zerosToZeros, (await items.SearchAsync(odd[0].Vector!, 1).SingleAsync()).Score);
        Assert.Equal(
            Enumerable.Repeat<double?>(0, 20), await items.SearchAsync(Item.VectorOf(5), 20).Select(hit => hit.Score).ToListAsync());

        static Item Scaled(int key, float scale) =>
            new() { Key = key, Vector = [.. Item.VectorOf(key * 100).Select(value => value * scale)] };
    }

    [Fact]
    public async Task EachVectorPropertyHasItsOwnIndexAndMayBeMissing()
    {
        var pairs = await CreateAsync(
            "pairs",
            new VectorStoreKeyProperty("key", typeof(int)),
            new VectorStoreVectorProperty("all", typeof(float[]), Item.Dimensions),
            new VectorStoreVectorProperty("even", typeof(float[]), 16) { DistanceFunction = DistanceFunction.EuclideanDistance });
        await pairs.UpsertAsync(Enumerable.Range(0, 1400).Select(key => new Dictionary<string, object?>
        {
            ["key"] = key,
            ["all"] = Item.VectorOf(key),
            ["even"] = key % 2 == 0 ? Item.VectorOf(key + 5000)[..16] : null,
        }));

        Assert.Equal(
            31, (await pairs.SearchAsync(Item.VectorOf(31), 1, new() { VectorProperty = r => r["all"] }).SingleAsync()).Record["key"]);
        var found = await pairs
            .SearchAsync(
                Item.VectorOf(5030)[..16],
                50,
                new() { VectorProperty = r => r["even"], Filter = r => (int)r["key"]! < 200, IncludeVectors = true })
            .ToListAsync();
        Assert.Equal((30, 50), (found[0].Record["key"], found.Count(hit => (int)hit.Record["key"]! % 2 == 0)));
        Assert.Equal(Item.VectorOf(30), found[0].Record["all"]);
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await pairs.SearchAsync(Item.VectorOf(0), 1).ToListAsync());
    }

    [Fact]
    public async Task BadSearchesAreRefused()
    {
        var items = await CreateAsync<int, Item>();
        await Refused<VectorStoreException>(items.SearchAsync(new float[3], 1), "3 dimensions, but 'Vector' takes 32");
        await Refused<VectorStoreException>(items.SearchAsync(Enumerable.Repeat(float.NaN, Item.Dimensions).ToArray(), 1), "NaN");
        await Refused<NotSupportedException>(items.SearchAsync("text", 1), "no embedding generator");
        await Refused<ArgumentOutOfRangeException>(items.SearchAsync(Item.VectorOf(0), 0), "top");
        await Refused<OperationCanceledException>(items.SearchAsync(Item.VectorOf(0), 1, null, new(canceled: true)), "cancel");
        Assert.Contains(
            "'Jaccard'", Assert.Throws<NotSupportedException>(() => Store.GetCollection<int, Item>("x", Vectors(3, "Jaccard"))).Message);
        Assert.Contains(
            "'Tree'", Assert.Throws<NotSupportedException>(() => Store.GetCollection<int, Item>("x", Vectors(3, null, "Tree"))).Message);

        static async Task Refused<TError>(IAsyncEnumerable<object> search, string cause)
            where TError : Exception =>
            Assert.Contains(cause, (await Assert.ThrowsAnyAsync<TError>(async () => await search.ToListAsync())).Message);
    }

    private static ValueTask<int[]> KeysAsync(IAsyncEnumerable<VectorSearchResult<Item>> found) =>
        found.Select(hit => hit.Record.Key).ToArrayAsync();

    private static VectorStoreCollectionDefinition Vectors(int dimensions, string? function, string? kind = null) => new()
    {
        Properties =
        [
            new VectorStoreVectorProperty(nameof(Item.Vector), typeof(float[]), dimensions)
            {
                DistanceFunction = function ?? DistanceFunction.CosineSimilarity,
                IndexKind = kind,
            },
        ],
    };
}
