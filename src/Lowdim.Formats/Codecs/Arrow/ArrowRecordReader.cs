using System.Buffers;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;

namespace Lowdim.Formats;

/// <summary>Reads an Arrow file or stream, a record batch at a time.</summary>
internal sealed class ArrowRecordReader : RecordReader
{
    private readonly LibraryCall _library;
    private readonly bool _isFile;

    public ArrowRecordReader(InputFile input, ReadOptions options)
        : base(input, options)
    {
        _library = new(input, "Arrow");
        _isFile = input.ReadHead(ArrowFormat.FileMagic.Length).AsSpan().SequenceEqual(ArrowFormat.FileMagic);
        RequireEnd();
        if (_library.Run(IsBigEndian))
        {
            throw input.Unsupported("it holds big-endian Arrow data, which is not read. Save it as Parquet on the machine that wrote it.");
        }

        using var reader = OpenReader(RunOptions.Default);
        IsIndex = _library.Run(() => PandasIndex.In(reader.Schema.Metadata?.GetValueOrDefault(PandasIndex.Key)));
        Fields = _library.Run(() => reader.Schema.FieldsList.Select(ArrowColumn.Describe).ToArray());
    }

    protected override IEnumerable<Batch> Batches(RunOptions run)
    {
        using var reader = OpenReader(run);
        while (_library.Run(reader.ReadNextRecordBatch) is { } batch)
        {
            using (batch)
            {
                yield return new(batch.Length, field => _library.Run(() => ArrowColumn.Decode(batch.Column(field))));
            }
        }
    }

    private ArrowStreamReader OpenReader(RunOptions run) => _isFile
        ? new ArrowFileReader(Input.Open(run), new ManagedMemory(), new CompressionCodecFactory())
        : new ArrowStreamReader(Input.Open(run), new ManagedMemory(), new CompressionCodecFactory(), leaveOpen: false);

    // The library does not look. It is the first field of the Schema table, in a file's footer or a stream's first message.
    private bool IsBigEndian()
    {
        using var file = new BinaryReader(Input.OpenSeekable());
        BinaryReader At(long place)
        {
            file.BaseStream.Position = place;
            return file;
        }

        long Follow(long place) => place + At(place).ReadInt32();
        long? FieldOf(long table, int number)
        {
            long offsets = table - At(table).ReadInt32(), entry = 4 + (2 * number);
            return entry < At(offsets).ReadUInt16() && At(offsets + entry).ReadUInt16() is > 0 and var offset ? table + offset : null;
        }

        long footerEnd = file.BaseStream.Length - sizeof(int) - "ARROW1".Length;
        long? schema = _isFile ? FieldOf(Follow(footerEnd - At(footerEnd).ReadInt32()), 1) : FieldOf(Follow(2 * sizeof(int)), 2);
        return schema is long table && FieldOf(Follow(table), 0) is long order && At(order).ReadInt16() != 0;
    }

    // The library takes the end of the bytes for the end of the stream, so one that was cut would lose rows silently.
    private void RequireEnd()
    {
        using var bytes = Input.OpenSeekable();
        var mark = _isFile ? "ARROW1"u8 : [0xFF, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0];
        Span<byte> end = stackalloc byte[mark.Length];
        bytes.Seek(-mark.Length, SeekOrigin.End);
        bytes.ReadExactly(end);
        if (!end.SequenceEqual(mark))
        {
            throw Input.Damaged("the mark that ends Arrow data is missing. The file is cut short, or its writer was not closed.");
        }
    }

    /// <summary>Memory that the collector knows of, so that batches do not pile up unseen.</summary>
    private sealed class ManagedMemory : MemoryAllocator
    {
        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated) =>
            new Owner(new byte[bytesAllocated = length]);

        private sealed record Owner(Memory<byte> Memory) : IMemoryOwner<byte>
        {
            public void Dispose()
            {
            }
        }
    }
}
