namespace Lowdim.Formats;

/// <summary>
/// Opens the files behind a <see cref="DataFile"/>, stacks the readers that its options ask for, and owns both.
/// </summary>
internal sealed class FileSet : IDisposable
{
    // One for each input.
    private readonly List<FormatReader> _readers = [];
    private readonly bool _isConfined;
    private JoinedReader? _joined;
    private SkippingReader? _skipping;
    private CategoryExpansion? _expansion;
    private CategoryReader? _expanded;

    private FileSet(string name, ReadOptions options, bool isConfined) => (Name, Options, _isConfined) = (name, options, isConfined);

    public string Name { get; }

    public ReadNotes Notes { get; } = new();

    public List<InputFile> Inputs { get; } = [];

    public List<string> Paths { get; } = [];

    public string Format { get; private set; } = "";

    public ReadOptions Options { get; }

    public Schema Schema { get; private set; } = new(0);

    /// <summary>The reader, if the input is text.</summary>
    public DocumentReader? Documents { get; private set; }

    public FormatReader Reader => _expanded ?? Unexpanded;

    private FormatReader Unexpanded => (FormatReader?)_skipping ?? _joined ?? _readers[0];

    public static FileSet Open(IReadOnlyList<string> paths, ReadOptions options, bool isConfined)
    {
        ArgumentOutOfRangeException.ThrowIfZero(paths.Count, nameof(paths));
        string first = paths[0] == "-" ? InputFile.StandardInput : paths[0];
        var files = new FileSet(paths.Count == 1 ? first : $"{first} and {paths.Count - 1} more", options, isConfined);
        return files.Open(() => files.AddInputs(paths));
    }

    public static FileSet Open(Stream stream, string name, ReadOptions options)
    {
        var files = new FileSet(name, options, isConfined: false);
        return files.Open(() => files.Inputs.Add(new(stream, name, files.Notes)));
    }

    public string PlaceOfRow(long row) => InFile(Reader.PlaceOfRow(row));

    public string PlaceOf(long row, int column) => InFile(Reader.PlaceOf(row, column));

    /// <summary>Narrows <see cref="Reader"/> to a shard, and returns whether it gets there without reading other rows.</summary>
    public bool SelectShard(Shard shard, RunOptions run)
    {
        var (first, files, within) = shard.Among(_readers.Count);
        bool seeks = within.Count == 1 || _readers[first].TrySeek(within);
        _joined?.KeepFiles(first, files);
        _skipping = seeks ? null : new(Unexpanded, within, run);
        _expanded = _expansion is null ? null : new(Unexpanded, _expansion, Notes);
        return seeks;
    }

    public void Dispose()
    {
        _joined?.Dispose();
        _readers.ForEach(reader => reader.Dispose());
        Inputs.ForEach(input => input.Dispose());
    }

