using System.Globalization;
using System.Numerics;

namespace Lowdim;

/// <summary>How documents become rows of term frequencies. A term's column is its hash, so there is no vocabulary.</summary>
/// <example><code>
/// var counts = new TextOptions { WordNgrams = 2 }.Count&lt;float&gt;(documents);
/// var tfidf = Preparation.Fit(counts.AsSource(), new() { Scale = [Scaling.Idf, Scaling.Unit] }).Apply(counts);
/// </code></example>
public sealed record TextOptions
{
    /// <summary>The most words or characters in one term.</summary>
    internal const int LongestNgram = 8;

    private const int MinHashBits = 8;

    /// <summary>Terms are the runs of 1 to so many words. 0 leaves words out. The default is 1.</summary>
    public int? WordNgrams { get; init; }

    /// <summary>If set, the runs of so many characters are terms too. They cross from word to word by one space.</summary>
    public (int Shortest, int Longest)? CharacterNgrams { get; init; }

    /// <summary>Whether a term that occurs c times has the frequency 1 + ln c, which is the default, and not c.</summary>
    public bool? Sublinear { get; init; }

    /// <summary>There are 2 to this power columns, from 8 to 26. The default is 20 for single words, and otherwise 22.</summary>
    public int? HashBits { get; init; }

    /// <summary>The number of columns.</summary>
    public int Columns => 1 << Bits;

    internal int Words => WordNgrams ?? 1;

    internal int Bits => HashBits ?? (Words == 1 && CharacterNgrams is null ? 20 : 22);

    /// <summary>The term frequencies of documents, one a row.</summary>
    /// <exception cref="LowdimException">An option is out of range.</exception>
    public SparseMatrix<T> Count<T>(IEnumerable<string> documents, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new TermRows<T>(this).Count(TextList.Of(documents), run ?? RunOptions.Default);

    /// <summary>Reads what <see cref="ToConventions"/> wrote. Null if these are not the conventions of text.</summary>
    internal static TextOptions? FromConventions(Func<string, string?> valueOf)
    {
        int Number(string? text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : -1;
        return valueOf("ngrams") is not { } words ? null : new()
        {
            WordNgrams = Number(words),
            CharacterNgrams = valueOf("char_ngrams")?.Split('-') is [var shortest, var longest]
                ? (Number(shortest), Number(longest)) : null,
            Sublinear = valueOf("tf") == "log",
            HashBits = Number(valueOf("hash_bits")),
        };
    }

    /// <summary>The resolved options as a model keeps them.</summary>
    internal Dictionary<string, string> ToConventions() => new()
    {
        ["ngrams"] = $"{Words}",
        ["char_ngrams"] = CharacterNgrams is var (shortest, longest) ? $"{shortest}-{longest}" : "none",
        ["tf"] = Sublinear == false ? "count" : "log",
        ["hash_bits"] = $"{Bits}",
    };

    /// <summary>Whether every option that is set here has the same value in <paramref name="saved"/>.</summary>
    internal bool AgreesWith(TextOptions saved)
    {
        ArgumentNullException.ThrowIfNull(saved);
        return (WordNgrams ?? saved.Words) == saved.Words && (CharacterNgrams ?? saved.CharacterNgrams) == saved.CharacterNgrams
            && (Sublinear ?? saved.Sublinear ?? true) == (saved.Sublinear ?? true) && (HashBits ?? saved.Bits) == saved.Bits;
    }

    internal void Validate()
    {
        var fault = Words is < 0 or > LongestNgram ? Phrase.Of($"{Setting.WordNgrams} takes 0 to {LongestNgram} words, not {Words}.")
            : CharacterNgrams is var (shortest, longest) && (shortest < 1 || longest < shortest || longest > LongestNgram)
                ? Phrase.Of(
                    $"{Setting.CharacterNgrams} takes a rising range within 1-{LongestNgram}, such as 3-5, not {shortest}-{longest}.")
            : Words == 0 && CharacterNgrams is null
                ? Phrase.Of($"{Setting.WordNgrams.Is(0)} leaves no terms without {Setting.CharacterNgrams}.")
            : Bits is < MinHashBits or > InverseFrequencies.MaxColumnBits
                ? Phrase.Of($"{Setting.HashBits} takes {MinHashBits} to {InverseFrequencies.MaxColumnBits}, not {Bits}.")
            : null;
        if (fault is not null)
        {
            throw LowdimException.BadOption(fault);
        }
    }
}
