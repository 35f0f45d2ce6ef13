using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// An open data file, or several read as one matrix. A missing value is read as NaN. Bad input gives a
/// <see cref="LowdimException"/> that names the place, when the file is opened or when the place is reached.
/// </summary>
public sealed class DataFile : RowSource, IDescribedSource, IDisposable
{
    private readonly FileSet _files;
    private FormatReader _reader;
    private long? _countedRows;
    private bool _isShard;

    private DataFile(FileSet files)
    {
        _files = files;
        _reader = files.Reader;
        Text = (_reader as DocumentReader)?.Terms;

        // Labels are text in every format, so training needs the missing words also where the reader has no use for them.
        if (_reader.LabelName is not null)
        {
            CellNumbers.KeepMissingWords(files.Options, _reader.Facts);
        }
    }

    /// <summary>What messages call the data: its path, for a single file.</summary>
    public string Name => _files.Name;

    /// <summary>The files that are read, in order. It is empty for a stream.</summary>
    public IReadOnlyList<string> Paths => _files.Paths;

    /// <summary>The name of the format, such as <c>csv</c>.</summary>
    public string Format => _files.Format;

    /// <summary><c>gzip</c>, <c>zstd</c>, <c>bzip2</c> or null.</summary>
    public string? Compression => _files.Inputs.FirstOrDefault()?.CompressionName;

    /// <inheritdoc/>
    public override int Columns => _reader.Columns;

    /// <inheritdoc/>
    public override long? Rows => _reader.Rows ?? _countedRows;

    /// <inheritdoc/>
    public override bool IsSparse => _reader.IsSparse;

    /// <inheritdoc/>
    public override bool CanReadAgain => _files.Inputs.TrueForAll(input => input.CanReadAgain);

    /// <summary>How the file holds its numbers: a NumPy name such as <c>float32</c> or <c>uint8</c>, or <c>text</c>.</summary>
    public string StoredType => _reader.StoredType;

    /// <summary>Whether the stored type holds more than <see cref="float"/> does. Text counts as float.</summary>
    public bool NeedsDouble => _reader.NeedsDouble;

    /// <summary>The name of each column, if the file has names.</summary>
    public IReadOnlyList<string>? ColumnNames => _reader.ColumnNames;

    /// <summary>What the row names are called, or null if the blocks have no <see cref="RowBlock{T}.Ids"/>.</summary>
    public string? IdName => _reader.IdName;

    /// <summary>What the labels are called, or null if the blocks have no <see cref="RowBlock{T}.Labels"/>.</summary>
    public string? LabelName => _reader.LabelName;

    /// <summary>Every choice that was made for the user, such as the separator.</summary>
    public IReadOnlyList<string> Guesses => _files.Notes.Guesses;

    /// <summary>What may make the result wrong. Reading can add to the list.</summary>
    public IReadOnlyList<string> Warnings => _files.Notes.Warnings;

    /// <summary>What is not read as numbers though the options did not say so, each with the reason.</summary>
    public IReadOnlyList<string> LeftOut => _files.Notes.LeftOut;

    /// <summary>If the input is text, how its documents become the rows: term frequencies, which a preparation makes tf-idf.</summary>
    public TextOptions? Text { get; }

    bool IDescribedSource.HoldsTerms => Text is not null;

    bool IDescribedSource.IsDecimalText => StoredType == "text";

    /// <summary>The file itself, if it is one file of codes.</summary>
    internal CompressedRows? Compressed => (_reader as CompressedReader)?.File;

    /// <summary>The room that the files take as they are stored. It is null for a pipe that was not kept.</summary>
    internal long? StoredBytes => CanReadAgain ? _files.Inputs.Sum(input => input.StoredBytes) : null;

    internal ReadOptions Options => _files.Options;

    /// <summary>The paths as they were given, with folders as folders.</summary>
    internal IReadOnlyList<string> GivenPaths { get; private init; } = [];

    /// <summary>The files that are read besides <see cref="Paths"/>, such as a .fam file.</summary>
    internal IEnumerable<string> CompanionPaths =>
        StoredType == GenotypeReader.TypeName ? Paths.SelectMany(GenotypeReader.CompanionsOf) : [];

    internal Fingerprint Fingerprint => field ??= Fingerprint.Of(this);

    internal IRowWorkers? Workers { get; set; }

    IRowWorkers? IDescribedSource.Workers => Workers;

    SourceLayout IDescribedSource.Layout =>
        (_reader.Selection?.ToLayout() ?? new() { FileColumns = Columns }) with { Facts = _reader.Facts, Categories = _files.Categories };

    bool IDescribedSource.ImputesMean => _reader.ImputesMean;

    /// <summary>Opens a file, the files of a folder in the order of their names, or standard input for <c>-</c>.</summary>
    public static DataFile Open(string path, ReadOptions? options = null) => Open([path], options);

    /// <summary>Opens several files or folders as one matrix, with their rows in the order given.</summary>
    public static DataFile Open(IReadOnlyList<string> paths, ReadOptions? options = null) =>
        new(FileSet.Open(paths, options ?? new())) { GivenPaths = paths };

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
        Rows ?? (_countedRows = _reader.CountRows(run ?? RunOptions.Default)).Value;

    /// <summary>The documents of an input that is <see cref="Text"/>. One without an id is named by its line.</summary>
    public IEnumerable<Document> ReadDocuments(RunOptions? run = null) => _reader is DocumentReader reader
        ? reader.ReadDocuments(run ?? RunOptions.Default)
        : throw new LowdimException($"{Name}: it is read as numbers, not as text. Give --text, or --format lines or files.");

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
        (_reader, _countedRows) = (_files.Reader, null);
        return seeks;
    }

    /// <summary>Closes the files.</summary>
    public void Dispose() => _files.Dispose();

    /// <summary>Where a 0-based row of the block last read stands, as "data.csv, line 7".</summary>
    internal string PlaceOfRow(long row) => _files.PlaceOfRow(row);

    internal override RowBlock<T>? PickElsewhere<T>(IReadOnlyList<long> numbers, RunOptions run) => _reader.TryPick<T>(numbers, run);

    string IDescribedSource.PlaceOf(long row, int column) => _files.PlaceOf(row, column);

    void IDescribedSource.RequireReadLike(Preparation fitted) => FittedReading.Require(this, fitted);

    IEnumerable<GenotypeBlock>? IDescribedSource.ReadPacked(RunOptions run) => (_reader as GenotypeReader)?.ReadBlocks(run);

    private IEnumerable<RowBlock<T>> ReadBlocks<T>(int blockRows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long? expected = Rows;
        long rows = 0;
        foreach (var block in _reader.Read<T>(blockRows, expected is null ? run : run.Silent))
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
            : throw new LowdimException($"{Name}: {expected} rows were expected, but the file is cut short or has changed.");
    }
}
