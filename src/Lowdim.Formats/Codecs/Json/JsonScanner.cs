using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Lowdim.Formats;

/// <summary>
/// Walks the values of a stream of JSON. An array without strings, arrays or objects in it is one value, found by a vector search.
/// That is far faster than the JSON library, which also refuses the NaN and Infinity that Python writes.
/// </summary>
/// <param name="text">From <see cref="TextInput"/>. The scanner disposes it.</param>
/// <param name="input">The file, for errors.</param>
/// <param name="top">The place of each outermost value.</param>
/// <param name="complaint">What an error says of text that is not JSON.</param>
internal sealed class JsonScanner(Stream text, InputFile input, JsonPath top, string complaint) : IDisposable
{
    private const int MaxDepth = 64;

    private static readonly SearchValues<byte> EndsFlatArray = SearchValues.Create("[]{\""u8);
    private static readonly SearchValues<byte> EndsString = SearchValues.Create("\"\\\n\r"u8);
    private static readonly SearchValues<byte> EndsWord = SearchValues.Create(",]} \t\r\n"u8);

    private readonly (JsonPath Path, bool IsObject)[] _open = new (JsonPath, bool)[MaxDepth];
    private byte[] _buffer = new byte[1 << 16];
    private int _at;
    private int _end;
    private (int Start, int Length) _value;
    private bool _followsValue;
    private long _topLine;

    public JsonPath Path { get => field ?? top; private set; }

    public JsonToken Token { get; private set; }

    /// <summary>How many arrays and objects are open.</summary>
    public int Depth { get; private set; }

    public long Line { get; private set; } = 1;

    public long BytesRead { get; private set; }

    /// <summary>The bytes that have been passed.</summary>
    public long Position => BytesRead - (_end - _at);

    /// <summary>How many outermost values have ended, and whether each was on one line.</summary>
    public (long Count, bool AreLines) Tops { get; private set; } = (0, true);

    /// <summary>The key, if the value is a member of a map.</summary>
    public string? MapKey { get; private set; }

    public bool IsStart => Token != JsonToken.Close;

    public bool IsEnd => Token != JsonToken.Open;

    public bool AtEnd => Next() < 0;

    /// <summary>A string without its quotes and escapes, a flat array without its brackets, or a word. It is empty for null.</summary>
    public ReadOnlySpan<byte> Value => Token == JsonToken.Text ? Unescaped() : _buffer.AsSpan(_value.Start, _value.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        int letter = Next();
        MapKey = null;
        if (Depth == 0)
        {
            if (letter < 0)
            {
                return false;
            }

            (Path, bool sharesLine, _topLine) = (top, Tops is ( > 0, true) && _topLine == Line, Line);
            return letter is '{' or '[' && !sharesLine ? ReadValue(letter) : throw NotJson();
        }

        var (outer, isObject) = _open[Depth - 1];
        char closer = isObject ? '}' : ']';
        letter = !_followsValue || letter == closer ? letter : Pass(',');
        if (letter == closer)
        {
            (_at, Depth, Path) = (_at + 1, Depth - 1, outer);
            return Found(JsonToken.Close);
        }

        if (!isObject)
        {
            Path = outer.Item;
            return ReadValue(letter);
        }

        _value = letter == '"' ? TakeString() : throw NotJson();
        (Path, MapKey) = outer.IsMap ? (outer.Item, TextInput.Decode(Unescaped())) : (outer.Member(Unescaped()), null);
        return ReadValue(Pass(':'));
    }

