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
        using var reader = OpenReader(RunOptions.Default);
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
