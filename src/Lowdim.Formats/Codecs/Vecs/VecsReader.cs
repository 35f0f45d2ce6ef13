using System.Buffers.Binary;
using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Reads .fvecs, .bvecs and .ivecs files.</summary>
internal sealed class VecsReader : FormatReader
{
    private const int PieceBytes = 1 << 18;

    private readonly InputFile _input;
    private readonly NumberType _type;
    private readonly int _rowBytes;

    public VecsReader(InputFile input, NumberType type)
    {
        (_input, _type, StoredType) = (input, type, type.Name);
        byte[] head = input.ReadHead(sizeof(int));
        Columns = head.Length == sizeof(int) ? BinaryPrimitives.ReadInt32LittleEndian(head) : throw CutShort(0);
        if (Columns is < 1 or > Limits.DenseColumns)
        {
            throw input.At("row 1").Error(
                $"it claims {Columns} values, not 1 to {Limits.DenseColumns}. If the format is another, give {Setting.Format}.");
        }

        _rowBytes = sizeof(int) + (Columns * type.Size);
        Rows = input.Length / _rowBytes;
        if (input.Length % _rowBytes > 0)
        {
            throw CutShort(Rows!.Value);
        }
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        using var stream = _input.Open(run);
        var buffer = new BlockBuffer<T>();
        byte[] piece = new byte[Math.Max(1, PieceBytes / _rowBytes) * _rowBytes];
        blockRows = (int)Math.Min(blockRows, Rows ?? RowSource.BlockRowsFor(Columns));
        for (long first = 0; ; first += blockRows)
        {
            var block = buffer.Dense(blockRows, Columns);
            int rows = Fill(stream, piece, block, first);
            if (rows == 0)
            {
                yield break;
            }

            yield return new(block.Slice(0, rows));
        }
    }

    public override bool TrySeek(Shard shard)
    {
        if (Rows is not long rows)
        {
            return false;
        }

        var (start, end) = shard.RangeOf(rows);
        KeepRows((start, end));
        _input.Narrow((start * _rowBytes, end * _rowBytes), _input.Name);
        return true;
    }

    private int Fill<T>(Stream stream, byte[] piece, DenseMatrix<T> block, long firstRow)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int row = 0;
        for (int read = 1; read > 0 && row < block.Rows;)
        {
            int wanted = Math.Min(piece.Length / _rowBytes, block.Rows - row) * _rowBytes;
            read = stream.ReadAtLeast(piece.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
            for (int start = 0; start < read; start += _rowBytes, row++)
            {
                var bytes = start + _rowBytes <= read ? piece.AsSpan(start, _rowBytes) : throw CutShort(firstRow + row);
                if (BinaryPrimitives.ReadInt32LittleEndian(bytes) is int length && length != Columns)
                {
                    throw _input.At(PlaceOfRow(firstRow + row)).Damaged(
                        $"it claims {length} values, but row 1 has {Columns}. It is damaged, or does not hold {_type.Name}.");
                }

                _type.Convert(bytes[sizeof(int)..], block.Row(row));
            }
        }

        return row;
    }

    private LowdimException CutShort(long row) => _input.At(PlaceOfRow(row)).Damaged(
        "the file ends inside this row. It is cut short, or its rows differ in length: copy or save it again.");
}
