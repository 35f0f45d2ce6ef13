using System.Globalization;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Reads what <see cref="ModelWriter"/> saved. Each part is checked against its checksum as it is read.</summary>
internal sealed class ModelReader : IDisposable
{
    private const int MaxDescriptionBytes = 1 << 26;

    private readonly Stream _stream;
    private readonly ZipArchive _zip;
    private MappedFile? _mapping;
    private bool _verifiesMapped;

    private ModelReader(Stream stream, string name, bool leaveOpen)
    {
        (_stream, Name) = (stream, name);
        bool startsAsModel = StartsAsModel(stream);
        try
        {
            _zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen);
            _ = _zip.GetEntry(ModelWriter.Description) ?? throw new InvalidDataException();
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw startsAsModel
                ? Damaged("it is cut short, or its table of contents is broken")
                : new LowdimException($"{name} is not a Lowdim model. A model is a file that {Setting.SaveModel} wrote.", error);
        }

        Root = new(ReadEntry(ModelWriter.Description, ReadDescription), "", name);
        long version = Root.GetInt64("format_version", min: 1);
        if (version > ModelWriter.FormatVersion)
        {
            throw new LowdimException(
                $"{name} is in model format {version}, and this Lowdim reads up to {ModelWriter.FormatVersion}. Update Lowdim.");
        }

