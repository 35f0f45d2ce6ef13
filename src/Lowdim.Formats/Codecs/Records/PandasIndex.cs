using System.Text.Json;

namespace Lowdim.Formats;

/// <summary>The fields that hold the index of a pandas or dask data frame.</summary>
internal static class PandasIndex
{
    /// <summary>The key of the metadata in a Parquet or Arrow file.</summary>
    public const string Key = "pandas";

    /// <summary>Whether a field is a level of the index: by the file's metadata, or by the name that a nameless one gets.</summary>
    public static Func<string, bool> In(string? metadata)
    {
        string?[] listed = Listed(metadata);
        return name => listed.Contains(name) || name == "__null_dask_index__"
            || (name.StartsWith("__index_level_", StringComparison.Ordinal) && name.EndsWith("__", StringComparison.Ordinal));
    }

    // A range is described there by an object, and has no field. Other parts of the metadata may hold Python's NaN.
    private static string?[] Listed(string? metadata)
    {
        const string List = "\"index_columns\"";
        try
        {
            if (metadata?.IndexOf(List, StringComparison.Ordinal) is not (>= 0 and int start))
            {
                return [];
            }

            var json = new Utf8JsonReader(System.Text.Encoding.UTF8.GetBytes(metadata[(start + List.Length)..].TrimStart(':', ' ')));
            return [.. JsonElement.ParseValue(ref json).EnumerateArray().Where(level => level.ValueKind == JsonValueKind.String)
                .Select(level => level.GetString())];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException("the metadata of pandas is damaged", error);
        }
    }
}
