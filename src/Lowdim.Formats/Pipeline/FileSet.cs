namespace Lowdim.Formats;

/// <summary>
/// Opens the files behind a <see cref="DataFile"/>, stacks the readers that its options ask for, and owns both.
/// </summary>
internal sealed class FileSet : IDisposable
{
    // One for each input.
    private readonly List<FormatReader> _readers = [];
    private JoinedReader? _joined;
    private SkippingReader? _skipping;
    private CategoryExpansion? _expansion;
    private CategoryReader? _expanded;

    private FileSet(string name) => Name = name;

    public string Name { get; }

    public ReadNotes Notes { get; } = new();

    public List<InputFile> Inputs { get; } = [];

    public List<string> Paths { get; } = [];

    public string Format { get; private set; } = "";

    public ReadOptions Options { get; private set; } = new();

    public CategoryColumn[] Categories => _expansion?.Categories ?? [];

    public FormatReader Reader => _expanded ?? Unexpanded;

    private FormatReader Unexpanded => (FormatReader?)_skipping ?? _joined ?? _readers[0];

    public static FileSet Open(IReadOnlyList<string> paths, ReadOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfZero(paths.Count, nameof(paths));
        string first = paths[0] == "-" ? InputFile.StandardInput : paths[0];
        var files = new FileSet(paths.Count == 1 ? first : $"{first} and {paths.Count - 1} more");
        return files.Open(() => files.AddInputs(paths, options), options);
    }

    public static FileSet Open(Stream stream, string name, ReadOptions options)
    {
        var files = new FileSet(name);
        return files.Open(() => files.Inputs.Add(new(stream, name, files.Notes)), options);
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

    private FileSet Open(Action addInputs, ReadOptions options)
    {
        try
        {
            Options = options;
            addInputs();
            OpenReaders(options);
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private void AddInputs(IReadOnlyList<string> paths, ReadOptions options)
    {
        if (DocumentChoice.ForWholeFiles(paths, options, Notes) is { } documents)
        {
            Paths.AddRange(documents.Paths);
            _readers.Add(new DocumentReader([(Name, documents)], DocumentChoice.Files, options, Notes));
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
        if (!options.Confined && (paths.Count > 1 || Directory.Exists(paths[0])) && MergedParts.FindFault(Paths) is { } fault)
        {
            Notes.Warn($"these are not the whole output of one sharded job. {fault.TrimEnd('.')}");
        }
    }

    private void OpenReaders(ReadOptions options)
    {
        var categories = CategorySet.For(options);
        if ((_readers.FirstOrDefault() as DocumentReader ?? DocumentChoice.ForRecords(Inputs, options, Notes)) is { } documents)
        {
            _readers.Clear();
            _readers.Add(documents);
            Format = categories is null
                ? documents.Format
                : throw categories.Refusal(Name, "documents. To read a table of numbers, give --format csv and no flag for text");
            return;
        }

        if (categories is not null)
        {
            options = options.Transpose
                ? throw categories.Refusal(Name, "--transpose. Save the table with one sample a row")
                : options with { CategorySet = categories };
        }

        // With --transpose the id and the dropped columns are those of the file as it is saved; the rest comes after turning.
        var asSaved = !options.Transpose ? options : options with
        {
            Label = "none",
            SavedNames = null,
            SavedLayout = options.SavedLayout is { } layout ? new() { Facts = layout.Facts } : null,
        };
        foreach (var input in Inputs)
        {
            var format = input.ReadHead(1).Length > 0
                ? FormatRegistry.ForInput(input, options)
                : throw input.Error("the file is empty.");
            Format = _readers.Count == 0 ? format.Name : Format;
            categories?.RequireFormat(input, format);
            UnusedOptions.Warn(input, format.Name, options);
            _readers.Add(format.Open(input, asSaved));
            asSaved = asSaved with { First = asSaved.First ?? FirstAsSaved(options) };
        }

        RequireSameFacts();
        int width = options.Transpose ? 0 : options.SavedLayout?.FileColumns ?? 0;
        _readers.ForEach(reader => width = Math.Max(width, reader.Columns));
        for (int i = 0; i < Inputs.Count; i++)
        {
            _readers[i] = _readers[i].HasOpenWidth && _readers[i].Columns < width
                ? new WidenedReader(_readers[i], width)
                : _readers[i];
            var first = i == 0 ? null : FirstFile.Of(Inputs[0], _readers[0]);
            _readers[i] = SelectedReader.IfNeeded(_readers[i], Inputs[i], asSaved with { First = options.Transpose ? null : first });
            if (options.Transpose)
            {
                _readers[i] = new TransposedReader(_readers[i], Inputs[i]);
                _readers[i] = SelectedReader.IfNeeded(_readers[i], Inputs[i], options with { Id = "none", Drop = [], First = first });
            }
        }

        _joined = Inputs.Count > 1 ? new(Inputs, _readers) : null;
        if (categories is not null)
        {
            Expand(categories);
        }
    }

    // The columns of a file that is yet to be turned are samples, which every file names in its own way.
    private FirstFile? FirstAsSaved(ReadOptions options) => options.Transpose ? null : FirstFile.Of(Inputs[0], _readers[0]);

    private void Expand(CategorySet categories)
    {
        // Without a model, the values take a pass of their own.
        if (categories.Saved.Length == 0)
        {
            Inputs.ForEach(input => input.KeepForRereading());
        }

        _expansion = new(Unexpanded, categories, Name, Notes);
        _expanded = new(Unexpanded, _expansion, Notes);
    }

    // Each file guesses for itself, and two guesses of an index base would shift one file's columns against the other's.
    private void RequireSameFacts()
    {
        for (int i = 1; i < Inputs.Count; i++)
        {
            ArrayChoice.RequireAlike(Inputs[i], _readers[i].Facts, Inputs[0].Name, _readers[0].Facts);
            foreach (var (key, value) in _readers[i].Facts.Where(fact => fact.Key is not (ArrayChoice.Fact or ArrayChoice.OthersFact)))
            {
                if (_readers[0].Facts.TryGetValue(key, out string? first) && first != value)
                {
                    throw Inputs[i].Error(key == SnpList.AllelesFact
                        ? $"its SNPs or their alleles differ from those of {Inputs[0].Name}, and several files can only add "
                            + "samples. Merge them first, with PLINK or bcftools."
                        : $"its {key.Replace('_', ' ')} is taken to be {value}, but that of {Inputs[0].Name} to be {first}. "
                            + $"Give --{key.Replace('_', '-')}.");
                }
            }
        }
    }

    // A reader of several files names the file itself.
    private string InFile(string place) => _joined is null ? $"{Inputs.FirstOrDefault()?.Name ?? Name}, {place}" : place;
}
