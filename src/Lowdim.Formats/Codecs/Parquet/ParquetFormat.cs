namespace Lowdim.Formats;

/// <summary>Apache Parquet.</summary>
internal sealed class ParquetFormat() : FileFormat("parquet", ".parquet", ".pq")
{
    public override WriteAbilities? Writes => WriteAbilities.Ids | WriteAbilities.Labels;

    public override bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith("PAR1"u8) && head is [_, _, _, _, 0x15, ..];

    public override FormatReader Open(InputFile input, ReadRequest request) => new ParquetRecordReader(input, request.Options);

    public override FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options) =>
        new ParquetRecordWriter<T>(stream, path, options);
}
