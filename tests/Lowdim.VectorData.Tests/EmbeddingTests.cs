using Microsoft.Extensions.AI;
using Microsoft.Extensions.DependencyInjection;

namespace Lowdim.VectorData.Tests;

public sealed class EmbeddingTests : StoreTest
{
    [Fact]
    public async Task ABatchIsEmbeddedInOneCallAndSearchedByText()
    {
        using var generator = new Lengths<string>();
        Reopen(new() { EmbeddingGenerator = generator });
        var notes = await CreateAsync<int, Note>();
        await notes.UpsertAsync([new() { Key = 0, Text = "a" }, new() { Key = 1 }, new() { Key = 2, Text = "four" }]);
        Assert.Equal(1, generator.Calls);
        Assert.Equal(
            [("four", 1.0), ("a", 2.0)], await notes.SearchAsync("two", 5).Select(hit => (hit.Record.Text, hit.Score)).ToListAsync());
        Assert.Equal(0, (await notes.SearchAsync(new float[] { 1 }, 1).SingleAsync()).Record.Key);
        await Assert.ThrowsAsync<NotSupportedException>(() => notes.GetAsync(0, new() { IncludeVectors = true }));
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await notes.SearchAsync(8, 1).ToListAsync());
    }

    [Theory]
    [InlineData(false, false, 1)]
    [InlineData(true, false, 10)]
    [InlineData(true, true, 100)]
    public async Task TheNearestGeneratorIsUsed(bool onCollection, bool onProperty, int scale)
    {
        Reopen(new() { EmbeddingGenerator = new Lengths<Version>(1) });
        var records = Store.GetDynamicCollection("items", new()
        {
            EmbeddingGenerator = onCollection ? new Lengths<Version>(10) : null,
            Properties =
            [
                new VectorStoreKeyProperty("key", typeof(int)),
                new VectorStoreVectorProperty<Version>("version", 1)
                {
                    DistanceFunction = DistanceFunction.EuclideanDistance,
                    EmbeddingGenerator = onProperty ? new Lengths<Version>(100) : null,
                },
            ],
        });
        await records.EnsureCollectionExistsAsync();
        await records.UpsertAsync(new Dictionary<string, object?> { ["key"] = 0, ["version"] = new Version(1, 0) });
        Assert.Equal(scale, (await records.SearchAsync(new Version(10, 0), 1).SingleAsync()).Score);
    }

    [Theory]
    [InlineData(typeof(IEmbeddingGenerator))]
    [InlineData(typeof(IEmbeddingGenerator<string, Embedding<float>>))]
    public async Task OneLineRegistersAStoreThatFindsTheGenerator(Type service)
    {
        await using var provider = new ServiceCollection()
            .AddLowdimVectorStore(FilePath)
            .AddLowdimCollection<int, Note>("notes")
            .AddSingleton(service, new Lengths<string>())
            .BuildServiceProvider(new ServiceProviderOptions { ValidateScopes = true, ValidateOnBuild = true });
        var notes = provider.GetRequiredService<VectorStoreCollection<int, Note>>();
        await notes.EnsureCollectionExistsAsync();
        await notes.UpsertAsync(new Note { Text = "four" });
        Assert.Equal(1, (await provider.GetRequiredService<IVectorSearchable<Note>>().SearchAsync("two", 1).SingleAsync()).Score);
        Assert.Same(provider.GetRequiredService<LowdimVectorStore>(), provider.GetRequiredService<VectorStore>());
    }

    private sealed class Note
    {
        [VectorStoreKey]
        public int Key { get; set; }

        [VectorStoreData]
        public string? Text { get; set; }

        [VectorStoreVector(1, DistanceFunction = DistanceFunction.EuclideanDistance)]
        public string? Embedding => Text;
    }

    /// <summary>Embeds anything as the length of its text.</summary>
    private sealed class Lengths<TInput>(int scale = 1) : IEmbeddingGenerator<TInput, Embedding<float>>
    {
        public int Calls { get; private set; }

        public async Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
            IEnumerable<TInput> values, EmbeddingGenerationOptions? options = null, CancellationToken cancellationToken = default)
        {
            await Task.Yield();
            Calls++;
            return [.. values.Select(value => new Embedding<float>(new float[] { scale * $"{value}".Length }))];
        }

        public object? GetService(Type serviceType, object? serviceKey = null) => null;

        public void Dispose()
        {
        }
    }
}
