using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.VectorData;
using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

/// <summary>Reads a record type's attributes or definition, and refuses what the store cannot keep.</summary>
internal sealed class RecordModel() : CollectionModelBuilder(new() { SupportsMultipleVectors = true, RequiresAtLeastOneVector = false })
{
    private static readonly Type[] KeyTypes = [typeof(string), typeof(Guid), typeof(int), typeof(long), typeof(ulong)];

    private static readonly string?[] IndexKinds =
        [null, IndexKind.Flat, IndexKind.IvfFlat, IndexKind.QuantizedFlat, IndexKind.Hnsw, IndexKind.DiskAnn, IndexKind.Dynamic];

    private bool _defaultsAreSet;

    /// <summary>The model's own setter passes over null, which would leave what the record's initializer put there.</summary>
    public static void Set(PropertyModel property, object record, object? value)
    {
        if (property.PropertyInfo is not { } member)
        {
            property.SetValueAsObject(record, value);
        }
        else if (member.CanWrite)
        {
            member.SetValue(record, value);
        }
    }

    // The base class asks this both for the default and for what is allowed. Whole numbers are generated only on request, as
    // records that are numbered from 0 would otherwise lose their first.
    protected override bool SupportsKeyAutoGeneration(Type keyPropertyType) =>
        keyPropertyType == typeof(Guid) || (_defaultsAreSet && (keyPropertyType == typeof(int) || keyPropertyType == typeof(long)));

    protected override void Customize() => _defaultsAreSet = true;

    protected override void ValidateKeyProperty(KeyPropertyModel keyProperty)
    {
        base.ValidateKeyProperty(keyProperty);
        if (!KeyTypes.Contains(keyProperty.Type))
        {
            throw new NotSupportedException(
                $"The key '{keyProperty.ModelName}' has type {keyProperty.Type.Name}. A key is a string, Guid, int, long or ulong.");
        }
    }

    protected override void ValidateProperty(PropertyModel propertyModel, VectorStoreCollectionDefinition? definition)
    {
        base.ValidateProperty(propertyModel, definition);
        if (propertyModel is VectorPropertyModel vector)
        {
            _ = Distance.Of(vector);
            if (!IndexKinds.Contains(vector.IndexKind))
            {
                throw new NotSupportedException($"'{vector.ModelName}' has the unknown index kind '{vector.IndexKind}'. Leave it unset.");
            }
        }
    }

    protected override bool IsDataPropertyTypeValid(Type type, [NotNullWhen(false)] out string? supportedTypes)
    {
        supportedTypes = StoredType.Supported;
        return StoredType.Of(type) is not null;
    }

    protected override bool IsVectorPropertyTypeValid(Type type, [NotNullWhen(false)] out string? supportedTypes)
    {
        supportedTypes = Embeddings.Supported;
        return Embeddings.IsVector(type);
    }
}
