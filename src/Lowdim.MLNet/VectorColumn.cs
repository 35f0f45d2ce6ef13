using System.Numerics.Tensors;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Lowdim.MLNet;

/// <summary>The input column of a step, and the checks on it.</summary>
internal sealed class VectorColumn
{
    private readonly IDataView _data;
    private readonly DataViewSchema.Column _column;

    public VectorColumn(IDataView data, string name)
    {
        (_data, _column) = (data, data.Schema.GetColumnOrNull(name) ?? throw Absent(name));
        Size = _column.Type is VectorDataViewType { IsKnownSize: true } vector && vector.ItemType == NumberDataViewType.Single
            ? vector.Size
            : throw WrongType(name, _column.Type.ToString());
    }

    public string Name => _column.Name;

    public int Size { get; }

    /// <summary>The constructor's checks, which a pipeline makes before it fits any step.</summary>
    public static void Require(SchemaShape shape, string name)
    {
        var column = shape.FirstOrDefault(each => each.Name == name) is { Name: not null } found ? found : throw Absent(name);
        if (column.Kind != SchemaShape.Column.VectorKind.Vector || column.ItemType != NumberDataViewType.Single)
        {
            bool isScalar = column.Kind == SchemaShape.Column.VectorKind.Scalar;
            throw WrongType(name, isScalar ? $"{column.ItemType}" : $"{column.Kind}<{column.ItemType}>");
        }
    }

    public static void RequireSize(string name, int size, int expected)
    {
        if (size != expected)
        {
            throw new LowdimException($"The column '{name}' has a vector of {size} values, but the Lowdim step takes {expected}.");
        }
    }

    public static void RequireFinite(string name, in VBuffer<float> vector, long? row)
    {
        var values = vector.GetValues();
        if (values.IsEmpty || TensorPrimitives.IsFiniteAll(values))
        {
            return;
        }

        int slot = vector.Items().First(item => !float.IsFinite(item.Value)).Key;
        throw new LowdimException(
            $"The column '{name}' has NaN or infinity in slot {slot}{(row is null ? "" : $" of row {row}")} (counting from 0). "
            + "ReplaceMissingValues, before the Lowdim step, fills NaN in.");
    }

    /// <summary>The rows, of which there is at least one.</summary>
    public RowSource Rows() => new ColumnSource(_data, _column, Size);

    public void RequireFits(Preparation preparation)
    {
        RequireSize(Name, Size, preparation.Inputs);
        if (preparation.InputNames is not { } names || !_column.HasSlotNames())
        {
            return;
        }

        // Slots may have any names, but the model's own name in another place is a mistake that no number would show.
        VBuffer<ReadOnlyMemory<char>> slots = default;
        _column.GetSlotNames(ref slots);
        var known = names.ToHashSet();
        foreach (var (slot, text) in slots.Items())
        {
            if (text.ToString() is { Length: > 0 } name && name != names[slot] && known.Contains(name))
            {
                throw new LowdimException(
                    $"Slot {slot} of the column '{Name}' is '{name}', where the Lowdim model takes '{names[slot]}'. Reorder the slots.");
            }
        }
    }

    private static LowdimException Absent(string name) => new($"The data has no column '{name}' for the Lowdim step.");

    private static LowdimException WrongType(string name, string? type) => new(
        $"The column '{name}' is {type}, but a Lowdim step takes vectors of Single of known size. "
        + "ConvertType, Concatenate or [VectorType(size)] can make them.");
}
