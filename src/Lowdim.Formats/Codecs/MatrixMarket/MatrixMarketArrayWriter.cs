using System.Numerics;
using System.Text;

namespace Lowdim.Formats;

/// <summary>Writes the dense form of Matrix Market. It runs column after column, so the rows wait in a temporary file.</summary>
internal sealed class MatrixMarketArrayWriter<T> : FormatWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Stream _stream;
    private readonly string _path;
    private readonly int _columns;
    private readonly FileStream _scratch = ScratchFile.Create();
    private readonly NpyWriter<T> _rows;
    private readonly long _headerBytes;
    private RunOptions _run = RunOptions.Default;
    private long _count;

    public MatrixMarketArrayWriter(Stream stream, string path, int columns)
    {
        (_stream, _path, _columns) = (stream, path, columns);
        _rows = new(new NamedOutputStream(_scratch, $"a temporary file for {path}", canSeek: true), new(columns));
        _headerBytes = _scratch.Position;
    }

    public override void Write(RowBlock<T> block, RunOptions run)
    {
        _run = run;
        _count += block.Values.Rows;
        if (_count > Limits.DenseColumns)
        {
            throw Place.Of(_path).PastLimit($"a dense .mtx file is limited to {Limits.DenseColumns} rows. Write .npy.");
        }

        _rows.Write(block, run);
    }

    public override void Finish(long rows)
    {
        var text = new TokenWriter(_stream);
        text.Write(Encoding.ASCII.GetBytes($"%%MatrixMarket matrix array real general\n{rows} {_columns}\n"));
        if (rows > 0)
        {
            // Read in Fortran order, the same bytes are the transpose.
            _rows.Finish(rows);
            using var saved = new InputFile(_scratch, _path);
            var type = NumberType.FromCode(NpyHeader.TypeOf<T>())!;
            using var transpose = new ColumnMajorReader(new(saved, type, _headerBytes, [_columns, rows]));
            foreach (var block in transpose.Read<T>(_columns, _run))
            {
                foreach (var value in block.Values.ToDense().Values.Span)
                {
                    text.WriteNumber(value);
                    text.Write("\n"u8);
                }
            }
        }

        text.Flush();
    }

    public override void Dispose()
    {
        _rows.Dispose();
        _scratch.Dispose();
        base.Dispose();
    }
}
