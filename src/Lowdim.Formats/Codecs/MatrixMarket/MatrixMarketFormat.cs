using System.Text;

namespace Lowdim.Formats;

/// <summary>NIST's Matrix Market text format: a list of entries, or all values column after column.</summary>
internal sealed class MatrixMarketFormat() : FileFormat("mtx", ".mtx", ".mm")
{
    public override bool IsText => true;

    public override WriteAbilities? Writes => WriteAbilities.Sparse;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head.TrimStart(" \t\r\n%"u8) is { Length: >= 12 } start && Ascii.EqualsIgnoreCase(start[..12], "MatrixMarket"u8)
        && head.Contains((byte)'%');

    public override FormatReader Open(InputFile input, ReadRequest request)
    {
        using var start = new MatrixMarketText(TextInput.Peek(input, request.Options), input);
        return start.IsCoordinate
            ? new MatrixMarketCoordinateReader(input, request.Options, start)
            : new MatrixMarketArrayReader(input, request.Options, start);
    }

    public override bool SeeksWhileWriting(WriteOptions options) => options.IsSparse;

    public override FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options) => options.IsSparse
        ? new MatrixMarketCoordinateWriter<T>(stream, options.Columns)
        : new MatrixMarketArrayWriter<T>(stream, path, options.Columns);
}
