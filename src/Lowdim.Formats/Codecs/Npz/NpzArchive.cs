using System.IO.Compression;
using System.IO.Hashing;

namespace Lowdim.Formats;

/// <summary>The arrays of a .npz file. It holds nothing but a view of its input, so it needs no disposing.</summary>
internal sealed class NpzArchive
{
    // The best that deflate can do.
    private const int MaxCompression = 1032;

    private readonly LibraryCall _zipCall;
    private readonly Dictionary<string, ZipArchiveEntry> _entries = [];

    public NpzArchive(InputFile input)
    {
        (Input, _zipCall) = (input, new(input, "a zip of arrays"));
        var bytes = input.OpenSeekable();
        foreach (var entry in _zipCall.Run(() => new ZipArchive(bytes).Entries))
        {
            if (entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
            {
                _entries[entry.FullName[..^4]] = entry;
            }
        }
    }

    public InputFile Input { get; }

    public IReadOnlyCollection<string> Names => _entries.Keys;

    /// <summary>The bytes of one .npy entry. Reading to their end verifies them.</summary>
    public Stream Open(string name)
    {
        var entry = _entries.GetValueOrDefault(name) ?? throw Input.Error($"it lacks the array '{name}'. Save it again.");
        return new VerifiedStream(_zipCall.Run(entry.Open), entry, _zipCall);
    }

    public NpyHeader HeaderOf(string name)
    {
        using var stream = Open(name);
        return NpyFormat.ReadHeader(Input, stream);
    }

    /// <summary>An array of numbers, whose header has been checked against the size of its entry.</summary>
    public RawArray ArrayOf(string name)
    {
        var array = NpyFormat.ArrayOf(Input, HeaderOf(name));
        array.RequireLength(Math.Clamp(_entries[name].Length, 0, Input.Length!.Value * MaxCompression));
        return array;
    }

    private sealed class VerifiedStream(Stream bytes, ZipArchiveEntry entry, LibraryCall zipCall) : ReadOnlyStream
    {
        private readonly Crc32 _checksum = new();
        private readonly byte[] _buffer = new byte[1 << 16];
        private long _total;

        public override int Read(Span<byte> buffer)
        {
            int wanted = Math.Min(buffer.Length, _buffer.Length);
            int read = wanted == 0 ? 0 : zipCall.Run(() => ReadVerified(wanted));
            _buffer.AsSpan(0, read).CopyTo(buffer);
            return read;
        }

        protected override void Dispose(bool disposing)
        {
            bytes.Dispose();
            base.Dispose(disposing);
        }

        private int ReadVerified(int wanted)
        {
            int read = bytes.Read(_buffer, 0, wanted);
            _checksum.Append(_buffer.AsSpan(0, read));
            _total += read;
            return (read > 0 && _total < entry.Length) || _checksum.GetCurrentHashAsUInt32() == entry.Crc32
                ? read
                : throw new InvalidDataException($"{entry.FullName} does not match its checksum");
        }
    }
}
