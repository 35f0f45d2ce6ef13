namespace Lowdim.Formats;

/// <summary>Decides whether an input is text, and what a document of it is: a file, a line, or some fields of a record.</summary>
internal static class DocumentChoice
{
    public const string Files = "files";
    public const string Lines = "lines";

    /// <summary>The documents, if each file is one: those of a folder, several files, or one in a markup format.</summary>
    public static FileDocuments? ForWholeFiles(IReadOnlyList<string> paths, ReadOptions options, ReadNotes notes)
    {
        if (Files.Equals(options.Format, StringComparison.OrdinalIgnoreCase))
        {
            return !paths.Contains("-") && options.TextFields.Count == 0
                ? new(paths, options, notes)
                : throw new LowdimException(
                    $"{Setting.Format.Is("files")} takes whole files and folders, so it goes neither with a pipe nor with {Setting.Text}.");
        }

        if (options.Format is not null || options.TextFields.Count > 0 || paths.Contains("-") || !AreWhole(paths, options))
        {
            return null;
        }

        notes.Guess($"each file is a document ({Setting.Format} overrides)");
        return new(paths, options, notes);
    }

    /// <summary>The reader of documents that are lines or fields, or null if the inputs hold numbers.</summary>
    public static DocumentReader? ForRecords(List<InputFile> inputs, ReadRequest request, ReadNotes notes)
    {
        var options = request.Options;
        bool asLines = Lines.Equals(options.Format, StringComparison.OrdinalIgnoreCase);
        var first = inputs[0];
        bool isUnnamed = options.Format is null && FormatRegistry.ByExtension(first.Name) is null;
        if (!asLines && !IsDemanded(options)
            && !(isUnnamed && MayGuess(options) && Prose.Fills(TextInput.ReadHead(first, options, Prose.HeadBytes))))
        {
            return null;
        }

        if (asLines && options.TextFields.Count > 0)
        {
            throw new LowdimException($"{Setting.Format.Is("lines")} takes each whole line, so it does not go with {Setting.Text}.");
        }

        // A model's fields serve for a file of the kind that it was fitted on, which a plain text file is only if that was one.
        var fields = options.TextFields.Count > 0 || asLines ? options.TextFields
            : options.Model?[Convention.Text] is { } saved && (!isUnnamed || options.Model[Convention.TextFormat] == "table")
                ? saved.Split('\n')
            : [];
        if (fields.Count == 0 && (asLines || isUnnamed))
        {
            if (!asLines)
            {
                notes.Guess($"each line is a document ({Setting.Format} overrides)");
            }

            return new([.. inputs.Select(input => (input.Name, (DocumentSource)new LineDocuments(input, options)))], Lines, options, notes);
        }

        var leader = Open(first, request, fields);
        var following = request with { First = leader.Schema with { Name = first.Name } };
        return new(
            [(first.Name, leader), .. inputs.Skip(1).Select(input => (input.Name, (DocumentSource)Open(input, following, fields)))],
            FormatOf(first, options).Name,
            options,
            notes);
    }

    private static bool AreWhole(IReadOnlyList<string> paths, ReadOptions options)
    {
        var (first, demanded) = (paths[0], IsDemanded(options));
        if (!demanded && !MayGuess(options))
        {
            return false;
        }

        return Directory.Exists(first)
            ? !Folder.IsDataSet(first) && ((demanded && options.Model?[Convention.Text] is null) || Prose.FillsFolder(first, options))
            : File.Exists(first) && FormatRegistry.ByExtension(first) is null && (Prose.IsMarkup(first) || paths.Count > 1)
                && (demanded || Prose.Fills(FileDocuments.HeadOf(first, options)));
    }

    private static bool IsDemanded(ReadOptions options) =>
        options.Text is not null || options.TextFields.Count > 0 || TextOptions.FromConventions(key => options.Model?[key]) is not null;

    // An option for tables, or a model of numbers, says that the user expects numbers.
    private static bool MayGuess(ReadOptions options) => options is
    {
        Model: null, Label: null, Id: null, Drop.Count: 0, Transpose: false, Separator: null, Header: null, SkipLines: null,
    };

    // Among unnamed files only Parquet, Arrow and JSON are told by content, as words with colons or numbers can look like other formats.
    private static FileFormat FormatOf(InputFile input, ReadOptions options) =>
        options.Format is not null || FormatRegistry.ByExtension(input.Name) is not null ? FormatRegistry.ForInput(input, options)
        : input.ReadHead(8) is var head && (new ParquetFormat().Recognizes(head) || new ArrowFormat().Recognizes(head))
            ? FormatRegistry.ForInput(input, options)
        : new JsonFormat() is var json && json.Recognizes(TextInput.ReadHead(input, options, Prose.HeadBytes)) ? json
        : new TableFormat("table", separator: null);

    private static RecordDocuments Open(InputFile input, ReadRequest request, IReadOnlyList<string> fields) =>
        FormatOf(input, request.Options) switch
        {
            not (TableFormat or JsonFormat or ParquetFormat or ArrowFormat) and var other => throw input.Error(
                $"text is expected, which is read from plain text, tables, JSON, Parquet and Arrow, but not from {other.Name}."),
            _ when input.ReadHead(1).Length == 0 => throw input.Error("the file is empty."),
            _ when fields.Count == 0 =>
                throw input.Error($"give {Setting.Text} with the column that holds the documents, or {Setting.Format.Is("lines")}."),
            TableFormat => new TableDocuments(input, request, fields),
            JsonFormat => new JsonDocuments(input, request, fields),
            var records => new BatchDocuments((RecordReader)records.Open(input, request), input, request, fields),
        };
}
