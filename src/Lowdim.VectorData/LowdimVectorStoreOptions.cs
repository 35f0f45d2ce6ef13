using Microsoft.Extensions.AI;

namespace Lowdim.VectorData;

/// <summary>The settings of a <see cref="LowdimVectorStore"/>.</summary>
public sealed class LowdimVectorStoreOptions
{
    /// <summary>Embeds text or other input for the vector properties that name no generator of their own.</summary>
    public IEmbeddingGenerator? EmbeddingGenerator { get; init; }

    /// <summary>
    /// The share of the true ten nearest records that a search should find. At 1, every search measures all vectors. A collection
    /// keeps the recall that it was created with.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is not above 0 and at most 1.</exception>
    public double Recall
    {
        get;
        init => field = value is > 0 and <= 1
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Recall), value, "The recall must be above 0 and at most 1, such as 0.95.");
    } = 0.95;
}
