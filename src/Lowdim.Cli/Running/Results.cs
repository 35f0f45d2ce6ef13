using System.Text;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>Shapes that the results of all commands share.</summary>
internal static class Results
{
    /// <summary>Lines of a name and a value, with the values aligned. A line whose value is null is left out.</summary>
    public static string Table(params ReadOnlySpan<(string Name, string? Value)> lines)
    {
        int width = 0;
        foreach (var (name, value) in lines)
        {
            width = value is null ? width : Math.Max(width, name.Length + 2);
        }

        var text = new StringBuilder();
        foreach (var (name, value) in lines)
        {
            if (value is not null)
            {
                text.AppendLine(name.PadRight(width) + value.ReplaceLineEndings(Environment.NewLine + new string(' ', width)));
            }
        }

        return text.ToString().TrimEnd();
    }

    /// <summary>Rows of cells, with each column aligned.</summary>
    public static string Grid(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length) + 2)];
        return string.Join('\n', rows.Select(row => string.Concat(row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()));
    }

    public static JsonArray List(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    /// <summary>Adds keys to an object.</summary>
    public static JsonObject With(this JsonObject json, params ReadOnlySpan<(string Key, JsonNode? Value)> more)
    {
        foreach (var (key, value) in more)
        {
            json[key] = value;
        }

        return json;
    }

    public static string NameOf(string output) => output == "-" ? "standard output" : output;
}
