namespace Lowdim.Formats;

/// <summary>All that parsing needs to know of a table, settled from its first lines and the user's options.</summary>
internal sealed class TablePlan
{
    // What Targets holds for a column that is not a number of the row.
    public const int NoNumber = -1;
    public const int Vector = -2;
    public const int Category = -3;

    // Hashes and codes pass for numbers now and then, but typos never outnumber numbers this far.
    private const int TextsForEachNumber = 10;
    private const int RowsThatShowACounter = 10;

    /// <summary>Adds to <paramref name="facts"/> the choices that a later file must share.</summary>
    public TablePlan(InputFile input, ReadOptions options, Dictionary<string, string> facts)
    {
        (Input, Numbers) = (input, CellNumbers.For(options, facts));
        var sample = new TableSample(input, options, Numbers);
        WholeLength = sample.IsWhole ? sample.Text.Length : null;
        Separator = SeparatorGuess.Of(sample, input, options);
        var outline = new TableOutline(sample, Separator, input, options);
        (Start, WidthLine, HasTextFirst) = (outline.Data[0].Place, outline.WidthLine, outline.HasTextFirst);
        RowBytes = outline.Data[0].Line.Length;
        RefuseSplitDecimals(sample, outline, options);

        var kinds = new ColumnKinds(outline.Data.FindAll(row => row.Fits(outline.Width)), outline.Width, TextsForEachNumber);
        VectorColumn = TableVectors.Find(kinds, outline.Names, input, options, facts);
        bool hasVector = VectorColumn is not null;
        int? index = FindIndex(outline, kinds);
        bool isNoId = options.IdsNameSequences && index is int found && NamesEachRow(found, outline, kinds);
        Selection = new(
            input,
            VectorColumn is int chosen ? TableVectors.OptionsFor(chosen, options) : options,
            outline.Width,
            outline.Names,
            column => WhyNotNumbers(kinds[column], outline.Names?[column], hasVector, column == VectorColumn),
            likelyId: isNoId ? null : index,
            rowIndex: index is int at && (isNoId || ColumnFinder.IsNameless(outline.Names?[at])) ? at : null,
            isIndex: column => outline.Data.Count > 2 && kinds.CountsRows(column),
            barToCategories: hasVector ? "a column of vectors" : null);

        int[] numberColumns = Selection.NumberColumns();
        Targets = new int[outline.Width];
        Array.Fill(Targets, NoNumber);
        for (int i = 0; i < numberColumns.Length; i++)
        {
            Targets[numberColumns[i]] = hasVector ? Vector : Selection.CodesOf(numberColumns[i]) is null ? i : Category;
        }

        (IdColumn, LabelColumn) = (Selection.Id?.Index ?? -1, Selection.Label?.Index ?? -1);
        Columns = VectorColumn is int vector ? TableVectors.Length(outline.Data, vector, Selection, input) : numberColumns.Length;
        numberColumns = Array.FindAll(numberColumns, column => Targets[column] != Category);
        (Point, IsPointKnown) = DecimalGuess.Of(outline.Data, numberColumns, Separator, input, options);
        Labels = LabelSpelling.For(this, outline.Data, options, facts);
        if ((Labels?.Point ?? Point) == ',')
        {
            TellOfDecimalComma(options);
        }

        if (outline.Data.Count >= RowsThatShowACounter && Array.FindAll(numberColumns, kinds.CountsRows) is [int counter])
        {
            input.Notes.Warn(
                $"{Selection.Describe(counter)} counts up like a row number, yet is read as data; if it is one, "
                + $"give --id {counter + 1}");
        }
    }

    public InputFile Input { get; }

    public CellNumbers Numbers { get; }

    /// <summary>The length of the text, if it is so short that the sample held it all.</summary>
    public int? WholeLength { get; }

    /// <summary>The length of the first row.</summary>
    public int RowBytes { get; }

    public byte Separator { get; }

    /// <summary>The decimal mark.</summary>
    public byte Point { get; }

    public bool IsPointKnown { get; }

