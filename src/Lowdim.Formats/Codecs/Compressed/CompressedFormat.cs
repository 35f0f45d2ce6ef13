namespace Lowdim.Formats;

/// <summary>What a <see cref="CompressionPlan"/> writes. It is read as its decoded rows.</summary>
internal sealed class CompressedFormat() : FileFormat(FormatName, Extension)
{
    public const string FormatName = "lowdim";
    public const string Extension = ".lowdim";

    public override bool Recognizes(ReadOnlySpan<byte> head) => ModelReader.StartsAsModel(head);

    public override FormatReader Open(InputFile input, ReadRequest request) => new CompressedReader(input);
}
