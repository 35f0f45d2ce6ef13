using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>The first lines of a table, from which its form is guessed. Every later line is checked against that form.</summary>
internal sealed class TableSample
{
    private const int FirstBytes = 1 << 10;
    private const int UsualBytes = 1 << 18;
    private const int WideBytes = 1 << 22;

    private readonly InputFile _input;
    private readonly byte[] _text;

    public TableSample(InputFile input, ReadOptions options, CellNumbers numbers)
    {
        (_input, Numbers) = (input, numbers);
        using var stream = TextInput.Peek(input, options);
        byte[] buffer = [];
        int length = 0;
        do
        {
            Array.Resize(ref buffer, buffer.Length < UsualBytes ? Math.Max(FirstBytes, 16 * buffer.Length) : 2 * buffer.Length);
            length += stream.ReadAtLeast(buffer.AsSpan(length), buffer.Length - length, throwOnEndOfStream: false);
            IsWhole = length < buffer.Length;
            if (!TableFormat.IsPlainText(buffer.AsSpan(0, Math.Min(length, FirstBytes))))
            {
                throw input.Damaged(
                    $"it holds NUL or other control bytes, so it is damaged or not text. If not text, give {Setting.Format}.");
            }
        }
        while (!IsWhole && length < Limits.LineBytes
            && (length < UsualBytes || CountLines(buffer) - (options.SkipLines ?? 0) < (length < WideBytes ? 12 : 3)));

        int end = IsWhole ? length : buffer.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r');
        _text = end < 0 ? throw TableErrors.LineTooLong(input, 1) : buffer[..(end + 1)];
        _text[end] = (byte)'\n';
        Start = new(0, 1);
        for (var lines = new CellScanner(_text, (byte)','); lines.Lines < options.SkipLines && !lines.AtEnd;)
        {
            lines.NextLine();
            Start = new(lines.Position, lines.Lines + 1);
        }
    }

    public ReadOnlySpan<byte> Text => _text;

    /// <summary>Whether the file ends within the sample.</summary>
    public bool IsWhole { get; }

    public CellNumbers Numbers { get; }

    /// <summary>Where the lines start that the user did not skip.</summary>
    public TextPlace Start { get; }

    /// <summary>The records that are not blank, cut at <paramref name="separator"/> into at most so many cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<SampleRow> Split(byte separator, int maxCells = int.MaxValue)
    {
        var rows = new List<SampleRow>();
        var cells = new List<Cell>();
        for (var scanner = new CellScanner(_text, separator) { Position = Start.Offset }; !scanner.AtEnd; scanner.NextLine())
        {
            var place = new TextPlace(scanner.Position, Start.Line + scanner.Lines);
            var line = scanner.RestOfLine;
            if (TableLines.IsBlank(line, separator))
            {
                continue;
            }

            cells.Clear();
            scanner.HasOpenQuote = false;
            for (int count = 1; scanner.TryRead(out var cell); count++)
            {
                if (count > Limits.DenseColumns)
                {
                    throw _input.At($"line {place.Line}").PastLimit($"there are more cells than the limit of {Limits.DenseColumns}.");
                }

                if (count <= maxCells)
                {
                    cells.Add(cell);
                }
            }

            // The sample may end inside a quoted cell.
            if (scanner.HasOpenQuote && !IsWhole && rows.Count > 1)
            {
                break;
            }

            rows.Add(new(_text, place, [.. cells], Numbers, _input.Notes) { LooksLikeComment = TableLines.LooksLikeComment(line) });
        }

        return rows;
    }

    public ReadOnlySpan<byte> LineAt(TextPlace place) => new CellScanner(_text, (byte)',') { Position = place.Offset }.RestOfLine;

    private static int CountLines(ReadOnlySpan<byte> text)
    {
        int count = 0;
        for (int end; (end = text.IndexOfAny((byte)'\n', (byte)'\r')) >= 0; text = text[(end + 1)..])
        {
            count += end > 0 && text[0] != '#' ? 1 : 0;
        }

        return count;
    }
}

/// <summary>The start of a line: its byte in the UTF-8 text, and its 1-based number.</summary>
internal sealed record TextPlace(int Offset, long Line);
