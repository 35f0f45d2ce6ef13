namespace Lowdim.Formats;

/// <summary>The formats of the TEXMEX vector sets: each row is its length, a 32-bit integer, and then its values.</summary>
internal sealed class VecsFormat(string name, char kind, int size) : FileFormat(name, "." + name)
{
    public override WriteAbilities? Writes => kind == 'f' ? WriteAbilities.DenseOnly : null;

    public override FormatReader Open(InputFile input, ReadRequest request) => new VecsReader(input, new(kind, size));

    public override FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options) =>
        new NarrowingWriter<T, float>(stream, path, BitConverter.GetBytes(options.Columns));
}
