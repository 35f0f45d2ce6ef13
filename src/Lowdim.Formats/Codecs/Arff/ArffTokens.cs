using System.Runtime.CompilerServices;
using System.Text;

namespace Lowdim.Formats;

/// <summary>The words of one ARFF line. A word may be in single or double quotes, and % starts a comment.</summary>
internal ref struct ArffTokens(ReadOnlySpan<byte> line, LineReader lines)
{
    private ReadOnlySpan<byte> _rest = line;

    /// <summary>Whether the word last taken was in quotes.</summary>
    public bool WasQuoted { get; private set; }

    public bool AtEnd => Next == 0 && _rest.IsEmpty;

    /// <summary>The first byte of what comes next, or 0 at the end.</summary>
    public byte Next
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            while (_rest is [(byte)' ' or (byte)'\t', ..])
            {
                _rest = _rest[1..];
            }

            _rest = _rest is [(byte)'%', ..] ? [] : _rest;
            return _rest.IsEmpty ? (byte)0 : _rest[0];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySkip(char mark)
    {
        bool found = Next == mark;
        _rest = found ? _rest[1..] : _rest;
        return found;
    }

    /// <summary>The next word without its quotes. It is empty before a comma, a brace or the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> Take()
    {
        byte quote = Next;
        WasQuoted = quote is (byte)'\'' or (byte)'"';
        int start = WasQuoted ? 1 : 0;
        int end = start;
        while (end < _rest.Length
            && (WasQuoted ? _rest[end] != quote : (char)_rest[end] is not (' ' or '\t' or ',' or '{' or '}')))
        {
            end += WasQuoted && _rest[end] == '\\' ? 2 : 1;
        }

        if (WasQuoted && end >= _rest.Length)
        {
            throw lines.Error("a quote opens and does not close. Correct the line.");
        }

        var word = _rest[start..end];
        _rest = _rest[(end + start)..];
        return word;
    }

    /// <summary>The next word as a name or a label, with its escapes undone.</summary>
    public string TakeText(ReadNotes notes)
    {
        string word = TextInput.Decode(Take(), notes);
        if (!WasQuoted || !word.Contains('\\'))
        {
            return word;
        }

        var text = new StringBuilder();
        for (int i = 0; i < word.Length; i++)
        {
            text.Append(
                word[i] != '\\' ? word[i] : word[++i] switch { 'n' => '\n', 'r' => '\r', 't' => '\t', var other => other });
        }

        return text.ToString();
    }
}
