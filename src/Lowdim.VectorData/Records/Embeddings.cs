using System.Numerics.Tensors;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

/// <summary>Turns what a record or a search gives into checked vectors, through the embedding generator if it takes one.</summary>
internal static class Embeddings
{
    public const string Supported = "ReadOnlyMemory<float>, Embedding<float>, float[]";

    public static bool IsVector(Type type) => type == typeof(ReadOnlyMemory<float>) || type == typeof(ReadOnlyMemory<float>?)
        || type == typeof(Embedding<float>) || type == typeof(float[]);

    public static object As(Type type, float[] vector) =>
        type == typeof(float[]) ? vector
        : type == typeof(Embedding<float>) ? new Embedding<float>(vector)
        : (object)new ReadOnlyMemory<float>(vector);

    public static async ValueTask<object> OfQueryAsync(VectorPropertyModel property, object input, CancellationToken cancellation) =>
        input is Memory<float> || IsVector(input.GetType()) ? input
        : property.EmbeddingGenerator is null
            ? throw new NotSupportedException(
                VectorDataStrings.InvalidSearchInputAndNoEmbeddingGeneratorWasConfigured(input.GetType(), Supported))
            : await property.GenerateEmbeddingAsync(input, cancellation).ConfigureAwait(false);

    /// <summary>One property's vector of each record, or null where it has none. The generator is called once for all.</summary>
    public static async ValueTask<object?[]> OfRecordsAsync(VectorPropertyModel property, object[] records, CancellationToken cancellation)
    {
        object?[] values = Array.ConvertAll(records, property.GetValueAsObject);
        int[] given = IsVector(property.Type) ? [] : [.. Enumerable.Range(0, values.Length).Where(i => values[i] is not null)];
        if (given.Length > 0)
        {
            object?[] inputs = Array.ConvertAll(given, i => values[i]);
            var generated = await property.GenerateEmbeddingsAsync(inputs, cancellation).ConfigureAwait(false);
            if (generated.Count != given.Length)
            {
                throw new InvalidOperationException($"The embedding generator gave {generated.Count} vectors for {given.Length} inputs.");
            }

            for (int i = 0; i < given.Length; i++)
            {
                values[given[i]] = generated[i];
            }
        }

        return values;
    }

    /// <exception cref="LowdimException">The length is wrong, or a value is NaN or infinite.</exception>
    public static ReadOnlyMemory<float> Checked(VectorPropertyModel property, object value)
    {
        ReadOnlyMemory<float> vector = value switch
        {
            float[] array => array,
            Memory<float> memory => memory,
            Embedding<float> embedding => embedding.Vector,
            _ => (ReadOnlyMemory<float>)value,
        };
        if (vector.Length != property.Dimensions)
        {
            string hint = vector.IsEmpty ? " A record has its vectors only if it was read with IncludeVectors." : "";
            throw new LowdimException(
                $"The vector has {vector.Length} dimensions, but '{property.ModelName}' takes {property.Dimensions}.{hint}");
        }

        return TensorPrimitives.IsFiniteAll(vector.Span) ? vector : throw new LowdimException("The vector holds NaN or an infinity.");
    }
}
