using Lowdim.VectorData;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.VectorData;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers Lowdim's vector store.</summary>
public static class LowdimServiceCollectionExtensions
{
    /// <summary>
    /// Adds one <see cref="LowdimVectorStore"/>, also as <see cref="VectorStore"/>. Unless the options name an embedding generator,
    /// it uses the one that is registered, if any.
    /// </summary>
    public static IServiceCollection AddLowdimVectorStore(
        this IServiceCollection services, string path, LowdimVectorStoreOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        options ??= new();
        return services
            .AddSingleton(provider => new LowdimVectorStore(path, new()
            {
                Recall = options.Recall,
                EmbeddingGenerator = options.EmbeddingGenerator
                    ?? provider.GetService<IEmbeddingGenerator>() ?? provider.GetService<IEmbeddingGenerator<string, Embedding<float>>>(),
            }))
            .AddSingleton<VectorStore>(provider => provider.GetRequiredService<LowdimVectorStore>());
    }

    /// <summary>
    /// Adds a collection of the store that <see cref="AddLowdimVectorStore"/> registers, also as <see cref="IVectorSearchable{TRecord}"/>.
    /// </summary>
    public static IServiceCollection AddLowdimCollection<TKey, TRecord>(
        this IServiceCollection services, string name, VectorStoreCollectionDefinition? definition = null)
        where TKey : notnull
        where TRecord : class
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return services
            .AddSingleton(provider => provider.GetRequiredService<LowdimVectorStore>().GetCollection<TKey, TRecord>(name, definition))
            .AddSingleton<IVectorSearchable<TRecord>>(provider => provider.GetRequiredService<VectorStoreCollection<TKey, TRecord>>());
    }
}
