namespace Lowdim.Formats;

/// <summary>A word and its vector on each line. word2vec and fastText put the two counts on top; GloVe has no header.</summary>
internal sealed class WordVectorFormat(string name, bool hasCounts, params string[] extensions) : FileFormat(name, extensions)
{
    // The narrowest published GloVe vectors. A narrower file is more likely a table, and reads as one.
    private const int MinGloveColumns = 25;

    public override bool IsText => true;

    /// <summary>The numbers of rows and columns, if the line is nothing but those.</summary>
    public static (long Rows, long Columns)? CountsIn(ReadOnlySpan<byte> line)
    {
        var tokens = new Tokens(line);
        var counts = (Rows: Tokens.WholeNumber(tokens.Next()), Columns: Tokens.WholeNumber(tokens.Next()));
        return counts is ( >= 0, > 0) && tokens.Next().IsEmpty ? counts : null;
    }

    public override bool Recognizes(ReadOnlySpan<byte> head)
    {
        if (hasCounts && BinaryWordVectorReader.Starts(head))
        {
            return true;
        }

        var first = TakeLine(ref head);
        if (hasCounts)
        {
            return CountsIn(first) is { Columns: > 1 } counts && Tokens.Count(TakeLine(ref head)) == counts.Columns + 1;
        }

        var tokens = new Tokens(first);
        var word = tokens.Next();
        if (word is [] or [(byte)'#' or (byte)'%' or (byte)'"', _, ..] || first.Contains((byte)'\t') || word.Count((byte)',') > 1
            || NumberText.TryParseCell(word, out double _) || first.Count((byte)'.') < MinGloveColumns / 2)
        {
            return false;
        }

        int columns = 0;
        for (var token = tokens.Next(); !token.IsEmpty; token = tokens.Next(), columns++)
        {
            if (!NumberText.TryParse(token, out double _))
            {
                return false;
            }
        }

        return columns >= MinGloveColumns;
    }

    public override FormatReader Open(InputFile input, ReadRequest request) =>
        hasCounts && BinaryWordVectorReader.Starts(input)
            ? new BinaryWordVectorReader(input) : new WordVectorReader(input, request.Options, hasCounts);

    private static ReadOnlySpan<byte> TakeLine(scoped ref ReadOnlySpan<byte> text)
    {
        text = text.TrimStart("\r\n"u8);
        var line = text.IndexOfAny("\r\n"u8) is >= 0 and int end ? text[..end] : text;
        text = text[line.Length..];
        return line;
    }
}
