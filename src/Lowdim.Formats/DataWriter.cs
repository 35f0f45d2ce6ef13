using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Creates a <see cref="DataWriter{T}"/>. A name that ends in .gz, .zst or .bz2 gets compressed content.</summary>
public static class DataWriter
{
    /// <summary>Starts a file, which appears only when <see cref="DataWriter{T}.Commit"/> is called.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    public static DataWriter<T> Create<T>(string path, WriteOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var format = FormatRegistry.ForOutput(path, options.Format);
        var file = AtomicFile.Create(path);
        return new(format, file.Stream, file, path, options);
    }

    /// <summary>
    /// Writes to a stream, which need not seek and stays open. <paramref name="name"/> serves as its file name.
    /// </summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    public static DataWriter<T> Create<T>(Stream stream, string name, WriteOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var target = new NamedOutputStream(stream, name, stream.CanSeek);
        return new(FormatRegistry.ForOutput(name, options.Format), target, file: null, name, options);
    }

    /// <summary>The format that a file of this name is written in. Use it to fail before a long computation.</summary>
    /// <exception cref="LowdimException">Neither argument names a format that can be written.</exception>
    internal static string FormatOf(string path, string? format = null) => FormatRegistry.ForOutput(path, format).Name;
}

/// <summary>Writes rows to a data file, block by block. Disposing it without <see cref="Commit"/> leaves no file.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class DataWriter<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly WriteOptions _options;
    private readonly bool _takesSparse;
    private readonly AtomicFile? _file;
    private readonly Stream _target;
    private readonly Stream? _packer;
    private readonly FileStream? _scratch;
    private readonly FormatWriter<T> _writer;

    internal DataWriter(FileFormat format, Stream target, AtomicFile? file, string name, WriteOptions options)
    {
        (Name, _target, _file, Format) = (name, target, file, format.Name);
        try
        {
            Precision.Require<T>();
            _takesSparse = format.Writes!.Value.HasFlag(WriteAbilities.Sparse);
            _options = Fit(options, format.Writes.Value);
            _packer = Compression.ByExtension(name)?.Pack(target);
            bool canSeek = _packer is null && target.CanSeek && target.Position == 0;
            _scratch = !canSeek && format.SeeksWhileWriting(_options) ? ScratchFile.Create() : null;
            _writer = format.CreateWriter<T>(_scratch ?? _packer ?? target, name, _options);
        }
        catch
        {
            _scratch?.Dispose();
            file?.Dispose();
            throw;
        }

        if (_options.IdName != options.IdName)
        {
            _writer.Warnings.Add(new("ids-not-written", $"the {Format} format holds no ids, so they are not written; csv does"));
        }

        if (_options.LabelName != options.LabelName)
        {
            _writer.Warnings.Add(new("labels-not-written", $"the {Format} format holds no labels, so they are not written; csv does"));
        }
    }

    /// <summary>The path, or the name that was given to the stream.</summary>
    public string Name { get; }

    /// <summary>The name of the format, such as <c>npy</c>.</summary>
    public string Format { get; }

    /// <summary>The number of rows written so far.</summary>
    public long Rows { get; private set; }

    /// <summary>What the file cannot hold of the data.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => _writer.Warnings;

    /// <summary>The options less what the format cannot hold.</summary>
    internal WriteOptions Options => _options;

    /// <summary>Appends rows.</summary>
    public void Write(RowBlock<T> block, RunOptions? run = null)
    {
        var values = block.Values;
        if (values.Columns != _options.Columns || Rows + values.Rows > _options.Rows)
        {
            throw new ArgumentException(
                $"{values.Rows} x {values.Columns} values after row {Rows} do not fit the shape in the options.", nameof(block));
        }

        var ids = TextOf(block.Ids, _options.IdName, values.Rows);
        var labels = TextOf(block.Labels, _options.LabelName, values.Rows);
        bool densify = values is SparseMatrix<T> && !_takesSparse;
        int step = densify ? RowSource.BlockRowsFor(values.Columns) : values.Rows;
        for (int first = 0; first < values.Rows; first += step)
        {
            run?.CancellationToken.ThrowIfCancellationRequested();
            var part = values.Slice(first, Math.Min(step, values.Rows - first));
            part = densify ? part.ToDense() : part;
            _writer.Write(
                new(part) { Ids = Slice(ids, first, part.Rows), Labels = Slice(labels, first, part.Rows) },
                run?.Silent ?? RunOptions.Default);
        }

        Rows += values.Rows;
    }

    /// <summary>Completes the file and puts it in place.</summary>
    public void Commit()
    {
        if (_options.Rows is long promised && promised != Rows)
        {
            throw new InvalidOperationException($"{promised} rows were promised for {Name}, but {Rows} were written.");
        }

        _writer.Finish(Rows);
        if (_scratch is not null)
        {
            _scratch.Position = 0;
            _scratch.CopyTo(_packer ?? _target, 1 << 20);
        }

        // Only here, since a trailer after a failure would make half the data look whole to the reader of a pipe.
        _packer?.Dispose();
        _target.Flush();
        _file?.Commit();
    }

    /// <summary>Removes what was written, unless it was committed.</summary>
    public void Dispose()
    {
        using (_file)
        using (_scratch)
        {
            _writer.Dispose();
        }
    }

    private static IReadOnlyList<string>? TextOf(IReadOnlyList<string>? texts, string? name, int rows) =>
        name is null ? null
        : texts?.Count == rows || rows == 0 ? texts
        : throw new ArgumentException(
            $"The options name the column '{name}', so a block needs one such text a row.", nameof(texts));

    private static IReadOnlyList<string>? Slice(IReadOnlyList<string>? texts, int first, int count) =>
        texts is null || texts.Count == count ? texts : [.. texts.Skip(first).Take(count)];

    private WriteOptions Fit(WriteOptions options, WriteAbilities abilities)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Columns, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(options.ColumnNames?.Count ?? options.Columns, options.Columns);
        if (!_takesSparse && options.Columns > Limits.DenseColumns)
        {
            throw Place.Of(Name).PastLimit(
                $"{options.Columns} columns are past the limit of {Limits.DenseColumns} for a dense file. "
                + $"Write a sparse format, such as .svm or .mtx.");
        }

        return options with
        {
            IsSparse = options.IsSparse && _takesSparse,
            IdName = abilities.HasFlag(WriteAbilities.Ids) ? options.IdName : null,
            LabelName = abilities.HasFlag(WriteAbilities.Labels) ? options.LabelName : null,
        };
    }
}
