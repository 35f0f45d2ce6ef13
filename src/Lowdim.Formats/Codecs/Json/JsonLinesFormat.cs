namespace Lowdim.Formats;

/// <summary>One JSON value a line: an object with an array of numbers in one field, or that array alone.</summary>
internal sealed class JsonLinesFormat() : FileFormat("jsonl", ".jsonl", ".ndjson")
{
    public override bool IsText => true;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        WholeJson.Starts(head)
        || (head.TrimStart(" \t\r\n"u8) is [(byte)'{', .. var rest] && rest.TrimStart((byte)' ').StartsWith((byte)'"'));

    public override FormatReader Open(InputFile input, ReadRequest request) => new JsonLinesReader(input, request);
}
