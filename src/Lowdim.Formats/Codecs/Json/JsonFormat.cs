namespace Lowdim.Formats;

/// <summary>JSON, as one document or as one value a line.</summary>
internal sealed class JsonFormat() : FileFormat("jsonl", ".jsonl", ".ndjson", ".json")
{
    public override bool IsText => true;

    // A printed matrix, with one row on each line, is a table.
    public override bool Recognizes(ReadOnlySpan<byte> head) => Skip(head) switch
    {
        [(byte)'{', .. var fields] => Skip(fields) is [(byte)'"', ..],
        [(byte)'[', .. var items] => Skip(items) switch
        {
            [(byte)'{', .. var fields] => Skip(fields) is [(byte)'"', ..],
            [(byte)'[', .. var row] => items.TrimStart(" \t"u8)[0] != '[' || (row.IndexOfAny("]\r\n"u8) is >= 0 and int end
                && row[end..] is [(byte)']', (byte)',', .. var next] && next.TrimStart((byte)' ') is [(byte)'[', ..]),
            _ => false,
        },
        _ => false,
    };

    public override FormatReader Open(InputFile input, ReadRequest request) => new JsonReader(input, request);

    private static ReadOnlySpan<byte> Skip(ReadOnlySpan<byte> text) => text.TrimStart(" \t\r\n"u8);
}
