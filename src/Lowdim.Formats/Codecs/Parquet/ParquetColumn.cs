using System.Numerics;
using Parquet;
using Parquet.Schema;

namespace Lowdim.Formats;

/// <summary>
/// Has the library decode what <see cref="ParquetNumbers"/> leaves to it, such as text. Parquet stores only the values that
/// are there, and two levels for each of <paramref name="count"/> slots: a repetition level of 0 starts a row, and the
/// definition level tells a value from a null.
/// </summary>
internal sealed class ParquetColumn(ParquetRowGroupReader rows, DataField leaf, int count)
{
    private const int HalfMark = int.MinValue;
    private const int NanosecondsMark = HalfMark + 1;
    private const int MicrosecondsMark = HalfMark + 2;

    private static readonly Dictionary<Type, (string? Numbers, Func<ParquetColumn, FieldValues>? Read)> Types = new()
    {
        [typeof(float)] = ("float32", column => column.ReadNumbers<float>()),
        [typeof(double)] = ("float64", column => column.ReadNumbers<double>()),
        [typeof(decimal)] = ("float64", column => column.ReadNumbers<decimal>()),
        [typeof(sbyte)] = ("int8", column => column.ReadNumbers<sbyte>()),
        [typeof(short)] = ("int16", column => column.ReadNumbers<short>()),
        [typeof(int)] = ("int32", column => column.ReadNumbers<int>()),
        [typeof(long)] = ("int64", column => column.ReadNumbers<long>()),
        [typeof(byte)] = ("uint8", column => column.ReadNumbers<byte>()),
        [typeof(ushort)] = ("uint16", column => column.ReadNumbers<ushort>()),
        [typeof(uint)] = ("uint32", column => column.ReadNumbers<uint>()),
        [typeof(ulong)] = ("uint64", column => column.ReadNumbers<ulong>()),
        [typeof(bool)] = ("bool", null),
        [typeof(Half)] = ("float16", null),
        [typeof(ReadOnlyMemory<char>)] = (null, column => column.ReadTexts((ReadOnlyMemory<char> text) => text.ToString())),
        [typeof(ReadOnlyMemory<byte>)] = (null, column => column.ReadTexts(
            (ReadOnlyMemory<byte> text) => TextInput.Decode(text.Span))),
        [typeof(Guid)] = (null, column => column.ReadTexts((Guid id) => id.ToString())),
        [typeof(DateTime)] = (null, column => column.ReadTexts<DateTime>(Timestamps.TextOf)),
        [typeof(Timestamps)] = (null, column => column.ReadTimes()),
    };

    private readonly int[] _definitions = new int[leaf.MaxDefinitionLevel > 0 ? count : 0];
    private readonly int[] _repetitions = new int[leaf.MaxRepetitionLevel > 0 ? count : 0];

    /// <summary>
    /// The library refuses a schema with float16, and rounds fine times, so it is told that such columns hold plain bytes or integers.
    /// </summary>
    public static void MarkOwnTypes(Parquet.Meta.SchemaElement column)
    {
        if (column.LogicalType?.FLOAT16 is not null)
        {
            (column.LogicalType, column.FieldId) = (null, HalfMark);
        }
        else if (column.LogicalType?.TIMESTAMP?.Unit is { MILLIS: null }
            || column.ConvertedType == Parquet.Meta.ConvertedType.TIMESTAMP_MICROS)
        {
            column.FieldId = column.LogicalType?.TIMESTAMP?.Unit.NANOS is null ? MicrosecondsMark : NanosecondsMark;
            (column.LogicalType, column.ConvertedType) = (null, null);
        }
    }

    public static RecordField Describe(string name, DataField? leaf) =>
        leaf is null or TimeDataField || !Types.TryGetValue(TypeOf(leaf), out var type) ? new(name, ColumnKind.Other)
        : (leaf.MaxRepetitionLevel, type.Numbers) switch
        {
            (0, null) => new(name, ColumnKind.Text),
            (0, { } numbers) => new(name, ColumnKind.Number, numbers),
            (1, { } numbers) => new(name, ColumnKind.Vector, numbers),
            _ => new(name, ColumnKind.Other),
        };

    public FieldValues Decode()
    {
        var values = Types[TypeOf(leaf)].Read!(this);
        if (_definitions.AsSpan().ContainsAnyExcept(leaf.MaxDefinitionLevel))
        {
            for (int slot = 0, next = 0; slot < count; slot++)
            {
                _definitions[slot] = _definitions[slot] == leaf.MaxDefinitionLevel ? next++ : -1;
            }

            values = values.Pick(_definitions);
        }

        values.Lists = FindLists();
        return values;
    }

    private static Type TypeOf(DataField leaf) => leaf.SchemaElement?.FieldId switch
    {
        HalfMark => typeof(Half),
        NanosecondsMark or MicrosecondsMark => typeof(Timestamps),
        _ => leaf.ClrType,
    };

    // A row without a list has one slot, which reads as a list of one null. That too stands for a missing vector.
    private Range[]? FindLists()
    {
        List<Range> lists = [];
        for (int start = 0, end; start < _repetitions.Length; start = end)
        {
            end = _repetitions.AsSpan(start + 1).IndexOf(0) is >= 0 and int more ? start + 1 + more : count;
            lists.Add(start..end);
        }

        return leaf.MaxRepetitionLevel > 0 ? [.. lists] : null;
    }

    private NumberValues<TStored> ReadNumbers<TStored>()
        where TStored : unmanaged, INumberBase<TStored> => new(ReadRaw<TStored>(), null);

    private TextValues ReadTimes() =>
        ReadTexts((long time) => Timestamps.TextOf(time, leaf.SchemaElement!.FieldId == NanosecondsMark ? 1_000_000_000 : 1_000_000));

    private TextValues ReadTexts<TStored>(Func<TStored, string?> convert)
        where TStored : struct
    {
        var stored = ReadRaw<TStored>();
        int present = _definitions.Length == 0 ? count : _definitions.AsSpan().Count(leaf.MaxDefinitionLevel);
        return new([.. stored.Take(present).Select(convert)]);
    }

    private TStored[] ReadRaw<TStored>()
        where TStored : struct
    {
        static Memory<int>? OrNull(int[] levels) => levels.Length == 0 ? default(Memory<int>?) : levels.AsMemory();

        var values = new TStored[count];
        LibraryCall.Wait(() => rows.ReadRawAsync<TStored>(leaf, values, OrNull(_definitions), OrNull(_repetitions)).AsTask());
        return values;
    }
}
