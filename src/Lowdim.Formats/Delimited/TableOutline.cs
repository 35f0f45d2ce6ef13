namespace Lowdim.Formats;

/// <summary>Tells the title lines, the header and the data of a sample apart, and finds the table's width.</summary>
internal sealed class TableOutline
{
    private readonly InputFile _input;
    private readonly ReadOptions _options;
    private readonly byte _separator;
    private readonly List<SampleRow> _all;
    private readonly List<SampleRow> _rows;

    // What the rows with numbers usually are like, known before it is clear which of them is the first of the data.
    private readonly ColumnKinds _usual;
    private readonly SampleRow _typical;
    private readonly bool _hasNumbers;

    public TableOutline(TableSample sample, byte separator, InputFile input, ReadOptions options)
    {
        (_input, _options, _separator, _all) = (input, options, separator, sample.Split(separator));
        _hasNumbers = _all.Exists(row => row.Numbers > 0 && (options.CategorySet is null || !row.LooksLikeComment || row.Count > 1));
        var numeric = _hasNumbers || options.CategorySet is null ? _all.FindAll(row => row.Numbers > 0) : _all;
        numeric = numeric.FindAll(row => !row.LooksLikeComment) is [_, ..] plain ? plain : numeric;
        int width = numeric.Count > 0 ? UsualWidth(numeric) : throw NoNumbers();
        var body = numeric.FindAll(row => row.Fits(width));
        (_usual, _typical) = (new(body.Count > 1 ? body[1..] : body, width, textsForEachNumber: 2), body[^1]);
        _rows = _all.FindAll(row => !row.LooksLikeComment || (HasTextFirst && row.Fits(width) && (row.Numbers > 0 || !_hasNumbers)));
        if (_rows.Count == 0)
        {
            throw NoNumbers();
        }

        var (header, first) = FindHeader();
        Data = first < _rows.Count ? _rows[first..] : throw input.Error("there is a header, but no row of data under it.");
        WidthLine = (header ?? Data[0]).Place.Line;
        NoteTitles(_all.FindAll(row => row.Place.Line < WidthLine && !row.LooksLikeComment));
        if (options.Header is null)
        {
            input.Notes.Guess(
                $"{(header is null ? "there is no header" : $"line {WidthLine} is the header")} (--header overrides)");
        }

        // R writes no name over its row names, and the # of a comment is no name.
        int shift = header is null ? 0 : IsMarkedBySign(header) ? -1 : LacksIndexName(header) ? 1 : 0;
        Width = FindWidth(header, shift);
        Names = header is null ? null : NamesIn(header, shift);
        if (Names is not null && options.Header is null)
        {
            SecondHeader.Refuse(Names, Data, input);
        }
    }

    /// <summary>The sample's rows of data.</summary>
    public List<SampleRow> Data { get; }

    public int Width { get; }

    /// <summary>The line that sets the width, for messages.</summary>
    public long WidthLine { get; }

    public string[]? Names { get; }

    /// <summary>Whether the first column is text, so that a whole row that starts with # is data and no comment.</summary>
    public bool HasTextFirst => _usual.IsText(0);

    // The commonest count, the later one in a tie as titles come first, without the columns that are always empty.
    private static int UsualWidth(List<SampleRow> rows)
    {
        var tally = new Dictionary<int, int>();
        int usual = rows[0].Count;
        foreach (var row in rows)
        {
            tally[row.Count] = tally.GetValueOrDefault(row.Count) + 1;
            usual = tally[row.Count] >= tally[usual] ? row.Count : usual;
        }

        int filled = 0;
        rows.ForEach(row => filled = row.Count == usual ? Math.Max(filled, row.Filled) : filled);
        return filled;
    }

    private static bool IsProse(SampleRow row) => row.Line.IndexOf(", "u8) >= 0 && row.Line.Count((byte)' ') > row.Count;

    private static bool EndsInTypo(SampleRow row) =>
        row.Bytes(row.Filled - 1) is [>= (byte)'0' and <= (byte)'9' or (byte)'-', ..] && !row.IsQuoted(row.Filled - 1);

    private static bool IsGap(SampleRow row, int column) => row.Kind(column) is CellKind.Empty or CellKind.Missing;