    private FileSet Open(Action addInputs)
    {
        try
        {
            addInputs();
            var request = new ReadRequest(Options) { Categories = CategorySet.For(Options) };
            OpenReaders(request);
            Schema = Reader.Schema.With(Convention.MissingWords, string.Join('\n', request.MissingWords)) with
            {
                Name = Name,
                Unconfirmed = request.Model is not null ? [] : [.. ConventionsToConfirm().Where(Reader.Schema.Conventions.ContainsKey)],
            };
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private string[] ConventionsToConfirm() => Documents is not null ? [.. Documents.Terms.ToConventions().Keys]
        : Options.IndexBase is null ? [Convention.Alleles, Convention.IndexBase]
        : [Convention.Alleles];

    private void AddInputs(IReadOnlyList<string> paths)
    {
        if (DocumentChoice.ForWholeFiles(paths, Options, Notes) is { } documents)
        {
            Paths.AddRange(documents.Paths);
            Documents = new([(Name, documents)], DocumentChoice.Files, Options, Notes);
            return;
        }

        foreach (string path in paths)
        {
            Paths.AddRange(Directory.Exists(path) ? Folder.DataFilesIn(path, Notes) : [path]);
        }

        foreach (string path in Paths)
        {
            Inputs.Add(InputFile.OpenPath(path, Paths.Count > 1 ? Notes.About(path) : Notes));
        }

        if (Paths.Count > paths.Count)
        {
            Notes.Guess($"{Paths.Count} files are read in the order of their names, from {Paths[0]} to {Paths[^1]}");
        }

        // One part that is named by itself is meant to be read by itself.
        if (!_isConfined && (paths.Count > 1 || Directory.Exists(paths[0])) && MergedParts.FindFault(Paths) is { } fault)
        {
            Notes.Warn("incomplete-parts", $"these are not the whole output of one sharded job. {fault.TrimEnd('.')}");
        }
    }

    private void OpenReaders(ReadRequest request)
    {
        var categories = request.Categories;
        Documents ??= DocumentChoice.ForRecords(Inputs, request, Notes);
        if (Documents is not null)
        {
            _readers.Add(Documents);
            Format = categories is null ? Documents.Format : throw categories.Refusal(
                Place.Of(Name), $"documents. To read a table of numbers, give {Setting.Format.Is("csv")} and no option for text");
            return;
        }

        if (categories is not null && Options.Transpose)
        {
            throw categories.Refusal(Place.Of(Name), $"{Setting.Transpose}. Save the table with one sample a row");
        }

        // The id and the dropped columns of a file that is to be turned are those that it has as it is saved.
        OpenCodecs(!Options.Transpose ? request : request with
        {
            Options = Options with { Label = SchemaResolver.None },
            Model = request.Model is { } model ? new(0) { Conventions = model.Conventions } : null,
        });
        RequireSameConventions();
        for (int i = 0; Options.Transpose && i < Inputs.Count; i++)
        {
            _readers[i] = new TransposedReader(_readers[i], Inputs[i]);
            Select(i, request with { Options = Options with { Id = SchemaResolver.None, Drop = [] }, First = FirstFor(i) });
        }

        _joined = Inputs.Count > 1 ? new(Inputs, _readers) : null;
        if (categories is not null)
        {
            Expand(categories);
        }
    }

    private void OpenCodecs(ReadRequest request)
    {
        // The columns of a file that is yet to be turned are samples, which every file names in its own way.
        ReadRequest For(int file) => request with { First = Options.Transpose ? null : FirstFor(file) };
        foreach (var (i, input) in Inputs.Index())
        {
            var format = input.ReadHead(1).Length > 0 ? FormatRegistry.ForInput(input, Options) : throw input.Error("the file is empty.");
            Format = i == 0 ? format.Name : Format;
            request.Categories?.RequireFormat(input, format);
            UnusedOptions.Warn(input, format.Name, Options);
            _readers.Add(_isConfined && format is Hdf5Format
                ? throw input.Unsupported(Hdf5Format.NotOnWorkers) : format.Open(input, For(i)));
            if (!_readers[i].HasOpenWidth)
            {
                Select(i, For(i));
            }
        }

        int width = Math.Max(request.Model?.FileColumns ?? 0, _readers.Max(reader => reader.Columns));
        for (int i = 0; i < Inputs.Count; i++)
        {
            if (_readers[i].HasOpenWidth)
            {
                _readers[i].Widen(width);
                Select(i, For(i));
            }
        }
    }

    private Schema? FirstFor(int file) => file == 0 ? null : _readers[0].Schema with { Name = Inputs[0].Name };

    private void Select(int file, ReadRequest request) => _readers[file] = SchemaResolver.Select(_readers[file], Inputs[file], request);

    private void Expand(CategorySet categories)
    {
        // Without a model, the values take a pass of their own.
        if (categories.Saved.Length == 0)
        {
            Inputs.ForEach(input => input.KeepForRereading());
        }

        _expansion = new(Unexpanded, categories, Place.Of(Name), Notes);
        _expanded = new(Unexpanded, _expansion, Notes);
    }

    // Each file guesses for itself, and two guesses of an index base would shift one file's columns against the other's.
    private void RequireSameConventions()
    {
        for (int i = 1; i < Inputs.Count; i++)
        {
            var (input, schema, first) = (Inputs[i], _readers[i].Schema, FirstFor(i)!);
            bool Differs(string key) => schema[key] is { } value && (first[key] ?? value) != value;
            ArrayChoice.RequireAlike(input, schema, first);
            if (Differs(Convention.Alleles))
            {
                throw input.Mismatch(
                    $"its SNPs or their alleles differ from those of {first.Name}, and several files can only add samples. "
                    + $"Merge them first, with PLINK or bcftools.");
            }

            if (Differs(Convention.IndexBase))
            {
                throw input.Ambiguous(
                    $"its index base is taken to be {schema[Convention.IndexBase]}, but that of {first.Name} to be "
                    + $"{first[Convention.IndexBase]}. Give {Setting.IndexBase}.");
            }
        }
    }

    // A reader of several files names the file itself.
    private string InFile(string place) => _joined is null ? $"{Inputs.FirstOrDefault()?.Name ?? Name}, {place}" : place;
}
