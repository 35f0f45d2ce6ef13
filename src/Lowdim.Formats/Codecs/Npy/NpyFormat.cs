namespace Lowdim.Formats;

/// <summary>NumPy's format for one array.</summary>
internal sealed class NpyFormat() : FileFormat("npy", ".npy")
{
    public override WriteAbilities? Writes => WriteAbilities.DenseOnly;

    public static NpyHeader ReadHeader(InputFile input, Stream stream)
    {
        try
        {
            return NpyHeader.Read(stream);
        }
        catch (InvalidDataException error)
        {
            throw input.Error($"{error.Message}.");
        }
    }

    public static RawArray ArrayOf(InputFile input, NpyHeader header)
    {
        var type = NumberType.FromCode(header.Type) ?? throw input.Unsupported(header.Type.TrimStart('<', '>', '|', '=') switch
        {
            ['O', ..] => "it holds pickled Python objects, which are never loaded, as that can run code. "
                + "Save numbers instead: numpy.save(path, numpy.stack(rows).astype('float32')).",
            ['c', ..] => "it holds complex numbers. Save the real and imaginary parts as separate columns.",
            _ => $"its type '{Excerpt.Of(header.Type)}' is not a real number. Save the array with astype('float64').",
        });
        return new(input, type, header.Length, header.Shape);
    }

    public override bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith(NpyHeader.Magic);

    public override FormatReader Open(InputFile input, ReadRequest request)
    {
        using var start = input.Peek();
        var header = ReadHeader(input, start);
        return header.FortranOrder ? new ColumnMajorReader(ArrayOf(input, header)) : new RowMajorReader(ArrayOf(input, header));
    }

    public override bool SeeksWhileWriting(WriteOptions options) => options.Rows is null;

    public override FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options) =>
        new NpyWriter<T>(stream, options);
}
