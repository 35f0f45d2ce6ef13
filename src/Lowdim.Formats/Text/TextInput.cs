using System.Text;
using System.Text.Unicode;

namespace Lowdim.Formats;

/// <summary>Turns a text file, however it was saved, into UTF-8 without a byte-order mark.</summary>
internal static class TextInput
{
    private const int Sniffed = 256;

    /// <summary>All of the text. It uses up a pipe, as <see cref="InputFile.Open"/> does.</summary>
    public static Stream Open(InputFile input, ReadOptions options, RunOptions run)
    {
        var (encoding, mark) = Detect(input, options);
        return ToUtf8(input.Open(run), encoding, input.Window is null ? mark : 0);
    }

    /// <summary>Where the text starts if the file's own bytes are read as they are, and otherwise null.</summary>
    public static int? Utf8Start(InputFile input, ReadOptions options) =>
        Detect(input, options) is (null or UTF8Encoding, int mark) ? mark : null;

    /// <summary>The text, for a look at its start that leaves a pipe unread.</summary>
    public static Stream Peek(InputFile input, ReadOptions options)
    {
        var (encoding, mark) = Detect(input, options);
        return ToUtf8(input.Peek(), encoding, mark);
    }

    public static byte[] ReadHead(InputFile input, ReadOptions options, int bytes)
    {
        using var text = Peek(input, options);
        byte[] head = new byte[bytes];
        return head[..text.ReadAtLeast(head, bytes, throwOnEndOfStream: false)];
    }

    /// <summary>A name or a label. Bytes that are not UTF-8 are read as Windows-1252, the commonest legacy code page.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Named("windows-1252")).GetString(text);

    /// <summary>As <see cref="Decode(ReadOnlySpan{byte})"/>, with a warning if the code page had to be guessed.</summary>
    public static string Decode(ReadOnlySpan<byte> text, ReadNotes notes)
    {
        if (!Utf8.IsValid(text))
        {
            notes.Warn("guessed-encoding", $"text that is not UTF-8 is read as Windows-1252; if names look wrong, give {Setting.Encoding}");
        }

        return Decode(text);
    }

    extension(Excerpt)
    {
        /// <summary>The text in single quotes.</summary>
        public static string Quoted(ReadOnlySpan<byte> text) => $"'{Excerpt.Of(Decode(text[..Math.Min(text.Length, Sniffed)]))}'";
    }

    private static Stream ToUtf8(Stream bytes, Encoding? encoding, int mark)
    {
        bytes.ReadExactly(stackalloc byte[mark]);
        return encoding is null or UTF8Encoding ? bytes : Encoding.CreateTranscodingStream(bytes, encoding, Encoding.UTF8);
    }

    private static (Encoding? Encoding, int Mark) Detect(InputFile input, ReadOptions options) => input.ReadHead(Sniffed) switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (null, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        _ when options.Encoding is { } name => (Named(name), 0),
        var head => (UnmarkedUtf16(head, input.Notes), 0),
    };

    // Digits and separators in UTF-16 have a zero in every other byte, and none in the bytes between.
    private static Encoding? UnmarkedUtf16(byte[] head, ReadNotes notes)
    {
        Span<int> zeros = [0, 0];
        for (int i = 0; i < head.Length; i++)
        {
            zeros[i & 1] += head[i] == 0 ? 1 : 0;
        }

        int most = Math.Max(zeros[0], zeros[1]);
        if (most < 2 || most < head.Length / 4 || Math.Min(zeros[0], zeros[1]) > most / 16)
        {
            return null;
        }

        notes.Guess($"the text is UTF-16 ({Setting.Encoding} overrides)");
        return zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static Encoding Named(string name)
    {
        try
        {
            string known = name.StartsWith("cp125", StringComparison.OrdinalIgnoreCase) ? "windows-" + name[2..] : name;
            return CodePagesEncodingProvider.Instance.GetEncoding(known) ?? Encoding.GetEncoding(known);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new LowdimException(
                $"{Setting.Encoding.Is(name)} is not known. Use a name like utf-8, windows-1250 or shift_jis.", error);
        }
    }
}
