namespace Lowdim.Formats;

/// <summary>Apache Arrow's IPC file, also called Feather 2. The extension .arrows names its stream form.</summary>
internal sealed class ArrowFormat() : FileFormat("arrow", ".arrow", ".feather", ".arrows", ".ipc")
{
    public static ReadOnlySpan<byte> FileMagic => "ARROW1\0\0"u8;

    public override WriteAbilities? Writes => WriteAbilities.Ids | WriteAbilities.Labels;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head.StartsWith(FileMagic) || head is [0xFF, 0xFF, 0xFF, 0xFF, _, _, _, 0, ..];

    public override FormatReader Open(InputFile input, ReadRequest request) => Recognizes(input.ReadHead(FileMagic.Length))
        ? new ArrowRecordReader(input, request.Options)
        : throw input.Error($"it does not start as Arrow data does. Save it as Feather version 2, or give {Setting.Format}.");

    // The library asks the stream where each batch starts.
    public override bool SeeksWhileWriting(WriteOptions options) => true;

    public override FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options) =>
        new ArrowRecordWriter<T>(
            stream, path, options, asStream: Compression.WithoutExtension(path).EndsWith(".arrows", StringComparison.OrdinalIgnoreCase));
}
