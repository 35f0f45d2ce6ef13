using System.Text;

namespace Lowdim.Formats;

/// <summary>Weka's attribute-relation format, dense or sparse.</summary>
internal sealed class ArffFormat() : FileFormat("arff", ".arff")
{
    public override bool IsText => true;

    public override bool Recognizes(ReadOnlySpan<byte> head)
    {
        var keyword = "@relation"u8;
        while ((head = head.TrimStart(" \t\r\n"u8)) is [(byte)'%', ..] && head.IndexOfAny("\r\n"u8) is >= 0 and int end)
        {
            head = head[end..];
        }

        return head.Length > keyword.Length && Ascii.EqualsIgnoreCase(head[..keyword.Length], keyword);
    }

    public override FormatReader Open(InputFile input, ReadRequest request) => new ArffReader(input, request);
}
