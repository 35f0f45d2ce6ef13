namespace Lowdim.Formats;

/// <summary>PLINK 1's binary genotypes: a .bed file, with its SNPs in a .bim file and its samples in a .fam file.</summary>
internal sealed class PlinkFormat() : FileFormat("plink", ".bed")
{
    public override bool Recognizes(ReadOnlySpan<byte> head) => head is [0x6C, 0x1B, 0 or 1, ..];

    public override FormatReader Open(InputFile input, ReadRequest request) => input.ReadHead(PlinkReader.HeaderBytes) switch
    {
        [0x6C, 0x1B, 1] => new PlinkReader(input, request),
        [0x6C, 0x1B, _] => throw input.Unsupported("it is not in PLINK 1's SNP-major layout. Convert it with plink2 --make-bed."),
        _ => throw input.Error(
            $"it does not start as a PLINK .bed file does. If it is a table of regions, give {Setting.Format.Is("tsv")}."),
    };
}
