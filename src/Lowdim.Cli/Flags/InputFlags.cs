using System.CommandLine;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>The flags that say how to read a data file.</summary>
/// <param name="prefix">Starts each name. A command with two inputs makes a second set, as with "--reduced-".</param>
internal sealed class InputFlags(string prefix = "--")
{
    // Spelled out, as listing the formats would slow the help. A test compares the two.
    private const string FormatNames = "lowdim, xlsx, npy, npz, idx, parquet, arrow, hdf5, plink, fvecs, bvecs, ivecs, safetensors, "
        + "fbin, f16bin, u8bin, i8bin, ibin, mtx, vcf, eigenstrat, jsonl, arff, svmlight, word2vec, glove, csv, tsv, table, lines, files";

    private readonly TextFlag _format = new(
        prefix + "format",
        "NAME",
        $"The input's format: {FormatNames}. The last two read documents. Default: by extension, else by content.")
    { Choices = () => FormatNames.Split(", ") };
    private readonly TextFlag _label = new(
        prefix + "label", "COLUMN", "The column of labels: a name, a number from 1, first, last or none.");
    private readonly TextFlag _id = new(prefix + "id", "COLUMN", "The column of row names, given in the same way.");
    private readonly ListFlag _drop = new(prefix + "drop", "COLUMNS", "Columns to leave out, such as age,3,10-12.");
    private readonly ListFlag _categories = new(
        prefix + "categories", "COLUMNS", "Columns, such as plan,city, to read as one 0/1 column for each of their values.");
    private readonly Option<bool> _transpose = new(prefix + "transpose") { Description = "The file has one sample a column." };
    private readonly ListFlag _missingValue = new(prefix + "missing-value", "MARKS", "Numbers or words that mean 'missing'.");
    private readonly TextFlag _encoding = new(prefix + "encoding", "NAME", "The text's code page, such as windows-1250.");
    private readonly TextFlag _separator = new(
        prefix + "separator", "CHAR", "What parts a table's cells: a character, or tab, space, comma or semicolon.");
    private readonly ChoiceFlag _decimal = new(prefix + "decimal", "A table's decimal mark.", ["point", "comma"]);
    private readonly ChoiceFlag _header = new(prefix + "header", "Whether a table starts with column names.", ["yes", "no"]);
    private readonly CountFlag _skip = new(prefix + "skip", "Lines above a table to pass over.", 0, int.MaxValue);
    private readonly TextFlag _sheet = new(prefix + "sheet", "SHEET", "The sheet of a workbook: a name or a number from 1.");
    private readonly TextFlag _array = new(prefix + "array", "NAME", "Which array, tensor, column or JSON path of vectors to read.");
    private readonly CountFlag _indexBase = new(prefix + "index-base", "The index of an svmlight file's first column.", 0, 1);
    private readonly CountFlag _width = new(prefix + "width", "The number of columns of an svmlight file.", 1, int.MaxValue);

    // A second input holds results, which are never text, categories or missing.
    private readonly TextFlags? _text = prefix == "--" ? new() : null;

    public Option[] All => [.. ForNumbers, .. _text?.All ?? []];

    private Option[] ForNumbers =>
    [
        _format, _label, _id, _drop, .. _text is null ? Array.Empty<Option>() : [_categories], _transpose,
        .. _text is null ? Array.Empty<Option>() : [_missingValue], _encoding, _separator,
        _decimal, _header, _skip, _sheet, _array, _indexBase, _width,
    ];

    public void AddTo(Subcommand command)
    {
        command.AddUnder(_text is null ? "Reading the reduced file" : "Reading the input", ForNumbers);
        command.AddUnder("Reading documents", _text?.All ?? []);
    }

    /// <summary>Opens the files, read like the one that <paramref name="fitted"/> came from if that is given.</summary>
    public DataFile Open(Invocation invocation, IReadOnlyList<string> paths, Preparation? fitted = null, bool sequences = false) =>
        Open(invocation, paths,
            (fitted is null ? Read(invocation) : Read(invocation).Like(fitted)) with { BlankLinesPartSequences = sequences });

    /// <summary>Opens the files as text whatever they look like, for an index that has its own <paramref name="terms"/>.</summary>
    public DataFile OpenText(Invocation invocation, IReadOnlyList<string> paths, TextOptions terms) =>
        Read(invocation) is var options && options.Text?.AgreesWith(terms) != false
            ? Open(invocation, paths, options with { Text = terms })
            : throw new LowdimException("The index cuts text into terms in its own way, which cannot be changed.");

    /// <summary>The numbers among the marks of <c>--missing-value</c>.</summary>
    public double[] MissingNumbers(Invocation invocation) => _missingValue.Read(invocation) is [_, ..] marks
        ? [.. marks.Select(NumberSpelling.ValueOf).OfType<double>()]
        : [];

    private static DataFile Open(Invocation invocation, IReadOnlyList<string> paths, ReadOptions options)
    {
        foreach (string path in paths)
        {
            invocation.Paths.AddInput(path);
        }

        var file = paths is ["-"]
            ? DataFile.Open(invocation.TakeInput(), "standard input", options)
            : DataFile.Open(paths, options);
        invocation.ReadsPipe |= paths is ["-"] || !file.CanReadAgain;
        return file;
    }

    private ReadOptions Read(Invocation invocation) => new()
    {
        Format = invocation.Get(_format),
        Label = invocation.Get(_label),
        Id = invocation.Get(_id),
        Drop = _drop.Read(invocation),
        Categories = _categories.Read(invocation),
        Transpose = invocation.Get(_transpose),
        MissingWords = Array.FindAll(_missingValue.Read(invocation), mark => NumberSpelling.ValueOf(mark) is null),
        MissingValues = MissingNumbers(invocation),
        Encoding = invocation.Get(_encoding),
        Separator = invocation.Get(_separator) switch
        {
            null => null,
            "tab" or @"\t" => '\t',
            "space" => ' ',
            "comma" => ',',
            "semicolon" => ';',
            [char separator] => separator,
            var other =>
                throw new LowdimException($"{_separator.Name} takes one character, or tab, space, comma or semicolon, not '{other}'."),
        },
        DecimalComma = _decimal.Read(invocation) is int mark ? mark == 1 : null,
        Header = _header.Read(invocation) is int answer ? answer == 0 : null,
        SkipLines = (int?)_skip.Read(invocation),
        Sheet = invocation.Get(_sheet),
        ArrayName = invocation.Get(_array),
        IndexBase = (int?)_indexBase.Read(invocation),
        Width = (int?)_width.Read(invocation),
        Text = _text?.Terms(invocation),
        TextFields = _text?.Fields(invocation) ?? [],
    };
}
