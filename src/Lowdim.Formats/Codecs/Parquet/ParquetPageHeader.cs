namespace Lowdim.Formats;

/// <summary>The PageHeader of parquet.thrift, read from Thrift's compact encoding.</summary>
internal sealed class ParquetPageHeader
{
    public const int Data = 0;
    public const int Dictionary = 2;
    public const int DataVersion2 = 3;

    // A field's key is its id, after the id of the struct that holds it.
    private const int Nesting = 100;

    private readonly Dictionary<int, int> _fields = [];

    public ParquetPageHeader(BinaryReader bytes) => ReadStruct(bytes, 0);

    public int Type => Get(1);

    public int UnpackedBytes => Get(2);

    public int StoredBytes => Get(3);

    public uint? Checksum => _fields.TryGetValue(4, out int crc) ? (uint)crc : null;

    /// <summary>The number of values, nulls included.</summary>
    public int Slots => Get(Type switch { Data => 501, Dictionary => 701, _ => 801 });

    public Parquet.Meta.Encoding Encoding => (Parquet.Meta.Encoding)Get(Type switch { Data => 502, Dictionary => 702, _ => 804 });

    public bool HasRunsOfDefinitions => Get(503) == (int)Parquet.Meta.Encoding.RLE;

    public bool HasRunsOfRepetitions => Get(504) == (int)Parquet.Meta.Encoding.RLE;

    /// <summary>In version 2 the levels precede the compressed part, and the header has their lengths.</summary>
    public (int Repetitions, int Definitions) LevelBytes => Type == DataVersion2 ? (Get(806), Get(805)) : (0, 0);

    public bool IsCompressed => _fields.GetValueOrDefault(807, 1) == 1;

    private static long ReadSigned(BinaryReader bytes)
    {
        long zigzag = bytes.Read7BitEncodedInt64();
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }

    private int Get(int key) => _fields.TryGetValue(key, out int value) && value >= 0 ? value : throw Damaged();

    private static InvalidDataException Damaged() => new("a page header is damaged");

    private void ReadStruct(BinaryReader bytes, int prefix)
    {
        for (int id = 0, tag; (tag = bytes.ReadByte()) != 0;)
        {
            id = tag >> 4 == 0 ? (int)ReadSigned(bytes) : id + (tag >> 4);
            int key = id is > 0 and < Nesting && prefix < Nesting * Nesting * Nesting ? prefix + id : throw Damaged();
            switch (tag & 15)
            {
                case 1 or 2: // True or false.
                    _fields[key] = tag & 1;
                    break;
                case 4 or 5 or 6: // Integers.
                    _fields[key] = (int)ReadSigned(bytes);
                    break;
                case 8: // The bytes of a statistic.
                    bytes.BaseStream.Seek((uint)bytes.Read7BitEncodedInt(), SeekOrigin.Current);
                    break;
                case 12:
                    ReadStruct(bytes, key * Nesting);
                    break;
                default:
                    throw Damaged();
            }
        }
    }
}
