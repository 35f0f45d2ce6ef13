namespace Lowdim.Formats;

/// <summary>The Variant Call Format: text with one variant a line and one sample a column.</summary>
internal sealed class VcfFormat() : FileFormat("vcf", ".vcf")
{
    public override bool IsText => true;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head.TrimStart("\r\n"u8) is var start && (start.StartsWith("##fileformat=VCF"u8) || start.StartsWith("#CHROM\tPOS\t"u8));

    public override FormatReader Open(InputFile input, ReadRequest request) => new VcfReader(input, request);
}
