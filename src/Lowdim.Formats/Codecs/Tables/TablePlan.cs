namespace Lowdim.Formats;

/// <summary>All that parsing needs to know of a table, settled from its outline and its schema.</summary>
internal sealed class TablePlan
{
    // What Targets holds for a column that is not a number of the row.
    public const int NoNumber = -1;
    public const int Vector = -2;
    public const int Category = -3;

    private const int RowsThatShowACounter = 10;

    public TablePlan(TableOutline outline, Schema schema, Dictionary<int, CategoryCodes> categories, InputFile input, ReadRequest request)
    {
        (Input, Numbers, Categories, Separator) = (input, new(request.MissingWords), categories, outline.Separator);
        (Start, WidthLine, HasTextFirst) = (outline.Data[0].Place, outline.WidthLine, outline.HasTextFirst);
        (WholeLength, RowBytes) = (outline.WholeLength, outline.Data[0].Line.Length);
        (IdColumn, LabelColumn) = (schema.Id?.Index ?? -1, schema.Label?.Index ?? -1);
        Targets = new int[outline.Width];
        for (int column = 0; column < Targets.Length; column++)
        {
            Targets[column] = column == schema.Vector ? Vector : categories.ContainsKey(column) ? Category : schema.FeatureOf(column);
        }

        schema = schema.Vector is int vector ? schema with { Columns = VectorLength(outline.Data, vector, schema) } : schema;
        int[] numbers = Array.FindAll(schema.FeatureColumns(), column => Targets[column] != Category);
        (Point, IsPointKnown) = DecimalGuess.Of(outline.Data, numbers, Separator, input, request.Options);
        Labels = LabelColumn < 0 ? null : new(outline.Data, LabelColumn, Separator, IsPointKnown ? Point : null, input, request);
        (Schema, Columns) = (schema.With(Convention.Labels, Labels?.Verdict), schema.Columns);
        if (Point == ',' || Labels?.UsesDecimalCommas == true)
        {
            TellOfDecimalComma(request);
        }

        if (outline.Data.Count >= RowsThatShowACounter && Array.FindAll(numbers, outline.Kinds.CountsRows) is [int counter])
        {
            input.Notes.Warn(
                "row-counter",
                $"{schema.Describe(counter)} counts up like a row number, yet is read as data; if it is one, "
                + $"give {Setting.Id.Is($"{counter + 1}")}");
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

    public Schema Schema { get; }

    public Dictionary<int, CategoryCodes> Categories { get; }

    /// <summary>For each cell of a record, its place among the numbers, or one of the constants.</summary>
    public int[] Targets { get; }

    public int IdColumn { get; }

    public int LabelColumn { get; }

    /// <summary>How labels become plain numbers, if there are any.</summary>
    public LabelSpelling? Labels { get; }

    /// <summary>The numbers in a row.</summary>
    public int Columns { get; }

    private int VectorLength(List<SampleRow> rows, int column, Schema schema)
    {
        CellNumbers.TryOpenVector(rows.Find(row => row.Kind(column) == CellKind.Vector)!.Bytes(column), out var items);
        int length = 0;
        for (; !items.IsEmpty; length++)
        {
            CellNumbers.TakeItem(ref items);
        }

        Input.Notes.Guess($"{schema.Describe(column)} holds vectors of {length} numbers");
        return length <= Limits.DenseColumns
            ? length : throw Input.PastLimit($"its vectors pass the limit of {Limits.DenseColumns} numbers.");
    }

    private void TellOfDecimalComma(ReadRequest request)
    {
        if (request.Options.DecimalComma is null)
        {
            Input.Notes.Guess($"the decimal mark is a comma ({Setting.DecimalComma} overrides)");
        }

        if (request is { Model: null, Options.MissingValues: [var whole, > 0 and var fraction] }
            && double.IsInteger(whole) && double.IsInteger(fraction))
        {
            Input.Notes.Warn(
                "two-missing-marks",
                $"{Setting.MissingValues} names two numbers, {whole} and {fraction}. For one with decimals, write {whole}.{fraction}");
        }
    }
}
