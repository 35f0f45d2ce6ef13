namespace Lowdim.Formats;

/// <summary>
/// Finds the header of any text table, and the row at which its data starts. What the user says counts first, then a name that the
/// user asked for, then text above numbers, then short words above long text.
/// </summary>
internal sealed class HeaderDetector
{
    private const int RowsSearched = 20;
    private const int LongestName = 40;

    private readonly InputFile _input;
    private readonly ReadRequest _request;
    private readonly ReadOptions _options;
    private readonly byte _separator;
    private readonly List<SampleRow> _all;
    private readonly List<SampleRow> _rows;
    private readonly IReadOnlyList<string>? _documentColumns;

    // What the rows with numbers usually are like, known before it is clear which of them is the first of the data.
    private readonly ColumnKinds _usual;
    private readonly SampleRow _typical;
    private readonly bool _hasNumbers;

    /// <summary>For a table that is read as documents, <paramref name="documentColumns"/> are the columns that are asked for.</summary>
    public HeaderDetector(
        List<SampleRow> all, byte separator, InputFile input, ReadRequest request, IReadOnlyList<string>? documentColumns = null)
    {
        (_input, _request, _options, _separator, _all, _documentColumns) =
            (input, request, request.Options, separator, all, documentColumns);
        bool needsNumbers = request.Categories is null && documentColumns is null;
        _hasNumbers =
            documentColumns is null && all.Exists(row => row.Numbers > 0 && (needsNumbers || !row.LooksLikeComment || row.Count > 1));
        var numeric = _hasNumbers || needsNumbers ? all.FindAll(row => row.Numbers > 0) : all;
        numeric = numeric.FindAll(row => !row.LooksLikeComment) is [_, ..] plain ? plain : numeric;
        int width = numeric.Count > 0 ? UsualWidth(numeric) : throw NoNumbers();
        var body = numeric.FindAll(row => row.Fits(width));
        (_usual, _typical) = (new(body.Count > 1 ? body[1..] : body, width, textsForEachNumber: 2), body[^1]);
        _rows = all.FindAll(row => !row.LooksLikeComment || (HasTextFirst && row.Fits(width) && (row.Numbers > 0 || !_hasNumbers)));
        (Header, int first) = _rows.Count > 0 ? Find() : throw NoNumbers();
        Data = _rows[first..];
    }

    public SampleRow? Header { get; }

    /// <summary>The sample's rows of data.</summary>
    public List<SampleRow> Data { get; }

    /// <summary>Whether the first column is text, so that a whole row that starts with # is data and no comment.</summary>
    public bool HasTextFirst => _usual.IsText(0);

    /// <summary>How many columns to the right of its cell each name belongs. R writes none over its row names, and # is none.</summary>
    public int NameShift => Header is null ? 0 : IsMarkedBySign(Header) ? -1 : LacksIndexName(Header) ? 1 : 0;

    /// <summary>The first row that is about as wide as the table and has one of the names that were asked for.</summary>
    public static int? RowNaming(List<SampleRow> rows, int width, IEnumerable<string> asked)
    {
        string[] names = [.. asked.Where(IsName)];
        bool Names(SampleRow row) => row.Filled >= Math.Min(width, Math.Max(2, width - 1)) && Enumerable.Range(0, row.Filled).Any(
            column => row.IsText(column) && names.Contains(row.Text(column).Trim(), StringComparer.OrdinalIgnoreCase));
        return names.Length > 0 && rows.FindIndex(0, Math.Min(rows.Count, RowsSearched), Names) is >= 0 and int named ? named : null;
    }

    public bool IsAsWideAsHeader(SampleRow row) => row.Fits(_usual.Width) && row.Texts >= Math.Max(2, _usual.Width - 1);

    private static bool IsName(string column) =>
        column is not ("" or SchemaResolver.None) && !column.Split('-').All(ColumnFinder.IsPosition);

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

