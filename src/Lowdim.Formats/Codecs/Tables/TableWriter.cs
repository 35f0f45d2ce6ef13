using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace Lowdim.Formats;

/// <summary>
/// Writes UTF-8 with LF line ends: the id, the numbers, the label. There is a header unless the rows are bare numbers
/// without names. Each number has the fewest digits that read back to the same value.
/// </summary>
internal sealed class TableWriter<T> : FormatWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PieceValues = 1 << 14;
    private const int MaxPieces = 64;

    // Every likely separator, as a spreadsheet in another country splits at its own.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t|\"\n\r");

    private readonly Stream _stream;
    private readonly byte _separator;
    private readonly ArrayBufferWriter<byte>?[] _pieces = new ArrayBufferWriter<byte>?[MaxPieces];

    public TableWriter(Stream stream, byte separator, WriteOptions options)
    {
        (_stream, _separator) = (stream, separator);
        if (options.ColumnNames is null && options.IdName is null && options.LabelName is null)
        {
            return;
        }

        var names = options.ColumnNames ?? Enumerable.Range(1, options.Columns).Select(column => $"x{column}");
        var header = new ArrayBufferWriter<byte>();
        foreach (string name in names.Prepend(options.IdName).Append(options.LabelName).OfType<string>())
        {
            // Quotes are what tells a name such as 2024 from a row of data.
            WriteText(header, name, alwaysQuote: new CellNumbers([]).KindOf(Encoding.UTF8.GetBytes(name)) != CellKind.Text);
            header.Write([separator]);
        }

        stream.Write(header.WrittenSpan[..^1]);
        stream.WriteByte((byte)'\n');
    }

    public override void Write(RowBlock<T> block, RunOptions run)
    {
        int rows = block.Values.Rows;
        int pieceRows = Math.Max(1, PieceValues / block.Values.Columns);
        int wave = Math.Clamp(MaxPieces * PieceValues / block.Values.Columns / pieceRows, 1, MaxPieces);
        for (int first = 0; first < rows; first += wave * pieceRows)
        {
            int count = Math.Min(wave, Integers.DivideUp(rows - first, pieceRows));
            Work.For(count, run, piece =>
            {
                int start = first + (piece * pieceRows);
                WriteRows(_pieces[piece] ??= new(), block, start, Math.Min(rows, start + pieceRows));
            });
            for (int piece = 0; piece < count; piece++)
            {
                _stream.Write(_pieces[piece]!.WrittenSpan);
            }
        }
    }

    public override void Finish(long rows)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRows(ArrayBufferWriter<byte> text, RowBlock<T> block, int first, int end)
    {
        text.ResetWrittenCount();
        for (int row = first; row < end; row++)
        {
            if (block.Ids is { } ids)
            {
                WriteText(text, ids[row]);
                text.Write([_separator]);
            }

            var values = ((DenseMatrix<T>)block.Values).Row(row);
            var line = text.GetSpan(values.Length * (NumberText.LongestNumber + 1));
            int length = 0;
            foreach (var value in values)
            {
                length += NumberText.Format(value, line[length..]);
                line[length++] = _separator;
            }

            text.Advance(block.Labels is null ? length - 1 : length);
            if (block.Labels is { } labels)
            {
                WriteText(text, labels[row]);
            }

            text.Write("\n"u8);
        }
    }

    private static void WriteText(ArrayBufferWriter<byte> text, string cell, bool alwaysQuote = false)
    {
        cell = FormulaGuard.Add(cell);
        bool quote = alwaysQuote || cell.AsSpan().ContainsAny(NeedQuotes) || cell is ['#' or '[', ..]
            || cell.AsSpan().Trim().Length < cell.Length;
        Encoding.UTF8.GetBytes(quote ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell, text);
    }
}
