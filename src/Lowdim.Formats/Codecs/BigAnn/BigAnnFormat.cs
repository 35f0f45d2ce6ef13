using System.Buffers.Binary;

namespace Lowdim.Formats;

/// <summary>The formats of the big-ann-benchmarks and DiskANN: the numbers of rows and columns as uint32, and then the values.</summary>
internal sealed class BigAnnFormat(string name, char kind, int size) : FileFormat(name, "." + name)
{
    public const int HeaderBytes = 2 * sizeof(uint);

    public override WriteAbilities? Writes => WriteAbilities.DenseOnly;

    public override FormatReader Open(InputFile input, ReadRequest request)
    {
        byte[] head = input.ReadHead(HeaderBytes) is { Length: HeaderBytes } whole ? whole
            : throw input.Damaged("it is shorter than its header. It is cut short: copy it again.");
        long[] shape = [BinaryPrimitives.ReadUInt32LittleEndian(head), BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(sizeof(uint)))];
        var array = new RawArray(input, new(kind, size), HeaderBytes, shape);

        // A file of true neighbours may have their distances after their numbers.
        if (Name == "ibin" && shape[0] * shape[1] > 0 && input.Length - HeaderBytes == 2 * shape[0] * shape[1] * size)
        {
            input.Notes.LeaveOut("the second half of the file, which holds the distances in a file of true neighbours");
            array = new(input, array.Type, HeaderBytes, shape) { End = HeaderBytes + (shape[0] * shape[1] * size) };
        }

        return new RowMajorReader(array);
    }

    public override bool SeeksWhileWriting(WriteOptions options) => options.Rows is null;

    public override FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options) => (kind, size) switch
    {
        ('f', 4) => new BigAnnWriter<T, float>(stream, path, options),
        ('f', _) => new BigAnnWriter<T, Half>(stream, path, options),
        ('u', _) => new BigAnnWriter<T, byte>(stream, path, options),
        (_, 1) => new BigAnnWriter<T, sbyte>(stream, path, options),
        _ => new BigAnnWriter<T, int>(stream, path, options),
    };
}