        Type = Root.GetString("type");
    }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    public string Type { get; }

    /// <summary>The bytes of the whole file.</summary>
    public long Length => _stream.Length;

    /// <summary>All of model.json.</summary>
    public ModelSection Root { get; }

    public static ModelReader Open(string path)
    {
        FileStream? file = null;
        try
        {
            file = File.OpenRead(RealPath.ForOpening(path));
            return Open(file, path, leaveOpen: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or LowdimException)
        {
            file?.Dispose();
            string cause = Directory.Exists(path) ? "it is a folder."
                : File.Exists(path) ? error.Message : "there is no such file.";
            throw error as LowdimException ?? new LowdimException($"Cannot read the model {path}: {cause}", error);
        }
    }

    /// <summary>Whether a file holds a model of this type. Any damage is left for its reader to report.</summary>
    public static bool Holds(string path, string type)
    {
        try
        {
            using var file = IsModel(path) ? Open(path) : null;
            return file?.Type == type;
        }
        catch (LowdimException)
        {
            return false;
        }
    }

    /// <summary>Reads the model that fills the rest of a stream.</summary>
    public static ModelReader Open(Stream stream, string name = "The stream", bool leaveOpen = true)
    {
        if (stream.CanSeek && stream.Position == 0)
        {
            return new(stream, name, leaveOpen);
        }

        var copy = new MemoryStream();
        using (leaveOpen ? null : stream)
        {
            stream.CopyTo(copy);
        }

        copy.Position = 0;
        return new(copy, name, leaveOpen: false);
    }

    /// <summary>Whether a file starts as a model does. A pipe is not opened, as that would use up its bytes.</summary>
    public static bool IsModel(string path)
    {
        try
        {
            if (RealPath.LengthOf(path) is not > 0)
            {
                return false;
            }

            using var file = File.OpenRead(RealPath.ForOpening(path));
            return file.CanSeek && StartsAsModel(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    public static bool StartsAsModel(ReadOnlySpan<byte> head) =>
        head.StartsWith("PK\x03\x04"u8) && head.Length > AlignedZipWriter.LocalHeaderBytes
        && head[AlignedZipWriter.LocalHeaderBytes..].StartsWith(Encoding.ASCII.GetBytes(ModelWriter.Description));

    public static LowdimException Damaged(string name, string cause) =>
        new($"{name} is damaged: {cause}. Restore the model from a copy, or make it again.");

    public LowdimException Damaged(string cause) => Damaged(Name, cause);

    public bool HasSection(string name) => Root.Has(name);

    public ModelSection GetSection(string name) => Root.GetSection(name);

    public bool HasArray(string name) => _zip.GetEntry(name + ".npy") is not null;

    /// <summary>The numbers of an array, row after row. If a shape is given, the array must have it.</summary>
    public T[] ReadArray<T>(string name, params long[] shape)
        where T : unmanaged => ReadEntry(name + ".npy", part =>
        {
            var values = new T[part.ReadCount<T>(shape)];
            part.FillValues<T>(values);
            return values;
        });

    /// <summary>
    /// Lets <see cref="MapArray"/> leave arrays in the file. The caller owns the mapping, which outlives this reader.
    /// Without <paramref name="verify"/> those arrays are not compared with their checksums, and so not read.
    /// </summary>
    public MappedFile? Map(bool verify)
    {
        _verifiesMapped = verify;
        return _mapping = _stream is FileStream file ? new(file) : null;
    }

    /// <summary>As <see cref="ReadArray"/>, but in place if the file is mapped. The values must not be changed.</summary>
    public Memory<T> MapArray<T>(string name, params long[] shape)
        where T : unmanaged => _mapping is null || _zip.GetEntry(name + ".npy") is not { } entry || entry.CompressedLength != entry.Length
        ? ReadArray<T>(name, shape)
        : ReadEntry(name + ".npy", part =>
        {
            // Reading the header of an uncompressed entry leaves the file at its first value.
            int count = part.ReadCount<T>(shape);
            var values = _mapping.View<T>(_stream.Position, count);
            part.Accept<T>(values.Span, _verifiesMapped);
            return values;
        });

    /// <summary>As <see cref="MapArray"/>, for an array that is cut into parts of these lengths and may pass 2^31 values.</summary>
    public Memory<T>[] MapParts<T>(string name, int[] lengths, params long[] shape)
        where T : unmanaged => MapParts(name, lengths, shape, () => Array.ConvertAll(lengths, length => new T[length].AsMemory()));

    /// <summary>The same for one run of bytes. Parts that must be read start on cache lines.</summary>
    public Memory<byte>[] MapBytes(string name, int[] lengths) =>
        MapParts(name, lengths, [lengths.Sum(length => (long)length)], () => Arena.Allocate(lengths));

    /// <summary>A list of texts. If a count is given, the list must have it.</summary>
    public string[] ReadStrings(string name, int? count = null) => ReadEntry(name + ".npy", part =>
    {
        var header = part.ReadHeader(count is null ? [] : [count.Value]);
        if (!header.Type.StartsWith("<U", StringComparison.Ordinal)
            || !int.TryParse(header.Type.AsSpan(2), CultureInfo.InvariantCulture, out int width)
            || width is < 1 or > int.MaxValue / 8)
        {
            throw new InvalidDataException("it does not hold text");
        }

        var texts = new string[part.CountOf(header, width * sizeof(int))];
        var cell = new byte[texts.Length == 0 ? 0 : width * sizeof(int)];
        for (int i = 0; i < texts.Length; i++)
        {
            part.Fill(cell);
            texts[i] = Encoding.UTF32.GetString(cell).TrimEnd('\0');
        }

        return texts;
    });

    public void Dispose() => _zip.Dispose();

    private static bool StartsAsModel(Stream stream)
    {
        Span<byte> start = stackalloc byte[AlignedZipWriter.LocalHeaderBytes + ModelWriter.Description.Length];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return StartsAsModel(start);
    }

    // Offsets from a broken zip reach the stream unchecked, which refuses them in its own ways.
    private static bool IsDamage(Exception error) =>
        error is InvalidDataException or IOException or ArgumentException or NotSupportedException;

    private static JsonElement ReadDescription(Part part)
    {
        var bytes = part.Length <= MaxDescriptionBytes ? new byte[part.Length] : throw new InvalidDataException("it is huge");
        part.Fill(bytes);
        try
        {
            var json = JsonElement.Parse(bytes, new() { AllowDuplicateProperties = false });
            return json.ValueKind == JsonValueKind.Object ? json : throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException("it is not a JSON object", error);
        }
    }

    private Memory<T>[] MapParts<T>(string name, int[] lengths, long[] shape, Func<Memory<T>[]> allocate)
        where T : unmanaged => ReadEntry(name + ".npy", part =>
        {
            part.RequireValues<T>(shape);
            if (_mapping is null || !part.IsStored)
            {
                var read = allocate();
                Array.ForEach(read, values => part.FillValues(values.Span));
                return read;
            }

            // Reading the header of an uncompressed entry leaves the file at its first value.
            long offset = _stream.Position;
            return Array.ConvertAll(lengths, length =>
            {
                var values = _mapping.View<T>(offset, length);
                part.Accept<T>(values.Span, _verifiesMapped);
                offset += (long)length * Unsafe.SizeOf<T>();
                return values;
            });
        });

    private TResult ReadEntry<TResult>(string name, Func<Part, TResult> read)
    {
        var entry = _zip.GetEntry(name) ?? throw Damaged($"{name} is missing");
        try
        {
            if (entry.Length < 0 || entry.Length > _stream.Length)
            {
                throw new InvalidDataException("it claims more bytes than the file has");
            }

            using var stream = entry.Open();
            var part = new Part(stream, entry);
            var result = read(part);
            return part.IsIntact ? result : throw new InvalidDataException("the bytes do not match their checksum");
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged($"in {name}, {(error is InvalidDataException ? error.Message.TrimEnd('.') : "bytes are missing")}");
        }
    }

    /// <summary>One entry of the zip, summed as it is read.</summary>
    private sealed class Part(Stream stream, ZipArchiveEntry entry)
    {
        private readonly Crc32 _checksum = new();
        private bool _trusted;

        public long Length => entry.Length;

        public bool IsStored => entry.CompressedLength == entry.Length;

        public bool IsIntact => _trusted || _checksum.GetCurrentHashAsUInt32() == entry.Crc32;

        public void Fill(Span<byte> bytes)
        {
            stream.ReadExactly(bytes);
            _checksum.Append(bytes);
        }

        public void FillValues<T>(Span<T> values)
            where T : unmanaged
        {
            for (; !values.IsEmpty; values = values[Math.Min(ModelWriter.PieceValues, values.Length)..])
            {
                Fill(MemoryMarshal.AsBytes(values[..Math.Min(ModelWriter.PieceValues, values.Length)]));
            }
        }

        /// <summary>Takes values that were not read through the stream as the rest of the entry.</summary>
        public void Accept<T>(ReadOnlySpan<T> values, bool verify)
            where T : unmanaged
        {
            _trusted = !verify;
            for (; verify && !values.IsEmpty; values = values[Math.Min(ModelWriter.PieceValues, values.Length)..])
            {
                _checksum.Append(MemoryMarshal.AsBytes(values[..Math.Min(ModelWriter.PieceValues, values.Length)]));
            }
        }

        public int ReadCount<T>(long[] shape) => ReadHeader(shape) is var header && header.Type == NpyHeader.TypeOf<T>()
            ? CountOf(header, Unsafe.SizeOf<T>())
            : throw new InvalidDataException($"its type is not {NpyHeader.TypeOf<T>()}");

        public void RequireValues<T>(long[] shape)
        {
            var header = ReadHeader(shape);
            if (header.Type != NpyHeader.TypeOf<T>() || (Int128)header.Count * Unsafe.SizeOf<T>() != Length - header.Length)
            {
                throw new InvalidDataException($"it does not hold {header.Count} values of {NpyHeader.TypeOf<T>()}");
            }
        }

        public NpyHeader ReadHeader(long[] shape)
        {
            var header = NpyHeader.Read(stream);
            using var again = entry.Open();
            var bytes = new byte[header.Length];
            again.ReadExactly(bytes);
            _checksum.Append(bytes);
            return !header.FortranOrder && (shape.Length == 0 || shape.SequenceEqual(header.Shape))
                ? header
                : throw new InvalidDataException($"the shape is not {string.Join(" x ", shape)} in C order");
        }

        public int CountOf(NpyHeader header, int valueBytes) =>
            header.Count <= Array.MaxLength && header.Count * valueBytes == Length - header.Length
                ? (int)header.Count
                : throw new InvalidDataException("the shape does not match the length");
    }
}