    private static bool AreAdjacent(SampleRow above, SampleRow below) => above.Place.Line + 1 == below.Place.Line;

    private (SampleRow? Header, int FirstData) FindHeader()
    {
        if (_options is { SkipLines: not null, Header: bool given })
        {
            return !given ? (null, 0) : CommentHeaderOf(_rows[0]) is { } first ? (first, 0) : (_rows[0], 1);
        }

        if (_options.CategorySet is not null
            && CategoryHeader.Find(_rows, _usual.Width, _hasNumbers, _input, _options) is var (top, isNames))
        {
            return isNames ? (_rows[top], top + 1) : (null, top);
        }

        int solid = Math.Max(0, _rows.FindIndex(IsSolidData));
        var shaped = _rows[..solid].FindAll(row => IsHeaderShaped(row, _rows[solid]) && !HoldsSpoiledNumbers(row));
        if (shaped.Count > 0)
        {
            int header = _rows.IndexOf(shaped.FindLast(row => row.Numbers == 0 && row.Fits(_usual.Width)) ?? shaped[^1]);
            header = HeaderAbove(header) ?? header;
            RefuseSecondHeader(header);
            return _options.Header == false ? (null, header) : (_rows[header], header + 1);
        }

        int start = _rows.FindIndex(row => row == _rows[solid] || !IsTitle(row));
        if (_options.Header != false && CommentHeaderOf(_rows[start]) is { } comment)
        {
            return (comment, start);
        }

        bool isHeader = _options.Header ?? (start == solid && NumericHeader.Is(_rows[start..], _usual, _input, _options));
        return isHeader ? (_rows[start], start + 1) : (null, start);
    }

    private bool IsSolidData(SampleRow row)
    {
        var (numbers, texts) = _usual.CountInNumberColumns(row);
        return row.Fits(_usual.Width) && numbers > 0 && numbers >= texts && 2 * numbers >= _usual.NumberColumns;
    }

    private bool IsHeaderShaped(SampleRow row, SampleRow firstSolid)
    {
        if (LacksIndexName(row))
        {
            return row.Texts > row.Numbers || (row.IsQuoted(row.Filled - 1) && !firstSolid.IsQuoted(row.Filled));
        }

        if (row.Fits(_usual.Width))
        {
            // A lone 1.5x is a typo, and a lone cell above several columns is a title.
            var (numbers, texts) = _usual.CountInNumberColumns(row);
            return texts > numbers && (2 * texts > _usual.NumberColumns || row.Filled > 1) && !(texts == 1 && EndsInTypo(row));
        }

        // Names that do not match the rows are still a header. Reading then fails, as it should.
        return _separator != ' ' && row.Numbers == 0 && row.Texts > 1 && !IsProse(row) && AreAdjacent(row, firstSolid);
    }

    // Cells like $5.00 are names only above plain numbers, and with no gap beside them.
    private bool HoldsSpoiledNumbers(SampleRow row)
    {
        int[] texts = Array.FindAll(NumberColumns(), row.IsText);
        return row.Fits(_usual.Width) && Array.TrueForAll(texts, column => row.Kind(column) == CellKind.Garbled)
            && (Array.Exists(texts, column => _typical.Kind(column) == CellKind.Garbled)
                || Array.Exists(NumberColumns(), column => column > 0 && IsGap(row, column)));
    }

    // Under a full row of names, a row without numbers is data if it has gaps, or if there are several: units take one row.
    private int? HeaderAbove(int candidate)
    {
        int[] columns = NumberColumns();
        int top = candidate;
        while (top > 0 && AreAdjacent(_rows[top - 1], _rows[top]) && _rows[top - 1].Fits(_usual.Width) && _rows[top].Fits(_usual.Width))
        {
            top--;
        }

        int header = _rows.FindIndex(top, candidate - top, row => IsAsWideAsHeader(row) && !IsProse(row)
            && Array.TrueForAll(columns, column => row.Kind(column) == CellKind.Text || (column == 0 && IsGap(row, 0))));
        bool HasGap(SampleRow row) => Array.Exists(columns, column => IsGap(row, column) && !IsGap(_rows[header], column));
        return header >= 0 && _separator != ' ' && (candidate - header > 1 || HasGap(_rows[candidate])) ? header : null;
    }

