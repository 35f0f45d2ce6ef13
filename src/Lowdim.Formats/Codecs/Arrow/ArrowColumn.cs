using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Lowdim.Formats;

/// <summary>Describes and decodes the columns of Arrow data.</summary>
internal static class ArrowColumn
{
    public static RecordField Describe(Field field) => Plain(field.DataType) switch
    {
        StringType or LargeStringType or StringViewType or TimestampType or Date32Type => new(field.Name, ColumnKind.Text),
        ListType or LargeListType or FixedSizeListType
            when field.DataType is NestedType list && NumbersOf(list.Fields[0].DataType) is { } numbers =>
            new(field.Name, ColumnKind.Vector, numbers),
        var type when NumbersOf(type) is { } numbers => new(field.Name, ColumnKind.Number, numbers),
        _ => new(field.Name, ColumnKind.Other),
    };

    public static FieldValues Decode(IArrowArray array) => array switch
    {
        HalfFloatArray numbers => NumbersOf(numbers),
        FloatArray numbers => NumbersOf(numbers),
        DoubleArray numbers => NumbersOf(numbers),
        Int8Array numbers => NumbersOf(numbers),
        Int16Array numbers => NumbersOf(numbers),
        Int32Array numbers => NumbersOf(numbers),
        Int64Array numbers => NumbersOf(numbers),
        UInt8Array numbers => NumbersOf(numbers),
        UInt16Array numbers => NumbersOf(numbers),
        UInt32Array numbers => NumbersOf(numbers),
        UInt64Array numbers => NumbersOf(numbers),
        BooleanArray flags => new NumberValues<byte>(Each(array, i => (byte)(flags.GetValue(i) == true ? 1 : 0)), NullsOf(array)),
        Decimal128Array numbers => new NumberValues<decimal>(Each(array, i => numbers.GetValue(i) ?? 0), NullsOf(array)),
        TimestampArray times =>
            new TextValues(Each(array, i => times.GetValue(i) is long count ? Timestamps.TextOf(count, PerSecond(times)) : null)),
        Date32Array dates => new TextValues(Each(array, i => dates.GetDateTime(i) is { } day ? Timestamps.TextOf(day) : null)),
        BinaryArray texts => TextsOf(array, i => texts.GetBytes(i)),
        LargeBinaryArray texts => TextsOf(array, i => texts.GetBytes(i)),
        BinaryViewArray texts => TextsOf(array, i => texts.GetBytes(i)),
        DictionaryArray coded => Decode(coded.Dictionary).Pick(PositionsOf(coded.Indices)),
        ListArray lists => ListsOf(lists, lists.Values, row => lists.ValueOffsets[row]),
        LargeListArray lists => ListsOf(lists, lists.Values, row => lists.ValueOffsets[row]),
        FixedSizeListArray lists =>
            ListsOf(lists, lists.Values, row => (long)(lists.Offset + row) * ((FixedSizeListType)lists.Data.DataType).ListSize),
        _ => throw new NotSupportedException($"the type {array.Data.DataType.Name} is not read"),
    };

    private static IArrowType Plain(IArrowType type) => type is DictionaryType coded ? coded.ValueType : type;

    private static string? NumbersOf(IArrowType type) => type.TypeId switch
    {
        ArrowTypeId.HalfFloat => "float16",
        ArrowTypeId.Float => "float32",
        ArrowTypeId.Double or ArrowTypeId.Decimal128 => "float64",
        ArrowTypeId.Boolean => "bool",
        _ => type is IntegerType whole ? new NumberType(whole.IsSigned ? 'i' : 'u', whole.BitWidth / 8).Name : null,
    };

    private static NumberValues<TStored> NumbersOf<TStored>(PrimitiveArray<TStored> array)
        where TStored : unmanaged, INumberBase<TStored> => new(array.Values.ToArray(), NullsOf(array));

    private static bool[]? NullsOf(IArrowArray array) => array.NullCount == 0 ? null : Each(array, array.IsNull);

    private static TResult[] Each<TResult>(IArrowArray array, Func<int, TResult> valueAt) =>
        [.. Enumerable.Range(0, array.Length).Select(valueAt)];

    // The library's own GetString ends the process on a damaged offset.
    private static TextValues TextsOf(IArrowArray array, Func<int, ReadOnlySpan<byte>> bytesAt) =>
        new(Each(array, i => array.IsNull(i) ? null : bytesAt(i) is { Length: >= 0 } bytes
            ? TextInput.Decode(bytes)
            : throw new InvalidDataException("a text ends before it starts")));

    private static long PerSecond(TimestampArray times) => ((TimestampType)times.Data.DataType).Unit switch
    {
        TimeUnit.Second => 1,
        TimeUnit.Millisecond => 1000,
        TimeUnit.Microsecond => 1_000_000,
        _ => 1_000_000_000,
    };

    private static int[] PositionsOf(IArrowArray indices)
    {
        double[] positions = new double[indices.Length];
        Decode(indices).CopyTo<double>(0, positions);
        return System.Array.ConvertAll(positions, position => double.IsNaN(position) ? -1 : checked((int)position));
    }

    private static FieldValues ListsOf(IArrowArray lists, IArrowArray items, Func<int, long> startOf)
    {
        var values = Decode(items);
        values.Lists = Each(lists, row => lists.IsNull(row) ? default
            : (startOf(row), startOf(row + 1)) is ( >= 0 and var start, var end) && start <= end && end <= values.Count
                ? (int)start..(int)end
                : throw new InvalidDataException("a list reaches past its values"));
        return values;
    }
}
