using System.IO.Hashing;
using System.Text;

namespace Lowdim;

/// <summary>
/// Writes an uncompressed zip whose entries start on 64-byte boundaries and whose bytes depend on nothing but the entries.
/// <see cref="System.IO.Compression.ZipArchive"/> offers neither. Sizes are always in the Zip64 form, so that large and
/// small files take one path. The layout is that of PKWARE's APPNOTE.TXT, section 4.3.
/// </summary>
internal sealed class AlignedZipWriter(Stream stream)
{
    public const int LocalHeaderBytes = 30;
    private const ushort Zip64Version = 45;
    private const ushort Zip64Field = 1;
    private const ushort PaddingField = 0xD935;
    private const ushort Utf8Names = 1 << 11;
    private const ushort FirstOfJanuary1980 = 0x21;

    private readonly List<Entry> _entries = [];
    private long _position;

    /// <summary>The bytes written so far.</summary>
    public long Length => _position;

    /// <summary>Adds an entry. <paramref name="content"/> is walked twice, as the checksum precedes the bytes.</summary>
    public void Add(string name, Action<Action<ReadOnlySpan<byte>>> content)
    {
        var checksum = new Crc32();
        long length = 0;
        content(bytes =>
        {
            checksum.Append(bytes);
            length += bytes.Length;
        });

        var entry = new Entry(Encoding.UTF8.GetBytes(name), checksum.GetCurrentHashAsUInt32(), length, _position);
        const int ExtraBytes = 20 + 6;
        long unpadded = _position + LocalHeaderBytes + entry.Name.Length + ExtraBytes;
        int padding = (int)(Integers.RoundUp(unpadded, NpyHeader.Alignment) - unpadded);
        WriteRecord(record =>
        {
            record.Write("PK\x03\x04"u8);
            Describe(record, entry, ExtraBytes + padding);
            record.Write(entry.Name);
            WriteZip64Field(record, length, length);
            record.Write(PaddingField);
            record.Write((ushort)(2 + padding));
            record.Write((ushort)NpyHeader.Alignment);
            record.Write(new byte[padding]);
        });
        content(stream.Write);
        _position += length;
        _entries.Add(entry);
    }

    public void Finish()
    {
        long directoryStart = _position;
        foreach (var entry in _entries)
        {
            WriteRecord(record =>
            {
                record.Write("PK\x01\x02"u8);
                record.Write(Zip64Version);
                Describe(record, entry, extraBytes: 28);
                record.Write(new byte[10]); // No comment, disk number or attributes.
                record.Write(uint.MaxValue);
                record.Write(entry.Name);
                WriteZip64Field(record, entry.Length, entry.Length, entry.Offset);
            });
        }

        WriteRecord(record => WriteEnd(record, directoryStart, directoryEnd: _position));
    }

    // The fields that an entry's own header and its line in the directory share.
    private static void Describe(BinaryWriter record, Entry entry, int extraBytes)
    {
        record.Write(Zip64Version);
        record.Write(Utf8Names);
        record.Write(0); // Not compressed, and dated midnight.
        record.Write(FirstOfJanuary1980);
        record.Write(entry.Checksum);
        record.Write(ulong.MaxValue); // Both sizes are in the Zip64 field.
        record.Write((ushort)entry.Name.Length);
        record.Write((ushort)extraBytes);
    }

    private static void WriteZip64Field(BinaryWriter record, params ReadOnlySpan<long> values)
    {
        record.Write(Zip64Field);
        record.Write((ushort)(values.Length * sizeof(long)));
        foreach (long value in values)
        {
            record.Write(value);
        }
    }

    private void WriteEnd(BinaryWriter record, long directoryStart, long directoryEnd)
    {
        record.Write("PK\x06\x06"u8);
        record.Write(44L); // The length of the rest of this record.
        record.Write(Zip64Version);
        record.Write(Zip64Version);
        record.Write(0L); // Disk numbers.
        record.Write((long)_entries.Count);
        record.Write((long)_entries.Count);
        record.Write(directoryEnd - directoryStart);
        record.Write(directoryStart);

        record.Write("PK\x06\x07"u8);
        record.Write(0);
        record.Write(directoryEnd);
        record.Write(1); // The number of disks.

        record.Write("PK\x05\x06"u8);
        record.Write(0);
        record.Write(uint.MaxValue); // The counts, the size and the offset are in the Zip64 record.
        record.Write(ulong.MaxValue);
        record.Write((ushort)0);
    }

    private void WriteRecord(Action<BinaryWriter> fill)
    {
        using var bytes = new MemoryStream();
        using var record = new BinaryWriter(bytes);
        fill(record);
        bytes.WriteTo(stream);
        _position += bytes.Length;
    }

    private sealed record Entry(byte[] Name, uint Checksum, long Length, long Offset);
}
