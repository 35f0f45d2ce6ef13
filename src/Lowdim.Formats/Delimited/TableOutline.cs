namespace Lowdim.Formats;

/// <summary>The form of a table of numbers, as its first lines show it: its separator, titles, names, and what its columns hold.</summary>
internal sealed class TableOutline
{
    // Hashes and codes pass for numbers now and then, but typos never outnumber numbers this far.
    private const int TextsForEachNumber = 10;

    private readonly InputFile _input;
    private readonly ReadOptions _options;
    private readonly HeaderDetector _detector;

    public TableOutline(InputFile input, ReadRequest request)
    {
        (_input, _options) = (input, request.Options);
        var sample = new TableSample(input, _options, new(request.MissingWords));
        (WholeLength, Separator) = (sample.IsWhole ? sample.Text.Length : null, SeparatorGuess.Of(sample, input, request));
        var all = sample.Split(Separator);
        _detector = new(all, Separator, input, request);
        var header = _detector.Header;
        WidthLine = Data.Count > 0 ? (header ?? Data[0]).Place.Line : throw input.Error("there is a header, but no row of data under it.");
        NoteTitles(all.FindAll(row => row.Place.Line < WidthLine && !row.LooksLikeComment));
        if (_options.Header is null)
        {
            input.Notes.Guess(
                $"{(header is null ? "there is no header" : $"line {WidthLine} is the header")} ({Setting.Header} overrides)");
        }

        Width = FindWidth(header, _detector.NameShift);
        Names = header is null ? null : NamesIn(header, _detector.NameShift);
        if (Names is not null && _options.Header is null)
        {
            SecondHeader.Refuse(Names, Data, input);
        }

        RefuseSplitDecimals(all);
        Kinds = new(Data.FindAll(row => row.Fits(Width)), Width, TextsForEachNumber);
    }

    /// <summary>The length of the text, if it is so short that the sample held it all.</summary>
    public int? WholeLength { get; }

    public byte Separator { get; }

    /// <inheritdoc cref="HeaderDetector.Data"/>
    public List<SampleRow> Data => _detector.Data;

    public int Width { get; }

    /// <summary>The line that sets the width: the header, else the first row.</summary>
    public long WidthLine { get; }

    public string[]? Names { get; }

    public ColumnKinds Kinds { get; }

    /// <inheritdoc cref="HeaderDetector.HasTextFirst"/>
    public bool HasTextFirst => _detector.HasTextFirst;

    public FileColumns Describe()
    {
        int? index = FindIndex();
        bool isNoId = _options.IdsNameSequences && index is int found && NamesEachRow(found);
        return new(Width, Names)
        {
            Kinds = [.. Enumerable.Range(0, Width).Select(column => Kinds[column] switch
            {
                CellKind.Text => ColumnKind.Text,
                CellKind.Vector => ColumnKind.Vector,
                CellKind.Empty when Names?[column] == "" => ColumnKind.Empty,
                _ => ColumnKind.Number,
            })],
            AreText = true,
            LikelyId = isNoId ? null : index,
            Index = index is int at && (isNoId || ColumnFinder.IsNameless(Names?[at])) ? [at] : [],
            IsSureIndex = column => Data.Count > 2 && Kinds.CountsRows(column),
        };
    }

    private int? FindIndex()
    {
        // A sheet's table need not start in its first column.
        int column = 0;
        while (column < Width - 1 && Kinds[column] == CellKind.Empty && Names?[column] == "")
        {
            column++;
        }

        string? name = Names?[column];
        bool isIndex = Kinds[column] switch
        {
            CellKind.Empty or CellKind.Vector => false,
            _ when ColumnFinder.IsNameless(name) => true,
            CellKind.Text => !"label".Equals(name, StringComparison.OrdinalIgnoreCase) && Kinds.IsDistinct(column),
            _ => name is "index" or "X" or "...1" && Data.Count > 2 && Data[0].Value(column) <= 1 && Kinds.CountsRows(column),
        };
        return isIndex ? column : null;
    }

    // An index that repeats from one row to the next names groups of rows.
    private bool NamesEachRow(int column) => (ColumnFinder.IsNameless(Names?[column]) || !Kinds.IsText(column))
        && !Data.Zip(Data.Skip(1)).Any(pair => pair.First.Bytes(column).SequenceEqual(pair.Second.Bytes(column)));

    // One name over lines like 1,5 is one column with decimal commas, or a title over two columns.
    private void RefuseSplitDecimals(List<SampleRow> all)
    {
        if (Separator == ',' && Width == 2 && _options is { Separator: null, DecimalComma: null }
            && Data.TrueForAll(row => NumberText.TryParse(row.Line, out float _, (byte)','))
            && all.Exists(row => row is { Count: 1, LooksLikeComment: false } && row.Place.Line + 1 == Data[0].Place.Line))
        {
            throw _input.At($"line {Data[0].Place.Line}").Ambiguous(
                $"{Excerpt.Quoted(Data[0].Line)} may be one number or two. Give {Setting.DecimalComma.Is(true)}, or "
                + $"{Setting.Separator.Is(',')}.");
        }
    }

    private void NoteTitles(List<SampleRow> titles)
    {
        if (titles.Count == 0)
        {
            return;
        }

        long last = titles[^1].Place.Line;
        if (_options.SkipLines is not null)
        {
            throw _input.At($"line {titles[0].Place.Line}").Error(
                $"this is neither a header nor a row of the table. Give {Setting.Skip.Is(last)} to pass it.");
        }

        var doubtful = titles.Find(row => row.Numbers > 0 || _detector.IsAsWideAsHeader(row));
        Action<Phrase> tell = doubtful is null ? _input.Notes.Guess : text => _input.Notes.Warn("title-skipped", text);
        string title = Excerpt.Quoted((doubtful ?? titles[0]).Line);
        tell($"the table starts under line {last}; {title} is taken as a title ({Setting.Skip} overrides)");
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
}
