using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// An open data file, or several read as one matrix. A missing value is read as NaN. Bad input gives a
/// <see cref="LowdimException"/> that names the place, when the file is opened or when the place is reached.
/// </summary>
public sealed class DataFile : RowSource, IDisposable
{
    private readonly FileSet _files;
    private Executor _executor = Executor.Threads;
    private long? _countedRows;
    private bool _isShard;

    private DataFile(FileSet files) => _files = files;

    /// <summary>What messages call the data: its path, for a single file.</summary>
    public string Name => Schema.Name;

    /// <summary>The files that are read, in order. It is empty for a stream.</summary>
    public IReadOnlyList<string> Paths => _files.Paths;

    /// <summary>The name of the format, such as <c>csv</c>.</summary>
    public string Format => _files.Format;

    /// <summary><c>gzip</c>, <c>zstd</c>, <c>bzip2</c> or null.</summary>
    public string? Compression => _files.Inputs.FirstOrDefault()?.CompressionName;

    /// <inheritdoc/>
    public override int Columns => Schema.Columns;

    /// <inheritdoc/>
    public override long? Rows => Reader.Rows ?? _countedRows;

    /// <inheritdoc/>
    public override bool IsSparse => Schema.IsSparse;

    /// <inheritdoc/>
    public override bool CanReadAgain => _files.Inputs.TrueForAll(input => input.CanReadAgain);

    /// <summary>How the file holds its numbers: a NumPy name such as <c>float32</c> or <c>uint8</c>, or <c>text</c>.</summary>
    public string StoredType => Schema.StoredType;

    /// <summary>Whether the stored type holds more than <see cref="float"/> does. Text counts as float.</summary>
    public bool NeedsDouble => Schema.NeedsDouble;

    /// <summary>The name of each column, if the file has names.</summary>
    public IReadOnlyList<string>? ColumnNames => Schema.ColumnNames;

    /// <summary>What the row names are called, or null if the blocks have no <see cref="RowBlock{T}.Ids"/>.</summary>
    public string? IdName => Schema.IdName;

    /// <summary>What the labels are called, or null if the blocks have no <see cref="RowBlock{T}.Labels"/>.</summary>
    public string? LabelName => Schema.LabelName;

    /// <summary>Every choice that was made for the user, such as the separator.</summary>
    public IReadOnlyList<string> Guesses => Diagnostic.MessagesOf(Notes.Guesses);

    /// <summary>What may make the result wrong. Reading can add to the list.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Notes.Warnings);

    /// <summary>What is not read as numbers though the options did not say so, each with the reason.</summary>
    public IReadOnlyList<string> LeftOut => Diagnostic.MessagesOf(Notes.LeftOut);

    /// <summary>What is <see cref="LeftOut"/> and then the <see cref="Warnings"/>, with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics =>
        [.. Notes.LeftOut.Select(part => new Diagnostic(part.Code, "left out: " + part.Text)), .. Notes.Warnings];

    /// <summary>If the input is text, how its documents become the rows: term frequencies, which a preparation makes tf-idf.</summary>
    public TextOptions? Text => _files.Documents?.Terms;

    internal override Schema Schema => _files.Schema;

    internal override Executor Executor => _executor;

    internal ReadNotes Notes => _files.Notes;

    /// <summary>The file itself, if it is one file of codes.</summary>
    internal CompressedRows? Compressed => Reader.Compressed;

    /// <summary>The room that the files take as they are stored. It is null for a pipe that was not kept.</summary>
    internal long? StoredBytes => CanReadAgain ? _files.Inputs.Sum(input => input.StoredBytes) : null;

    internal ReadOptions Options => _files.Options;

    /// <summary>The paths as they were given, with folders as folders.</summary>
    internal IReadOnlyList<string> GivenPaths { get; private init; } = [];

    /// <summary>The files that are read besides <see cref="Paths"/>, such as a .fam file.</summary>
    internal IEnumerable<string> CompanionPaths =>
        StoredType == GenotypeReader.TypeName ? Paths.SelectMany(GenotypeReader.CompanionsOf) : [];

    internal Fingerprint Fingerprint => field ??= Fingerprint.Of(this);

    private FormatReader Reader => _files.Reader;

