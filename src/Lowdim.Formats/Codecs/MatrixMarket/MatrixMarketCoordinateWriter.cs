using System.Numerics;
using System.Text;

namespace Lowdim.Formats;

/// <summary>Writes the sparse form of Matrix Market. The counts in its header are filled in at the end.</summary>
internal sealed class MatrixMarketCoordinateWriter<T> : FormatWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int SizeLetters = 52;

    private readonly Stream _stream;
    private readonly TokenWriter _text;
    private readonly int _columns;
    private long _rows;
    private long _entries;

    public MatrixMarketCoordinateWriter(Stream stream, int columns)
    {
        (_stream, _text, _columns) = (stream, new(stream), columns);
        WriteHeader();
    }

    public override void Write(RowBlock<T> block, RunOptions run)
    {
        for (int row = 0; row < block.Values.Rows; row++, _rows++)
        {
            foreach (var (column, value) in new StoredEntries<T>(block.Values, row))
            {
                _text.WriteWhole(_rows + 1);
                _text.Write(" "u8);
                _text.WriteWhole(column + 1L);
                _text.Write(" "u8);
                _text.WriteNumber(value);
                _text.Write("\n"u8);
                _entries++;
            }
        }
    }

    public override void Finish(long rows)
    {
        _text.Flush();
        _stream.Position = 0;
        WriteHeader();
        _stream.Seek(0, SeekOrigin.End);
    }

    // A blank comment takes up the room that the counts do not need, so the header's length is fixed.
    private void WriteHeader()
    {
        string sizes = $"{_rows} {_columns} {_entries}";
        _stream.Write(Encoding.ASCII.GetBytes(
            $"%%MatrixMarket matrix coordinate real general\n{"%".PadRight(SizeLetters - sizes.Length)}\n{sizes}\n"));
    }
}
