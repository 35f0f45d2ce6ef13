using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>
/// Cuts records into cells. A cell may be padded, quoted as in RFC 4180, or a vector in brackets. The separator ' ' stands
/// for any run of spaces and tabs. The text must end in a line end.
/// </summary>
internal ref struct CellScanner(ReadOnlySpan<byte> text, byte separator)
{
    private readonly ReadOnlySpan<byte> _text = text;

    /// <summary>Where the next cell or record starts.</summary>
    public int Position;

    /// <summary>Whether the record goes on at <see cref="Position"/>. If not, its line end is there.</summary>
    public bool InRecord = true;

    /// <summary>The line ends passed so far.</summary>
    public int Lines;

    /// <summary>Whether a quote was opened and not properly closed. The rest of that line is then one cell.</summary>
    public bool HasOpenQuote;

    public readonly bool AtEnd => Position >= _text.Length;

    /// <summary>The text from <see cref="Position"/> to the next line end.</summary>
    public readonly ReadOnlySpan<byte> RestOfLine => _text[Position..LineEndFrom(Position)];

    public static bool IsLineEnd(byte letter) => letter is (byte)'\n' or (byte)'\r';

    /// <summary>Where the quote that opens at <paramref name="opening"/> closes, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int FindClosingQuote(ReadOnlySpan<byte> text, int opening)
    {
        for (int at = opening + 1; text[at..].IndexOf((byte)'"') is >= 0 and int distance; at += distance + 2)
        {
            if (at + distance + 1 == text.Length || text[at + distance + 1] != '"')
            {
                return at + distance;
            }
        }

        return -1;
    }

    /// <summary>Reads the next cell of the record, if it has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out Cell cell)
    {
        cell = default;
        int start = InRecord ? SkipPadding(Position) : Position;
        if (!InRecord || (separator == ' ' && IsLineEnd(_text[start])))
        {
            (Position, InRecord) = (start, false);
            return false;
        }

        if (_text[start] != '"' || !TryReadQuoted(start, out cell, out int end))
        {
            end = _text[start] == '[' ? AfterBrackets(start) : start;
            while (!EndsCell(_text[end]))
            {
                end++;
            }

            int last = end;
            while (last > start && IsPadding(_text[last - 1]))
            {
                last--;
            }

            cell = new(start, last - start, IsQuoted: false);
        }

        InRecord = !IsLineEnd(_text[end]);
        Position = InRecord ? end + 1 : end;
        return true;
    }

    /// <summary>Passes the remaining cells of the record, and returns how many they were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountRest()
    {
        int count = 0;
        while (TryRead(out _))
        {
            count++;
        }

        return count;
    }

    /// <summary>Passes the rest of the line and its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NextLine()
    {
        int end = IsLineEnd(_text[Position]) ? Position : LineEndFrom(Position);
        Position = end + (_text[end] == '\r' && end + 1 < _text.Length && _text[end + 1] == '\n' ? 2 : 1);
        Lines++;
        InRecord = true;
    }

    private readonly int LineEndFrom(int at) => at + _text[at..].IndexOfAny((byte)'\n', (byte)'\r');

    private readonly bool IsPadding(byte letter) => letter == ' ' || (letter == '\t' && separator != '\t');

    private readonly bool EndsCell(byte letter) =>
        letter == separator || IsLineEnd(letter) || (letter == '\t' && separator == ' ');

    private readonly int SkipPadding(int at)
    {
        while (IsPadding(_text[at]))
        {
            at++;
        }

        return at;
    }

    // Another opening bracket ends the search, which keeps a line of them from taking quadratic time.
    private readonly int AfterBrackets(int opening)
    {
        int first = opening + (_text[opening + 1] == '[' ? 2 : 1);
        int next = first + _text[first..].IndexOfAny("[]\n\r"u8);
        return _text[next] == ']' && (separator != '\t' || !_text[first..next].Contains(separator)) ? next : opening;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryReadQuoted(int opening, out Cell cell, out int end)
    {
        int closing = FindClosingQuote(_text, opening);
        end = closing < 0 ? 0 : separator == ' ' ? closing + 1 : SkipPadding(closing + 1);
        var content = _text[(opening + 1)..Math.Max(closing, opening + 1)];
        bool spansLines = content.ContainsAny((byte)'\n', (byte)'\r');
        if (closing >= 0 && EndsCell(_text[end]))
        {
            Lines += spansLines ? content.Count((byte)'\n') + content.Count((byte)'\r') - content.Count("\r\n"u8) : 0;
            cell = new(opening + 1, content.Length, IsQuoted: true);
            return true;
        }

        // Text that merely starts with a quotation, as in "Yes" he said, is a plain cell.
        bool isOpen = closing < 0 || spansLines;
        HasOpenQuote |= isOpen;
        end = isOpen ? LineEndFrom(opening) : 0;
        cell = isOpen ? new(opening, end - opening, IsQuoted: false) : default;
        return isOpen;
    }
}

/// <summary>Where a cell's content is, without padding and quotes.</summary>
internal readonly record struct Cell(int Start, int Length, bool IsQuoted)
{
    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> text) => text.Slice(Start, Length);

    /// <summary>The content as a name or a label.</summary>
    public string Decode(ReadOnlySpan<byte> text, ReadNotes notes)
    {
        string content = TextInput.Decode(In(text), notes);
        return FormulaGuard.Remove(IsQuoted ? content.Replace("\"\"", "\"", StringComparison.Ordinal) : content.Trim());
    }
}