    public void Dispose() => text.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadValue(int letter)
    {
        if (letter == '"')
        {
            _value = TakeString();
            return Found(JsonToken.Text);
        }

        if (letter == '[' && Find(EndsFlatArray, 1) is int length && _buffer[_at + length] == ']')
        {
            var items = _buffer.AsSpan(_at + 1, length - 1);
            var start = items.TrimStart(" \t\r\n"u8);
            _value = (_at + length - start.Length, start.TrimEnd(" \t\r\n"u8).Length);
            (_at, Line) = (_at + length + 1, Line + items.Count((byte)'\n'));
            return Found(JsonToken.FlatArray);
        }

        if (letter is '[' or '{')
        {
            _open[Depth] = Depth + 1 < MaxDepth ? (Path, letter == '{')
                : throw input.At($"line {Line}").PastLimit($"the JSON is nested past the limit of {MaxDepth - 1} levels.");
            (_at, Depth) = (_at + 1, Depth + 1);
            return Found(JsonToken.Open);
        }

        int letters = Find(EndsWord, 0);
        var word = _buffer.AsSpan(_at, letters);
        bool isNull = word.SequenceEqual("null"u8);
        (_value, _at) = ((_at, isNull ? 0 : letters), _at + letters);
        return Found(isNull ? JsonToken.Null
            : word.SequenceEqual("true"u8) || word.SequenceEqual("false"u8) ? JsonToken.Truth
            : NumberText.TryParse(word, out double _) ? JsonToken.Number
            : throw NotJson());
    }

    private bool Found(JsonToken token)
    {
        (Token, _followsValue) = (token, token != JsonToken.Open);
        Tops = Depth == 0 ? (Tops.Count + 1, Tops.AreLines && _topLine == Line) : Tops;
        return true;
    }

    private (int Start, int Length) TakeString()
    {
        int length = Find(EndsString, 1);
        while (_buffer[_at + length] == '\\')
        {
            length = Find(EndsString, length + 2);
        }

        _at += _buffer[_at + length] == '"' ? length + 1 : throw NotJson();
        return (_at - length, length - 1);
    }

    private ReadOnlySpan<byte> Unescaped()
    {
        var raw = _buffer.AsSpan(_value.Start, _value.Length);
        if (!raw.Contains((byte)'\\'))
        {
            return raw;
        }

        try
        {
            var json = new Utf8JsonReader(_buffer.AsSpan(_value.Start - 1, _value.Length + 2));
            json.Read();
            byte[] plain = new byte[raw.Length];
            return plain.AsSpan(0, json.CopyString(plain));
        }
        catch (Exception error) when (error is InvalidOperationException or JsonException)
        {
            // Text that is not Unicode, such as half an emoji, keeps its escapes.
            return raw;
        }
    }

    /// <summary>Passes a mark, and returns the letter after it.</summary>
    private int Pass(char mark)
    {
        _at = Next() == mark ? _at + 1 : throw NotJson();
        return Next();
    }

    /// <summary>The next letter that is not white space, or -1 at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Next()
    {
        for (byte last = 0; _at < _end || Fill(); last = _buffer[_at++])
        {
            byte letter = _buffer[_at];
            if (letter is not ((byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or 0x1A))
            {
                return letter;
            }

            Line += letter == '\r' || (letter == '\n' && last != '\r') ? 1 : 0;
        }

        return -1;
    }

    /// <summary>How far ahead the first of some letters is, from an offset on. All up to it is then in the buffer.</summary>
    private int Find(SearchValues<byte> letters, int offset)
    {
        while (true)
        {
            if (_at + offset < _end && _buffer.AsSpan((_at + offset).._end).IndexOfAny(letters) is >= 0 and int found)
            {
                return offset + found;
            }

            offset = Math.Max(offset, _end - _at);
            if (!Fill())
            {
                throw NotJson();
            }
        }
    }

    private bool Fill()
    {
        int kept = _end - _at;
        if (kept >= Limits.LineBytes)
        {
            throw input.At($"line {Line}").PastLimit($"a string or a vector is longer than the limit of {Limits.LineBytes >> 20} MB.");
        }

        byte[] target = kept == _buffer.Length ? new byte[2 * kept] : _buffer;
        if (_at > 0 || target != _buffer)
        {
            _buffer.AsSpan(_at, kept).CopyTo(target);
        }

        int read = text.Read(target.AsSpan(kept));
        (_buffer, _at, _end, BytesRead) = (target, 0, kept + read, BytesRead + read);
        return read > 0;
    }

    // Among lines, a record that is cut short shows only on the next.
    private LowdimException NotJson() => input.At($"line {(Tops is ( > 0, true) ? _topLine : Line)}").Damaged(complaint);
}

internal enum JsonToken
{
    /// <summary>The start of an object, or of an array that is not flat.</summary>
    Open,
    Close,
    FlatArray,
    Text,
    Number,
    Truth,
    Null,
}
