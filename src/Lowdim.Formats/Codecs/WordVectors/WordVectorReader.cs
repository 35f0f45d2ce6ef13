using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Reads word2vec and GloVe text. The words are the ids.</summary>
internal sealed class WordVectorReader : LineRowReader
{
    private readonly bool _hasCounts;
    private readonly int _width;
    private int[] _targets = [];

    public WordVectorReader(InputFile input, ReadOptions options, bool expectsCounts)
        : base(input, options)
    {
        using var lines = new LineReader(TextInput.Peek(input, options), input);
        TryReadFilled(lines, out var first);
        var counts = expectsCounts ? WordVectorFormat.CountsIn(first) : null;
        long width = counts?.Columns ?? Tokens.Count(first) - 1;
        if (width is < 1 or > Limits.DenseColumns)
        {
            throw lines.Error(
                $"expected a word and 1 to {Limits.DenseColumns} numbers. If the format is another, give {Setting.Format}.");
        }

        if (counts?.Rows > input.Length / (2 * width) || width > input.Length)
        {
            throw lines.Error($"{counts?.Rows} x {width} values are promised, but the file has only {input.Length} bytes.");
        }

        (_hasCounts, _width, Rows) = (counts is not null, (int)width, counts?.Rows);
    }

    public override FileColumns FileColumns => new(1 + _width, null)
    {
        Kinds = [ColumnKind.Text, .. new ColumnKind[_width]],
        LikelyId = 0,
        BarToCategories = "word vectors",
    };

    protected override int HeaderLines => _hasCounts ? 1 : 0;

    public override FormatReader Select(Schema schema, Dictionary<int, CategoryCodes> categories)
    {
        (Schema, _targets) = (schema, [.. Enumerable.Range(1, _width).Select(schema.FeatureOf)]);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override (string? Id, string? Label) ReadRow<T>(LineReader lines, ReadOnlySpan<byte> line, Span<T> row)
    {
        // Nearly always the word is one token and the numbers are plain, so their count needs no pass of its own.
        var tokens = new Tokens(line);
        tokens.Next();
        int wordEnd = tokens.Position;
        if (Columns != _width || !TryReadPlain(lines, line, wordEnd, row))
        {
            wordEnd = ReadCarefully(lines, line, row);
        }

        return (TextOf(Schema.Id, line, wordEnd), TextOf(Schema.Label, line, wordEnd));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryReadPlain<T>(LineReader lines, ReadOnlySpan<byte> line, int at, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < row.Length; i++)
        {
            int start = at + 1;
            if (at >= line.Length || line[at] != ' ' || (at = DecimalParser.Parse(line, start, (byte)'.', out row[i])) == start)
            {
                return false;
            }

            Merges.See(row[i], line[start..at], i, lines.LineNumber);
        }

        return !line[at..].ContainsAnyExcept((byte)' ');
    }

    private int ReadCarefully<T>(LineReader lines, ReadOnlySpan<byte> line, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Published GloVe files have words with spaces in them. One that ends in a number is a row that is too long.
        var tokens = new Tokens(line);
        int wordTokens = Tokens.Count(line) - _width;
        ReadOnlySpan<byte> last = [];
        for (int i = 0; i < wordTokens; i++)
        {
            last = tokens.Next();
        }

        if (wordTokens < 1 || (wordTokens > 1 && NumberText.TryParse(last, out double _)))
        {
            throw lines.Error($"{_width + wordTokens - 1} values follow the word, but the vectors have {_width}. "
                + $"Correct the line.");
        }

        int wordEnd = tokens.Position;
        for (int i = 0; i < _width; i++)
        {
            var token = tokens.Next();
            if (_targets[i] >= 0 && !NumberText.TryParseCell(token, out row[_targets[i]]))
            {
                throw Input.At($"line {lines.LineNumber}, column {i + 2}").Error($"{Excerpt.Quoted(token)} is not a number.");
            }
        }

        return wordEnd;
    }

    private string? TextOf(NamedColumn? column, ReadOnlySpan<byte> line, int wordEnd)
    {
        var text = line[..wordEnd].TrimStart(" \t"u8);
        var tokens = new Tokens(line[wordEnd..]);
        for (int i = 0; i < column?.Index; i++)
        {
            text = tokens.Next();
        }

        return column is null ? null : TextInput.Decode(text, Input.Notes);
    }
}