    private int[] NumberColumns() => [.. Enumerable.Range(0, _usual.Width).Where(_usual.IsNumbers)];

    private bool LacksIndexName(SampleRow row) =>
        row.Filled == _usual.Width - 1 && row.Count < _typical.Count && row.Kind(0) != CellKind.Empty
        && (HasTextFirst || (_typical.IsQuoted(0) && !_typical.IsQuoted(1)) || (row.Filled > 1 && _usual.CountsRows(0)));

    // A name followed by nothing but gaps is a row, wherever names come first.
    private bool IsTitle(SampleRow row) => row.Texts > 0 && (row.Numbers == 0
        ? !(row.Fits(_usual.Width) && (HasTextFirst || row.Filled > row.Texts || EndsInTypo(row)))
        : row.IsText(0) && !HasTextFirst && row.Texts >= row.Numbers && !row.Fits(_usual.Width));

    private void RefuseSecondHeader(int header)
    {
        if (header > 0 && _rows[header - 1] is var above && _options.SkipLines is null && _separator != ' '
            && AreAdjacent(above, _rows[header]) && IsAsWideAsHeader(above) && !IsProse(above))
        {
            throw _input.Error(
                $"line {above.Place.Line + 1}",
                "this line and the one above both hold text where numbers belong. Remove one, or give "
                + $"--skip {above.Place.Line} to take this one as the header.");
        }
    }

    private bool IsAsWideAsHeader(SampleRow row) => row.Fits(_usual.Width) && row.Texts >= Math.Max(2, _usual.Width - 1);

    private bool IsMarkedBySign(SampleRow row) => _separator == ' ' && row.Bytes(0) is [(byte)'#'];

    // NumPy writes its header as a comment. Among spaces any remark could pass for one, so there it takes --header yes.
    private SampleRow? CommentHeaderOf(SampleRow firstData) =>
        _all.FindLast(row => row.Place.Line < firstData.Place.Line) is { LooksLikeComment: true, Numbers: 0 } row
        && row.Filled - (IsMarkedBySign(row) ? 1 : 0) == _usual.Width && firstData.Numbers > 0
        && (_options.Header == true || (_separator != ' ' && _usual.Width > 1 && !IsProse(row)))
            ? row
            : null;

    private void NoteTitles(List<SampleRow> titles)
    {
        if (titles.Count == 0)
        {
            return;
        }

        long last = titles[^1].Place.Line;
        if (_options.SkipLines is not null)
        {
            throw _input.Error(
                $"line {titles[0].Place.Line}",
                $"this is neither a header nor a row of the table. Give --skip {last} to pass it.");
        }

        var doubtful = titles.Find(row => row.Numbers > 0 || IsAsWideAsHeader(row));
        Action<string> tell = doubtful is null ? _input.Notes.Guess : _input.Notes.Warn;
        string title = Excerpt.Quoted((doubtful ?? titles[0]).Line);
        tell($"the table starts under line {last}; {title} is taken as a title (--skip overrides)");
    }

    private int FindWidth(SampleRow? header, int shift)
    {
        int width = (header ?? Data[0]).Count + shift;
        int filled = (header?.Filled ?? 0) + shift;
        Data.ForEach(row => filled = Math.Max(filled, row.Filled));
        if (header is null && filled < width)
        {
            _input.Notes.Guess("the empty cells that end every row are not data");
        }

        return Math.Min(width, filled);
    }

    private string[] NamesIn(SampleRow header, int shift)
    {
        string[] names = new string[Width];
        for (int column = 0; column < Width; column++)
        {
            names[column] = column < shift ? "" : header.Text(column - shift).Trim();
        }

        names[0] = header.LooksLikeComment ? names[0].TrimStart('#').TrimStart() : names[0];
        return names;
    }

    private LowdimException NoNumbers()
    {
        var rows = _all.FindAll(row => !row.LooksLikeComment);
        if (rows.Count == 0)
        {
            return _input.Error("there is no row of data.");
        }

        var shown = rows[Math.Min(1, rows.Count - 1)];
        return _input.Error($"line {shown.Place.Line}", Excerpt.Quoted(shown.Line) + (rows.Count == 1
            ? " holds no number, and no row of data follows it."
            : " and the lines around it hold no numbers. If they do, give --separator or --format; for text, --categories or --text."));
    }
}
