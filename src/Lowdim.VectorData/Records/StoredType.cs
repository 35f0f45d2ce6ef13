using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Lowdim.VectorData;

/// <summary>How a .NET type is kept in a column: as a long, double, string or blob that SQLite compares as C# compares the value.</summary>
/// <param name="Name">The type's name in the file.</param>
/// <param name="Encode">From a value that is not null to what is stored.</param>
/// <param name="Decode">The way back.</param>
internal sealed record StoredType(string Name, Func<object, object> Encode, Func<object, object> Decode)
{
    public const string Supported = "string, bool, the whole numbers, enums, float, double, decimal, Guid, DateTime, DateTimeOffset, "
        + "DateOnly, TimeOnly, TimeSpan and byte[], and arrays and List<T> of any but float, double and byte[]";

    private const string InstantFormat = "yyyy-MM-dd'T'HH:mm:ss.fffffff";
    private const int InstantLength = 27, DecimalLength = 59;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
    private static readonly ConcurrentDictionary<Type, StoredType?> Known = [];

    /// <summary>The type of the items, if this is a list.</summary>
    public StoredType? Element { get; private init; }

    /// <summary>Arrays and lists are not: C# compares them by reference.</summary>
    public bool IsComparable => Element is null && Name != "bytes";

    /// <summary>JSON has no blobs or infinities, and SQLite does not promise to parse a fraction to the nearest double.</summary>
    public bool FitsJson => IsComparable && Name is not ("float" or "double");

    /// <summary>If set, only so many characters count in a comparison. The rest is what == ignores: a kind, offset or scale.</summary>
    private int? SortKeyLength { get; init; }

    /// <summary>Null if the type cannot be stored.</summary>
    public static StoredType? Of(Type type) => Known.GetOrAdd(Nullable.GetUnderlyingType(type) ?? type, Describe);

    /// <summary>The text, if UTF-8 can hold it. Two keys that differ in half a surrogate pair would otherwise become one.</summary>
    public static string WellFormed(string text)
    {
        try
        {
            StrictUtf8.GetByteCount(text);
            return text;
        }
        catch (EncoderFallbackException error)
        {
            throw new LowdimException($"The text has half of a surrogate pair at index {error.Index}, which UTF-8 cannot hold.", error);
        }
    }

