using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>An object in a model's description. A key that is missing or has another type is damage.</summary>
internal sealed class ModelSection(JsonElement json, string path, string file)
{
    private delegate bool NumberReader<T>(JsonElement number, out T value);

    /// <summary>Whether the key is there and not null.</summary>
    public bool Has(string key) => json.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null;

    public int GetInt32(string key, int min = int.MinValue, int max = int.MaxValue) => (int)GetInt64(key, min, max);

    public long GetInt64(string key, long min = long.MinValue, long max = long.MaxValue)
    {
        long value = GetNumber(key, "a whole number", (JsonElement number, out long read) => number.TryGetInt64(out read));
        return value >= min && value <= max ? value : throw Damaged(key, $"is {value}, outside {min} to {max}");
    }

    public ulong GetUInt64(string key) =>
        GetNumber(key, "a whole number from 0", (JsonElement number, out ulong read) => number.TryGetUInt64(out read));

    public double GetDouble(string key) => GetNumber(
        key, "a finite number", (JsonElement number, out double read) => number.TryGetDouble(out read) && double.IsFinite(read));

    public bool GetBoolean(string key) => Get(key).ValueKind switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        _ => throw Damaged(key, "is not true or false"),
    };

    public string GetString(string key) => TextOf(Get(key)) ?? throw Damaged(key, "is not text");

    /// <summary>The place of the key's text among the known <paramref name="names"/>.</summary>
    public int GetChoice(string key, IReadOnlyList<string> names) => names.ToList().IndexOf(GetString(key)) is >= 0 and int index
        ? index
        : throw Damaged(key, $"has the unknown value '{GetString(key)}'");

    public string[] GetStrings(string key) => Get(key) is { ValueKind: JsonValueKind.Array } list
        ? [.. list.EnumerateArray().Select(item => TextOf(item) ?? throw Damaged(key, "is not a list of texts"))]
        : throw Damaged(key, "is not a list of texts");

    public ModelSection GetSection(string key) => Get(key) is { ValueKind: JsonValueKind.Object } section
        ? new(section, $"{path}{key}.", file)
        : throw Damaged(key, "is not an object");

    /// <summary>A copy of the section, for showing it.</summary>
    public JsonObject ToJson() => JsonObject.Create(json)!;

    /// <summary>The error for a value that cannot be right. <paramref name="fault"/> follows the key: "is negative".</summary>
    public LowdimException Damaged(string key, string fault) => ModelReader.Damaged(file, $"'{path}{key}' {fault}");

    private static string? TextOf(JsonElement value)
    {
        try
        {
            return value.GetString();
        }
        catch (InvalidOperationException)
        {
            // Another type, or an escape that is not Unicode.
            return null;
        }
    }

    private JsonElement Get(string key) => json.TryGetProperty(key, out var value) ? value : throw Damaged(key, "is missing");

    private T GetNumber<T>(string key, string expected, NumberReader<T> read) =>
        Get(key) is { ValueKind: JsonValueKind.Number } number && read(number, out T value)
            ? value
            : throw Damaged(key, $"is not {expected}");
}
