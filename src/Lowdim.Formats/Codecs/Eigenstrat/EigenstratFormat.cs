namespace Lowdim.Formats;

/// <summary>EIGENSTRAT's text genotypes: a line for each SNP, with one digit for each sample and nothing between them.</summary>
internal sealed class EigenstratFormat() : FileFormat("eigenstrat", ".geno", ".eigenstratgeno")
{
    // A table would read such a line as one huge number.
    private const int MinSamplesToRecognize = 24;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head.IndexOfAnyExcept("0129"u8) is >= MinSamplesToRecognize and int end && head[end] is (byte)'\n' or (byte)'\r';

    public override FormatReader Open(InputFile input, ReadRequest request) =>
        input.ReadHead(5) is [(byte)'G', (byte)'E', ..] or [(byte)'T', (byte)'G', ..]
        ? throw input.Unsupported("it is a packed .geno file. Convert it to EIGENSTRAT text or to PLINK with convertf.")
        : new EigenstratReader(input, request);
}