    private (SampleRow? Header, int FirstData) Find()
    {
        if (_options is { SkipLines: not null, Header: bool given } && _documentColumns is null)
        {
            return !given ? (null, 0) : CommentHeaderOf(_rows[0]) is { } first ? (first, 0) : (_rows[0], 1);
        }

        if (_documentColumns is null && _request.Categories is null)
        {
            return FindAboveNumbers();
        }

        var saved = _request.Categories?.Saved ?? [];
        string[] asked = [.. _documentColumns ?? _options.Categories, .. saved.Select(one => one.Column.Name ?? "")];
        int top = _documentColumns is null ? Math.Max(0, _rows.FindIndex(row => row.Fits(_usual.Width))) : 0;
        int? header = _options.Header == false ? null : RowNaming(_rows, _usual.Width, asked);
        if (header is null && _options.Header != false)
        {
            if (_hasNumbers)
            {
                return FindAboveNumbers();
            }

            header = _documentColumns is null ? FindAboveCategories(top, saved, asked) : _options.Header ?? IsAboveDocuments() ? 0 : null;
        }

        return header is int at ? (_rows[at], at + 1) : (null, top);
    }

    // Names are short and not numbers. A row of documents is longer than they are, or has numbers under one of them.
    private bool IsAboveDocuments()
    {
        static int Longest(SampleRow row) => Enumerable.Range(0, row.Count).Max(column => row.Text(column).Length);
        var cells = Enumerable.Range(0, _rows[0].Count).Select(_rows[0].Text);
        return _rows.Count > 1
            && cells.All(cell => cell.Length <= LongestName && cell.Count(' ') < 2 && cell is not [>= '0' and <= '9', ..])
            && (_rows.Skip(1).Average(Longest) > 2 * Longest(_rows[0]) || _usual.CountInNumberColumns(_rows[0]) is (0, > 0));
    }

    private int? FindAboveCategories(int top, CategoryColumn[] saved, string[] asked)
    {
        // A name that no row has is best reported with the names that the first row does have.
        if (_options.Header == true || (saved.Length == 0 && asked.Any(IsName)))
        {
            return Math.Max(top, _rows.FindIndex(row => row.Fits(_usual.Width) && row.Filled >= Math.Min(2, _usual.Width)));
        }

        bool IsKnown(CategoryColumn one) => one.Values.Contains(CategoryText.ValueOf(_rows[top].Text(one.Column.Index)));
        return saved.Length > 0 && Array.TrueForAll(saved, IsKnown) ? null : throw _input.At($"line {_rows[top].Place.Line}").Ambiguous(
            $"no numbers show whether this is a header. Give {Setting.Header.Is(true)} or {Setting.Header.Is(false)}.");
    }

    private (SampleRow? Header, int FirstData) FindAboveNumbers()
    {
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

        bool isHeader = _options.Header ?? (start == solid && NumericHeader.Is(_rows[start..], _usual, _input, _request));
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
            throw _input.At($"line {above.Place.Line + 1}").Ambiguous(
                $"this line and the one above both hold text where numbers belong. Remove one, or give "
                + $"{Setting.Skip.Is(above.Place.Line)} to take this one as the header.");
        }
    }

    private bool IsMarkedBySign(SampleRow row) => _separator == ' ' && row.Bytes(0) is [(byte)'#'];

    // NumPy writes its header as a comment. Among spaces any remark could pass for one, so there it takes --header yes.
    private SampleRow? CommentHeaderOf(SampleRow firstData) =>
        _all.FindLast(row => row.Place.Line < firstData.Place.Line) is { LooksLikeComment: true, Numbers: 0 } row
        && row.Filled - (IsMarkedBySign(row) ? 1 : 0) == _usual.Width && firstData.Numbers > 0
        && (_options.Header == true || (_separator != ' ' && _usual.Width > 1 && !IsProse(row)))
            ? row
            : null;

    private LowdimException NoNumbers()
    {
        var rows = _all.FindAll(row => !row.LooksLikeComment);
        if (rows.Count == 0)
        {
            return _input.Error("there is no row of data.");
        }

        var shown = rows[Math.Min(1, rows.Count - 1)];
        return _input.At($"line {shown.Place.Line}").Error(Excerpt.Quoted(shown.Line) + (rows.Count == 1
            ? " holds no number, and no row of data follows it."
            : Phrase.Of($" and the lines around it hold no numbers. If they do, give {Setting.Separator} or {Setting.Format}; "
                + $"for text, {Setting.Categories} or {Setting.Text}.")));
    }
}
