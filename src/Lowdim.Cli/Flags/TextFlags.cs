using System.CommandLine;
using System.Globalization;

namespace Lowdim.Cli;

/// <summary>The flags that say where documents are, and how they are cut into terms.</summary>
internal sealed class TextFlags
{
    private readonly ListFlag _fields = new("--text", "COLUMNS", "Read documents from these columns of a table, JSON, Parquet or Arrow.");
    private readonly CountFlag _words = new("--ngrams", "Terms are runs of up to so many words. Default: 1.", 0, TextOptions.LongestNgram);
    private readonly TextFlag _characters = new("--char-ngrams", "A-B", "Runs of so many characters are terms too, such as 3-5.");
    private readonly ChoiceFlag _frequency =
        new("--tf", "A term's frequency: 1 + ln(count), or the count. Default: log.", ["log", "count"]);
    private readonly CountFlag _bits =
        new("--hash-bits", "Terms are hashed into 2^N columns. Default: 20; 22 with n-grams; 24 in an index.", 8, 26);

    public Option[] All => [_fields, _words, _characters, _frequency, _bits];

    public string[] Fields(Invocation invocation) => _fields.Read(invocation);

    /// <summary>The options, or null if no flag sets one.</summary>
    public TextOptions? Terms(Invocation invocation)
    {
        var terms = new TextOptions
        {
            WordNgrams = (int?)_words.Read(invocation),
            CharacterNgrams = invocation.Get(_characters) is { } range ? RangeOf(range) : null,
            Sublinear = _frequency.Read(invocation) is int choice ? choice == 0 : null,
            HashBits = (int?)_bits.Read(invocation),
        };
        return terms is { WordNgrams: null, CharacterNgrams: null, Sublinear: null, HashBits: null } ? null : terms;
    }

    private static (int, int) RangeOf(string text) => text.Split('-') is { Length: 1 or 2 } ends
        && int.TryParse(ends[0], CultureInfo.InvariantCulture, out int shortest)
            && int.TryParse(ends[^1], CultureInfo.InvariantCulture, out int longest)
        ? (shortest, longest)
        : throw new LowdimException($"--char-ngrams takes a length or a range of lengths, such as 3-5, not '{text}'.");
}
