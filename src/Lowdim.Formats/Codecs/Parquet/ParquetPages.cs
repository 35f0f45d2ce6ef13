using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Parquet.Meta;

namespace Lowdim.Formats;

/// <summary>
/// Decodes a column of numbers page by page; <typeparamref name="TStored"/> is byte for booleans. The library decodes only
/// whole row groups, and a file of embeddings is often one group of many gigabytes. It also lacks float16, and in pages of
/// version 2 it refuses lists and misreads booleans.
/// </summary>
internal sealed class ParquetPages<TStored> : IDisposable
    where TStored : unmanaged, INumberBase<TStored>
{
    private const int MaxPageBytes = 1 << 30;

    private readonly BinaryReader _file;
    private readonly CompressionCodec _codec;
    private readonly int _definedLevel;
    private readonly bool _hasLists;
    private long _slotsLeft;
    private TStored[] _dictionary = [];
    private byte[] _stored = [];
    private byte[] _unpacked = [];
    private int[] _repetitions = [];
    private int[] _definitions = [];
    private int[] _indices = [];
    private TStored[] _values = [];
    private int _slots;
    private int _present;

    public ParquetPages(Stream file, ColumnMetaData column, int definedLevel, bool hasLists)
    {
        (_codec, _slotsLeft, _definedLevel, _hasLists) = (column.Codec, column.NumValues, definedLevel, hasLists);
        _file = new(new BufferedStream(file));
        _file.BaseStream.Position = column.DictionaryPageOffset is > 0 and long first && first < column.DataPageOffset
            ? first
            : column.DataPageOffset;
    }

    /// <summary>For each slot of a page of lists, 0 if it starts a row.</summary>
    public ReadOnlySpan<int> Repetitions => _repetitions.AsSpan(0, _hasLists ? _slots : 0);

    /// <summary>For each slot of the page, its definition level.</summary>
    public ReadOnlySpan<int> Definitions => _definitions.AsSpan(0, _slots);

    /// <summary>The values of the slots that are not null.</summary>
    public ReadOnlySpan<TStored> Values => _values.AsSpan(0, _present);

    public bool ReadNext()
    {
        while (_slotsLeft > 0)
        {
            var header = new ParquetPageHeader(_file);
            var body = ReadBody(header);
            if (header.Type == ParquetPageHeader.Dictionary)
            {
                _dictionary = MemoryMarshal.Cast<byte, TStored>(body)[..header.Slots].ToArray();
            }
            else if (header.Type is ParquetPageHeader.Data or ParquetPageHeader.DataVersion2)
            {
                _slots = header.Slots <= Math.Min(_slotsLeft, MaxPageBytes / sizeof(int))
                    ? header.Slots
                    : throw new InvalidDataException("a page does not fit its column");
                _slotsLeft -= _slots;
                DecodeData(header, body);
                return true;
            }
        }

        return false;
    }

    public void Dispose() => _file.Dispose();

    private static Span<TItem> Take<TItem>(ref TItem[] buffer, int count) =>
        (buffer = buffer.Length < count ? new TItem[count + (count / 8)] : buffer).AsSpan(0, count);

    // Levels that can only be 0 are not stored. Their length is in the header, or else in front of them.
    private static ReadOnlySpan<byte> TakeLevels(ReadOnlySpan<byte> body, int? length, int highest, Span<int> levels)
    {
        if (highest == 0)
        {
            levels.Clear();
            return body[(length ?? 0)..];
        }

        var (start, count) = length is int known ? (0, known) : (sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(body));
        ParquetRuns.Decode(body.Slice(start, count), int.Log2(highest) + 1, levels);
        return body[(start + count)..];
    }

    private ReadOnlySpan<byte> ReadBody(ParquetPageHeader header)
    {
        if (header.StoredBytes > _file.BaseStream.Length || Math.Max(header.StoredBytes, header.UnpackedBytes) > MaxPageBytes)
        {
            throw new InvalidDataException("a page claims more bytes than there can be");
        }

        var stored = Take(ref _stored, header.StoredBytes);
        _file.BaseStream.ReadExactly(stored);
        if (header.Checksum is uint checksum && checksum != Crc32.HashToUInt32(stored))
        {
            throw new InvalidDataException("a page does not match its checksum");
        }

        int levels = header.LevelBytes.Repetitions + header.LevelBytes.Definitions;
        if (_codec == CompressionCodec.UNCOMPRESSED || !header.IsCompressed || levels == header.UnpackedBytes)
        {
            return stored;
        }

        var body = Take(ref _unpacked, header.UnpackedBytes);
        stored[..levels].CopyTo(body);
        return Unpack(new(_stored, levels, stored.Length - levels), body[levels..]) == body.Length - levels
            ? body
            : throw new InvalidDataException("a page does not unpack to its length");
    }

    private int Unpack(ArraySegment<byte> packed, Span<byte> target)
    {
        switch (_codec)
        {
            case CompressionCodec.SNAPPY:
                // The library allocates whatever length the bytes claim.
                return Snappier.Snappy.GetUncompressedLength(packed) == target.Length
                    ? Snappier.Snappy.Decompress(packed.AsSpan(), target)
                    : -1;
            case CompressionCodec.LZ4_RAW:
                return K4os.Compression.LZ4.LZ4Codec.Decode(packed, target);
            case CompressionCodec.BROTLI:
                return BrotliDecoder.TryDecompress(packed, target, out int written) ? written : -1;
            case CompressionCodec.ZSTD:
                using (var zstd = new ZstdSharp.Decompressor())
                {
                    return zstd.Unwrap(packed.AsSpan(), target);
                }

            case CompressionCodec.GZIP:
                var member = new MemoryStream(packed.Array!, packed.Offset, packed.Count);
                using (var gzip = new GZipStream(member, CompressionMode.Decompress))
                {
                    return gzip.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);
                }

            default:
                throw new NotSupportedException($"the compression {_codec} is not read");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecodeData(ParquetPageHeader header, ReadOnlySpan<byte> body)
    {
        bool version2 = header.Type == ParquetPageHeader.DataVersion2;
        if (!version2 && ((_hasLists && !header.HasRunsOfRepetitions) || (_definedLevel > 0 && !header.HasRunsOfDefinitions)))
        {
            throw new NotSupportedException("bit-packed levels are not read");
        }

        var repetitions = Take(ref _repetitions, _hasLists ? _slots : 0);
        body = TakeLevels(body, version2 ? header.LevelBytes.Repetitions : null, _hasLists ? 1 : 0, repetitions);
        body = TakeLevels(body, version2 ? header.LevelBytes.Definitions : null, _definedLevel, Take(ref _definitions, _slots));
        var values = Take(ref _values, _present = Definitions.Count(_definedLevel));
        switch (values.IsEmpty ? Encoding.PLAIN : header.Encoding)
        {
            case Encoding.PLAIN when typeof(TStored) == typeof(byte):
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = TStored.CreateTruncating((body[i / 8] >> (i % 8)) & 1);
                }

                break;
            case Encoding.RLE when typeof(TStored) == typeof(byte):
                TakeLevels(body, length: null, highest: 1, Take(ref _indices, values.Length));
                TensorPrimitives.ConvertTruncating<int, TStored>(_indices.AsSpan(0, values.Length), values);
                break;
            case Encoding.PLAIN:
                MemoryMarshal.Cast<byte, TStored>(body)[..values.Length].CopyTo(values);
                break;
            case Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY:
                var indices = Take(ref _indices, values.Length);
                ParquetRuns.Decode(body[1..], body[0], indices);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = _dictionary[indices[i]];
                }

                break;
            case Encoding.BYTE_STREAM_SPLIT:
                var bytes = MemoryMarshal.AsBytes(values);
                for (int i = 0; i < bytes.Length; i++)
                {
                    bytes[i] = body[(i % Unsafe.SizeOf<TStored>() * values.Length) + (i / Unsafe.SizeOf<TStored>())];
                }

                break;
            default:
                throw new NotSupportedException($"the encoding {header.Encoding} is not read");
        }
    }
}