    /// <summary>Where the first row of data is.</summary>
    public TextPlace Start { get; }

    /// <summary>The line that set the width: the header, else the first row.</summary>
    public long WidthLine { get; }

    /// <summary>Whether the first column is text, so that a whole row that starts with # is data.</summary>
    public bool HasTextFirst { get; }

    public ColumnSelection Selection { get; }

    /// <summary>For each cell of a record, its place among the numbers, or one of the constants.</summary>
    public int[] Targets { get; }

    public int IdColumn { get; }

    public int LabelColumn { get; }

    /// <summary>How labels become plain numbers, or null if they stay as they are written.</summary>
    public LabelSpelling? Labels { get; }

    /// <summary>The column whose cells each hold a whole row, if there is one.</summary>
    public int? VectorColumn { get; }

    /// <summary>The numbers in a row.</summary>
    public int Columns { get; }

    private static string? WhyNotNumbers(CellKind kind, string? name, bool hasVector, bool isRead) => kind switch
    {
        CellKind.Text => ColumnSelection.HoldsText,
        CellKind.Vector => isRead ? null : hasVector ? "holds other vectors" : "holds vectors",
        CellKind.Empty when name == "" => "is empty",
        _ when hasVector => "stands beside a column of vectors",
        _ when name?.StartsWith("Unnamed: 0", StringComparison.Ordinal) == true => "is an index that pandas wrote",
        _ => null,
    };

    private static int? FindIndex(TableOutline outline, ColumnKinds kinds)
    {
        // A sheet's table need not start in its first column.
        int column = 0;
        while (column < kinds.Width - 1 && kinds[column] == CellKind.Empty && outline.Names?[column] == "")
        {
            column++;
        }

        string? name = outline.Names?[column];
        bool isIndex = kinds[column] switch
        {
            CellKind.Empty or CellKind.Vector => false,
            _ when ColumnFinder.IsNameless(name) => true,
            CellKind.Text => !"label".Equals(name, StringComparison.OrdinalIgnoreCase) && kinds.IsDistinct(column),
            _ => name is "index" or "X" or "...1" && outline.Data.Count > 2 && outline.Data[0].Value(column) <= 1
                && kinds.CountsRows(column),
        };
        return isIndex ? column : null;
    }

    // An index that repeats from one row to the next names groups of rows.
    private static bool NamesEachRow(int column, TableOutline outline, ColumnKinds kinds) =>
        (ColumnFinder.IsNameless(outline.Names?[column]) || !kinds.IsText(column))
        && !outline.Data.Zip(outline.Data.Skip(1)).Any(pair => pair.First.Bytes(column).SequenceEqual(pair.Second.Bytes(column)));

    private void TellOfDecimalComma(ReadOptions options)
    {
        if (options.DecimalComma is null)
        {
            Input.Notes.Guess("the decimal mark is a comma (--decimal overrides)");
        }

        if (options is { SavedLayout: null, MissingNumbers: [var whole, > 0 and var fraction] }
            && double.IsInteger(whole) && double.IsInteger(fraction))
        {
            Input.Notes.Warn(FormattableString.Invariant(
                $"--missing-value names two numbers, {whole} and {fraction}. For one with decimals, write {whole}.{fraction}"));
        }
    }

    // One name over lines like 1,5 is one column with decimal commas, or a title over two columns.
    private void RefuseSplitDecimals(TableSample sample, TableOutline outline, ReadOptions options)
    {
        if (Separator == ',' && outline.Width == 2 && options is { Separator: null, DecimalComma: null }
            && outline.Data.TrueForAll(row => NumberText.TryParse(row.Line, out float _, (byte)','))
            && sample.Split(Separator, mostCells: 2).Exists(
                row => row is { Count: 1, LooksLikeComment: false } && row.Place.Line + 1 == Start.Line))
        {
            throw Input.Error(
                $"line {Start.Line}",
                $"{Excerpt.Quoted(outline.Data[0].Line)} may be one number or two. Give --decimal comma, or --separator comma.");
        }
    }
}