    public static string ToJson(IEnumerable<object?> stored) => $"[{string.Join(',', stored.Select(item => item switch
    {
        null => "null",
        long whole => whole.ToString(Invariant),
        _ => $"\"{JsonEncodedText.Encode((string)item)}\"",
    }))}]";

    /// <summary>The SQL by which a stored value is compared, sorted and indexed.</summary>
    public string SortKey(string sql) => SortKeyLength is { } length ? $"substr({sql}, 1, {length})" : sql;

    /// <summary>What <see cref="SortKey"/> gives for a .NET value.</summary>
    public object SortKeyOf(object value) => SortKeyLength is { } length ? ((string)Encode(value))[..length] : Encode(value);

    private static StoredType? Describe(Type type) => Type.GetTypeCode(type) switch
    {
        _ when type.IsEnum && Of(Enum.GetUnderlyingType(type)) is { } number =>
            number with { Decode = stored => Enum.ToObject(type, number.Decode(stored)) },
        TypeCode.String => As<string, string>("string", WellFormed, text => text),
        TypeCode.Boolean => Whole("bool", type),
        TypeCode.SByte => Whole("sbyte", type),
        TypeCode.Byte => Whole("byte", type),
        TypeCode.Int16 => Whole("short", type),
        TypeCode.UInt16 => Whole("ushort", type),
        TypeCode.Int32 => Whole("int", type),
        TypeCode.UInt32 => Whole("uint", type),
        TypeCode.Int64 => Whole("long", type),
        TypeCode.UInt64 => As<ulong, string>("ulong", value => value.ToString("D20", Invariant), text => ulong.Parse(text, Invariant)),
        TypeCode.Single => As<float, double>("float", value => NotNaN(value), value => (float)value),
        TypeCode.Double => As<double, double>("double", NotNaN, value => value),
        TypeCode.Decimal => As<decimal, string>("decimal", EncodeDecimal, DecodeDecimal) with { SortKeyLength = DecimalLength },
        TypeCode.DateTime => As<DateTime, string>("datetime", EncodeDateTime, DecodeDateTime) with { SortKeyLength = InstantLength },
        _ when type == typeof(DateTimeOffset) =>
            As<DateTimeOffset, string>("datetimeoffset", EncodeOffset, DecodeOffset) with { SortKeyLength = InstantLength },
        _ when type == typeof(DateOnly) =>
            As<DateOnly, string>("date", value => value.ToString("O", Invariant), text => DateOnly.ParseExact(text, "O", Invariant)),
        _ when type == typeof(TimeOnly) =>
            As<TimeOnly, string>("time", value => value.ToString("O", Invariant), text => TimeOnly.ParseExact(text, "O", Invariant)),
        _ when type == typeof(TimeSpan) => As<TimeSpan, long>("timespan", value => value.Ticks, ticks => new(ticks)),
        _ when type == typeof(Guid) => As<Guid, string>("guid", value => value.ToString(), Guid.Parse),
        _ when type == typeof(byte[]) => As<byte[], byte[]>("bytes", bytes => bytes, bytes => bytes),
        _ when type.IsSZArray => ListOf(type, type.GetElementType()!),
        _ when type.IsGenericType && type.GetGenericTypeDefinition() == typeof(List<>) => ListOf(type, type.GenericTypeArguments[0]),
        _ => null,
    };

    private static StoredType As<T, TStored>(string name, Func<T, TStored> encode, Func<TStored, T> decode)
        where T : notnull
        where TStored : notnull => new(name, value => encode((T)value), stored => decode((TStored)stored));

    private static StoredType Whole(string name, Type type) =>
        new(name, value => Convert.ToInt64(value, Invariant), stored => Convert.ChangeType(stored, type, Invariant));

    private static StoredType? ListOf(Type type, Type itemType)
    {
        if (Of(itemType) is not { FitsJson: true } element)
        {
            return null;
        }

        return new($"{element.Name}[]", Encode, Decode) { Element = element };

        object Encode(object list) =>
            ToJson(((IEnumerable)list).Cast<object?>().Select(item => item is null ? null : element.Encode(item)));

        object Decode(object stored)
        {
            using var json = JsonDocument.Parse((string)stored);
            var items = Array.CreateInstance(itemType, json.RootElement.GetArrayLength());
            foreach (var (i, item) in json.RootElement.EnumerateArray().Index())
            {
                object? value = item.ValueKind == JsonValueKind.Number ? item.GetInt64() : item.GetString();
                items.SetValue(value is null ? null : element.Decode(value), i);
            }

            return type.IsArray ? items : Activator.CreateInstance(type, [items])!;
        }
    }

    private static double NotNaN(double value) =>
        double.IsNaN(value) ? throw new LowdimException("It is NaN, which SQLite cannot hold. Use null.") : value;

    // All 57 places that a decimal can fill, with the digits of a negative one complemented so that text order is numeric order.
    private static string EncodeDecimal(decimal value)
    {
        string digits = Math.Abs(value).ToString("F28", Invariant).PadLeft(DecimalLength - 1, '0');
        string key = value < 0 ? $"-{string.Concat(digits.Select(c => c == '.' ? c : (char)('0' + '9' - c)))}" : $"0{digits}";
        return $"{key} {value.ToString(Invariant)}";
    }

    private static decimal DecodeDecimal(string text) => decimal.Parse(text.AsSpan(DecimalLength + 1), Invariant);

    private static string EncodeDateTime(DateTime value) => $"{value.ToString(InstantFormat, Invariant)} {value.Kind}";

    private static DateTime DecodeDateTime(string text) =>
        DateTime.SpecifyKind(InstantIn(text), Enum.Parse<DateTimeKind>(text.AsSpan(InstantLength + 1)));

    private static string EncodeOffset(DateTimeOffset value) =>
        $"{value.UtcDateTime.ToString(InstantFormat, Invariant)} {value.TotalOffsetMinutes.ToString(Invariant)}";

    private static DateTimeOffset DecodeOffset(string text) =>
        new DateTimeOffset(InstantIn(text), TimeSpan.Zero)
            .ToOffset(TimeSpan.FromMinutes(int.Parse(text.AsSpan(InstantLength + 1), Invariant)));

    private static DateTime InstantIn(string text) => DateTime.ParseExact(text.AsSpan(0, InstantLength), InstantFormat, Invariant);
}
