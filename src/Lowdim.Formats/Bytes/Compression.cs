using System.IO.Compression;
using SharpCompress.Compressors.BZip2;

namespace Lowdim.Formats;

/// <summary>A way to compress a whole file. Input is known by its first bytes and output by its extension.</summary>
internal abstract class Compression(string name, params string[] extensions)
{
    public const int HeadBytes = 18;

    private static readonly Compression[] All = [new Gzip(), new Zstd(), new Bzip2()];

    public string Name => name;

    private string[] Extensions => extensions;

    public static Compression? ByContent(byte[] head) => Array.Find(All, compression => compression.Recognizes(head));

    public static Compression? ByExtension(string path) =>
        Array.Find(All, compression => compression.Extensions.AsSpan().Contains(Path.GetExtension(path).ToLowerInvariant()));

    public static string WithoutExtension(string path) => ByExtension(path) is null ? path : Path.ChangeExtension(path, null);

    /// <summary>Decoders throw many types, index errors among them, so this lists what is not damage.</summary>
    public static bool IsDamage(Exception error) =>
        error is not (OperationCanceledException or OutOfMemoryException or (IOException and not EndOfStreamException));

    /// <summary>Unpacks all of <paramref name="packed"/>; damage or an early end is an error that names the file.</summary>
    public Stream Unpack(Stream packed, string path) => new Unpacking(this, packed, path);

    /// <summary>A stream that packs into <paramref name="target"/>. Disposing it completes the data.</summary>
    public abstract Stream Pack(Stream target);

    protected abstract bool Recognizes(byte[] head);

    protected abstract Stream Decoder(Stream packed);

    private sealed class Gzip() : Compression("gzip", ".gz", ".bgz")
    {
        public override Stream Pack(Stream target) => new GZipStream(target, CompressionLevel.Optimal);

        protected override bool Recognizes(byte[] head) => head is [0x1F, 0x8B, 8, < 0x20, ..];

        protected override Stream Decoder(Stream packed) => new StrictGzipStream(packed);
    }

    private sealed class Zstd() : Compression("zstd", ".zst", ".zstd")
    {
        public override Stream Pack(Stream target)
        {
            var stream = new ZstdSharp.CompressionStream(target);
            stream.SetParameter(ZstdSharp.Unsafe.ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
            return stream;
        }

        // pzstd starts with a skippable frame.
        protected override bool Recognizes(byte[] head) =>
            head is [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..];

        protected override Stream Decoder(Stream packed)
        {
            var stream = new ZstdSharp.DecompressionStream(packed, checkEndOfStream: true, leaveOpen: false);
            stream.SetParameter(ZstdSharp.Unsafe.ZSTD_dParameter.ZSTD_d_windowLogMax, 31);
            return stream;
        }
    }

    private sealed class Bzip2() : Compression("bzip2", ".bz2")
    {
        public override Stream Pack(Stream target) =>
            new BZip2Stream(target, SharpCompress.Compressors.CompressionMode.Compress, decompressConcatenated: false);

        protected override bool Recognizes(byte[] head) =>
            head is [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', 0x31 or 0x17, 0x41 or 0x72, ..];

        protected override Stream Decoder(Stream packed) => new StrictBzip2Stream(packed);
    }

    private sealed class Unpacking(Compression compression, Stream packed, string path) : ReadOnlyStream
    {
        private Stream? _decoder;

        public override int Read(Span<byte> buffer)
        {
            try
            {
                return buffer.IsEmpty ? 0 : (_decoder ??= compression.Decoder(packed)).Read(buffer);
            }
            catch (Exception error) when (IsDamage(error))
            {
                throw Place.Of(path).Damaged(
                    $"the {compression.Name} data is cut short or damaged. Copy or download the file again.", error);
            }
        }

        protected override void Dispose(bool disposing)
        {
            (_decoder ?? packed).Dispose();
            base.Dispose(disposing);
        }
    }
}
