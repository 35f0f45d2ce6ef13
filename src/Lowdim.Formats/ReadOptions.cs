namespace Lowdim.Formats;

/// <summary>
/// How to read a data file. What is left null is found from the file. A column is given as its name, its 1-based number,
/// <c>first</c> or <c>last</c>.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>The format's name, such as <c>csv</c>. By default the extension decides, else the content.</summary>
    public string? Format { get; init; }

    /// <summary>The column of labels, or <c>none</c>. By default a column named "label" is taken.</summary>
    public string? Label { get; init; }

    /// <summary>The column of row names, or <c>none</c>. By default a column named "id" or a table's index is taken.</summary>
    public string? Id { get; init; }

    /// <summary>Columns to leave out. An item may also be a range of numbers, such as <c>3-7</c>.</summary>
    public IReadOnlyList<string> Drop { get; init; } = [];

    /// <summary>
    /// Columns, given as for <see cref="Drop"/>, that each become one 0/1 column for each value, named like <c>plan=gold</c>. Opening
    /// the file then takes a pass over it. A model keeps the columns and their values: see <see cref="Like"/>.
    /// </summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>Whether the file holds one sample a column.</summary>
    public bool Transpose { get; init; }

    /// <summary>The encoding of a text file, such as <c>windows-1250</c>. A byte-order mark overrides it.</summary>
    public string? Encoding { get; init; }

    /// <summary>Which array to read: of a .npz, HDF5 or safetensors file, or the column or JSON path that holds vectors.</summary>
    public string? ArrayName { get; init; }

    /// <summary>The index of the first column in an svmlight file: 0 or 1. By default 0 if that index appears, else 1.</summary>
    public int? IndexBase { get; init; }

    /// <summary>The number of columns of an svmlight file. By default the largest index decides.</summary>
    public int? Width { get; init; }

    /// <summary>The character between a table's cells. A space stands for any run of spaces and tabs.</summary>
    public char? Separator { get; init; }

    /// <summary>Whether a table writes one and a half as <c>1,5</c>.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>Whether a table's first row holds the names of its columns.</summary>
    public bool? Header { get; init; }

    /// <summary>How many lines stand above a table and its header.</summary>
    public int? SkipLines { get; init; }

    /// <summary>Words that mark a missing value in a table, besides the usual ones such as <c>NA</c> and <c>?</c>.</summary>
    public IReadOnlyList<string> MissingWords { get; init; } = [];

    /// <summary>Numbers that mark a missing value in a column of <see cref="Categories"/>. A preparation finds all others.</summary>
    public IReadOnlyList<double> MissingValues { get; init; } = [];

    /// <summary>The sheet of a workbook, as its name or its 1-based number.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// Whether a table without ids holds sequences with blank lines between them. The id of a row is then that of its sequence.
    /// </summary>
    public bool BlankLinesPartSequences { get; init; }

    /// <summary>
    /// How to cut documents into terms. If it is set, the input is read as text whatever it looks like. The formats <c>lines</c> and
    /// <c>files</c> say what a document is.
    /// </summary>
    public TextOptions? Text { get; init; }

    /// <summary>The columns of a table, Parquet or Arrow, or the fields of JSON, that together hold each document.</summary>
    public IReadOnlyList<string> TextFields { get; init; } = [];

    /// <summary>Whether the id column names sequences. In a file that is to be turned, it names the features.</summary>
    internal bool IdsNameSequences => BlankLinesPartSequences && !Transpose;

    /// <summary>The schema of the file that a model was fitted on, as <see cref="Like"/> sets it.</summary>
    internal Schema? Model { get; private init; }

    /// <summary>
    /// These options, with what they leave open taken from the file that <paramref name="fitted"/> came from: its id, label
    /// and dropped columns, its categories, and such facts as an index base.
    /// </summary>
    public ReadOptions Like(Preparation fitted) =>
        WithModel(fitted.Schema.IsFromFile ? fitted.Schema : null) with { MissingValues = [.. MissingValues, .. fitted.MissingValues] };

    internal ReadOptions WithModel(Schema? model) => this with { Model = model };
}
