namespace Lowdim.Formats;

/// <summary>Knows a file that is one JSON value, and not one a line, so that it is refused as such and not misread as a table.</summary>
internal static class WholeJson
{
    private const int HeadBytes = 1 << 16;

    public static bool Starts(ReadOnlySpan<byte> head) => IsArray(head) || IsIndentedObject(head);

    public static void Refuse(InputFile input, ReadOptions options)
    {
        byte[] head = TextInput.ReadHead(input, options, HeadBytes);
        if (Starts(head))
        {
            var (what, filter) = IsArray(head) ? ("one JSON array", ".[]") : ("JSON with an object over several lines", ".");
            throw input.Error(
                $"it is {what}, but JSON is read only with one record a line. Save it so with jq -c '{filter}', "
                + $"or in pandas with to_json(orient='records', lines=True).");
        }
    }

    // A printed matrix, with one row on each line, is a table.
    private static bool IsArray(ReadOnlySpan<byte> head) => Skip(head) is [(byte)'[', .. var items] && Skip(items) switch
    {
        [(byte)'{', .. var fields] => Skip(fields) is [(byte)'"', ..],
        [(byte)'[', .. var row] => EndsLine(items) || (row.IndexOfAny("]\r\n"u8) is >= 0 and int end
            && row[end..] is [(byte)']', (byte)',', .. var next] && next.TrimStart((byte)' ') is [(byte)'[', ..]),
        _ => false,
    };

    private static bool IsIndentedObject(ReadOnlySpan<byte> head) =>
        Skip(head) is [(byte)'{', .. var fields] && EndsLine(fields) && Skip(fields) is [(byte)'"', ..];

    private static bool EndsLine(ReadOnlySpan<byte> text) => text.TrimStart(" \t"u8) is [(byte)'\r' or (byte)'\n', ..];

    private static ReadOnlySpan<byte> Skip(ReadOnlySpan<byte> text) => text.TrimStart(" \t\r\n"u8);
}
