using Microsoft.Extensions.AI;

namespace Lowdim.AI;

/// <summary>Middleware that passes each vector of another generator through a Lowdim model.</summary>
/// <typeparam name="TInput">What is embedded, usually <see cref="string"/>.</typeparam>
public sealed class ReducingEmbeddingGenerator<TInput> : DelegatingEmbeddingGenerator<TInput, Embedding<float>>
{
    private readonly Model _model;
    private readonly EmbeddingGeneratorMetadata _metadata;

    /// <summary>Wraps a generator whose vectors have the width that <paramref name="model"/> takes.</summary>
    public ReducingEmbeddingGenerator(IEmbeddingGenerator<TInput, Embedding<float>> innerGenerator, Model model)
        : base(innerGenerator)
    {
        ArgumentNullException.ThrowIfNull(model);
        var inner = innerGenerator.GetService<EmbeddingGeneratorMetadata>();
        (_model, _metadata) = (model, new(inner?.ProviderName, inner?.ProviderUri, inner?.DefaultModelId, model.Transform.Outputs));
    }

    /// <inheritdoc/>
    /// <exception cref="LowdimException">Another dimension is asked for, or a vector does not fit the model.</exception>
    public override async Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
        IEnumerable<TInput> values, EmbeddingGenerationOptions? options = null, CancellationToken cancellationToken = default)
    {
        var wide = await base.GenerateAsync(values, ForInnerGenerator(options), cancellationToken).ConfigureAwait(false);
        var reduced = _model.Apply(RowsOf(wide), new() { CancellationToken = cancellationToken });

        // The inner generator may be a cache that still holds its embeddings, so they are not changed.
        return new(wide.Select((embedding, row) => new Embedding<float>(reduced.Row(row).ToArray())
        {
            CreatedAt = embedding.CreatedAt,
            ModelId = embedding.ModelId,
            AdditionalProperties = embedding.AdditionalProperties,
        }))
        {
            Usage = wide.Usage,
            AdditionalProperties = wide.AdditionalProperties,
        };
    }

    /// <inheritdoc/>
    public override object? GetService(Type serviceType, object? serviceKey = null) =>
        serviceKey is null && serviceType == typeof(EmbeddingGeneratorMetadata) ? _metadata : base.GetService(serviceType, serviceKey);

    // Passed on, a request for k dimensions would make the provider shorten its vectors before the model sees them.
    private EmbeddingGenerationOptions? ForInnerGenerator(EmbeddingGenerationOptions? options)
    {
        if (options?.Dimensions is not { } asked)
        {
            return options;
        }

        if (asked != _model.Transform.Outputs)
        {
            throw new LowdimException($"{asked} dimensions were asked for, but the Lowdim model gives {_model.Transform.Outputs}.");
        }

        options = options.Clone();
        options.Dimensions = null;
        return options;
    }

    private DenseMatrix<float> RowsOf(GeneratedEmbeddings<Embedding<float>> embeddings)
    {
        var rows = new DenseMatrix<float>(embeddings.Count, _model.Preparation.Inputs);
        for (int row = 0; row < rows.Rows; row++)
        {
            var vector = embeddings[row].Vector.Span;
            if (vector.Length != rows.Columns)
            {
                throw new LowdimException($"The generator gave {vector.Length} dimensions, but the Lowdim model takes {rows.Columns}.");
            }

            vector.CopyTo(rows.Row(row));
        }

        return rows;
    }
}
