using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;

namespace Lowdim.Formats;

/// <summary>What one field holds in a batch of rows.</summary>
internal abstract class FieldValues
{
    /// <summary>For a field of lists, the values that each row has. A null list has none.</summary>
    public Range[]? Lists { get; set; }

    public abstract int Count { get; }

    /// <summary>Copies numbers, with NaN for null.</summary>
    public abstract void CopyTo<T>(int first, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>A value as an id or a label. Null is empty.</summary>
    public abstract string TextAt(int index);

    /// <summary>The values at some positions, with null for a position of -1.</summary>
    public abstract FieldValues Pick(int[] positions);
}

internal sealed class TextValues(string?[] texts) : FieldValues
{
    public override int Count => texts.Length;

    public override void CopyTo<T>(int first, Span<T> destination) => throw new InvalidOperationException("Text is not numbers.");

    public override string TextAt(int index) => texts[index] ?? "";

    public override FieldValues Pick(int[] positions) =>
        new TextValues(Array.ConvertAll(positions, at => at < 0 ? null : texts[at]));
}

/// <summary>Numbers in the type that the file has, so that ids keep all their digits.</summary>
internal sealed class NumberValues<TStored>(TStored[] values, bool[]? nulls) : FieldValues
    where TStored : unmanaged, INumberBase<TStored>
{
    public override int Count => values.Length;

    public override void CopyTo<T>(int first, Span<T> destination)
    {
        TensorPrimitives.ConvertTruncating<TStored, T>(values.AsSpan(first, destination.Length), destination);
        for (int i = 0; nulls is not null && i < destination.Length; i++)
        {
            destination[i] = nulls[first + i] ? T.NaN : destination[i];
        }
    }

    public override string TextAt(int index) =>
        nulls?[index] == true ? "" : values[index].ToString(null, CultureInfo.InvariantCulture);

    public override FieldValues Pick(int[] positions) => new NumberValues<TStored>(
        Array.ConvertAll(positions, at => at < 0 ? default : values[at]),
        Array.ConvertAll(positions, at => at < 0 || nulls?[at] == true));
}