    /// <summary>Opens a file, the files of a folder in the order of their names, or standard input for <c>-</c>.</summary>
    public static DataFile Open(string path, ReadOptions? options = null) => Open([path], options);

    /// <summary>Opens several files or folders as one matrix, with their rows in the order given.</summary>
    public static DataFile Open(IReadOnlyList<string> paths, ReadOptions? options = null) =>
        Open(paths, options ?? new(), isConfined: false);

    /// <summary>Reads a stream, and disposes it in the end. <paramref name="name"/> serves as its file name.</summary>
    public static DataFile Open(Stream stream, string name, ReadOptions? options = null) =>
        new(FileSet.Open(stream, name, options ?? new()));

    /// <inheritdoc/>
    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        Precision.Require<T>();
        ArgumentOutOfRangeException.ThrowIfLessThan(blockRows, 1);
        return ReadBlocks<T>(IsSparse ? blockRows : Math.Min(blockRows, Array.MaxLength / Columns), run ?? RunOptions.Default);
    }

    /// <inheritdoc/>
    public override long CountRows(RunOptions? run = null) =>
        Rows ?? (_countedRows = Reader.CountRows(run ?? RunOptions.Default)).Value;

    /// <summary>The documents of an input that is <see cref="Text"/>. One without an id is named by its line.</summary>
    public IEnumerable<Document> ReadDocuments(RunOptions? run = null) => _files.Documents is { } reader
        ? reader.ReadDocuments(run ?? RunOptions.Default)
        : throw Place.Of(Name).Error($"it is read as numbers, not as text. Give {Setting.Text}, or {Setting.Format.Is("lines")} or files.");

    /// <summary>Copies a pipe to a temporary file, so that it can be read more than once. Call it before reading.</summary>
    public void KeepForRereading() => _files.Inputs.ForEach(input => input.KeepForRereading());

    /// <summary>
    /// Narrows all later reading to one shard: some of the files, or a run of one file's row groups, rows or bytes. Fit any
    /// preparation first, so that every shard gets the same.
    /// </summary>
    /// <returns>False if the format cannot seek, so that the rows before the shard are read and passed over.</returns>
    public bool SelectShard(Shard shard, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(shard);
        _isShard = _isShard ? throw new InvalidOperationException("A shard is already selected.") : true;
        bool seeks = _files.SelectShard(shard, run ?? RunOptions.Default);
        _countedRows = null;
        return seeks;
    }

    /// <summary>Closes the files.</summary>
    public void Dispose() => _files.Dispose();

    /// <summary>Where a 0-based row of the block last read stands, as "data.csv, line 7".</summary>
    internal string PlaceOfRow(long row) => _files.PlaceOfRow(row);

    /// <summary>With <paramref name="isConfined"/>, it opens no file that the paths do not lead to by themselves.</summary>
    internal static DataFile Open(IReadOnlyList<string> paths, ReadOptions options, bool isConfined)
    {
        paths = [.. paths.Select(RealPath.ForOpening)];
        return new(FileSet.Open(paths, options, isConfined)) { GivenPaths = paths };
    }

    /// <summary>Has the passes over the rows made by <paramref name="executor"/> from now on.</summary>
    internal void RunOn(Executor executor) => _executor = executor;

    internal override RowBlock<T>? SeekRows<T>(IReadOnlyList<long> numbers, RunOptions run) => Reader.TryPick<T>(numbers, run);

    internal override string PlaceOf(long row, int column) => _files.PlaceOf(row, column);

    internal override void Spool() => KeepForRereading();

    internal override IEnumerable<GenotypeBlock>? ReadGenotypes(RunOptions run) => Reader.ReadGenotypes(run);

    private IEnumerable<RowBlock<T>> ReadBlocks<T>(int blockRows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long? expected = Rows;
        long rows = 0;
        foreach (var block in Reader.Read<T>(blockRows, expected is null ? run : run.Silent))
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            rows += block.Values.Rows;
            if (rows > expected)
            {
                break;
            }

            yield return block;
            if (expected is long total)
            {
                run.Progress?.Report((double)rows / total);
            }
        }

        _countedRows = expected is null || rows == expected
            ? rows
            : throw Place.Of(Name).Damaged($"{expected} rows were expected, but the file is cut short or has changed.");
    }
}
