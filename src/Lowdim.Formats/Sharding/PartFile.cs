using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// The output of one shard: an ordinary data file, and a manifest beside it with which <see cref="MergedParts"/> checks it.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
/// <example><code>
/// var part = new PartFile&lt;float&gt;(path, model, input, shard);
/// if (part.FindFinishedRows() is null)
/// {
///     input.SelectShard(shard);
///     // Write model.Apply(input) to path and commit it; then:
///     part.Finish(writer);
/// }
/// </code></example>
public sealed class PartFile<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly string _path;
    private readonly Shard _shard;
    private readonly PartJob _job;
    private readonly string _inputTimes;

    /// <summary>Describes the part that <paramref name="model"/> makes of a shard of <paramref name="input"/>.</summary>
    /// <param name="path">The part's file.</param>
    /// <param name="model">What is applied.</param>
    /// <param name="input">The whole input.</param>
    /// <param name="shard">The shard.</param>
    /// <param name="format">The part's format, if not that of its extension.</param>
    /// <exception cref="LowdimException">The input is a pipe, or the format would not give the rows back exactly.</exception>
    public PartFile(string path, Model model, DataFile input, Shard shard, string? format = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(shard);
        bool holdsCodes = model.Transform is Quantizer && FormatRegistry.NamesCodes(path, format);
        format = holdsCodes ? CompressedFormat.FormatName : DataWriter.FormatOf(path, format);
        if (!holdsCodes && format is not ("npy" or "csv" or "tsv" or "parquet" or "arrow"))
        {
            throw Place.Of(path).Error($"a part must be npy, csv, tsv, parquet or arrow. merge can then write {format}.");
        }

        using var saved = new MemoryStream();
        new Model(model.Transform, model.Preparation).Save(saved);
        (_path, _shard) = (RealPath.ForOpening(path), shard);
        var print = input.Fingerprint;
        _job = new(shard.Count, Fingerprint.HashOf(saved.ToArray()), print.Content, print.Reading, Precision.NameOf<T>(), format);
        _inputTimes = print.Times;
    }

    /// <summary>The rows of the part if it is already there, whole, and made from the same model and input; else null.</summary>
    public long? FindFinishedRows(RunOptions? run = null)
    {
        try
        {
            var manifest = PartManifest.Read(_path);
            return (manifest.Job, manifest.Shard, manifest.InputTimes) == (_job, _shard.Index, _inputTimes)
                && manifest.Hash == PartManifest.HashOf(_path, run ?? RunOptions.Default) ? manifest.Rows : null;
        }
        catch (LowdimException)
        {
            return null;
        }
    }

    /// <summary>Writes the manifest, which marks the part as finished. Call it once the part is committed.</summary>
    public void Finish(DataWriter<T> writer, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(writer);
        Finish(writer.Rows, writer.Options, run);
    }

    /// <summary>The same for a part that a <see cref="CompressionPlan"/> wrote.</summary>
    public void Finish(CompressedSize size, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(size);
        using var part = CompressedRows.Open(_path);
        Finish(size.Rows, new(size.Columns) { IdName = part.Header.IdName, LabelName = part.Header.LabelName }, run);
    }

    private void Finish(long rows, WriteOptions written, RunOptions? run)
    {
        string hash = PartManifest.HashOf(_path, run ?? RunOptions.Default);
        new PartManifest(_job, _shard.Index, _inputTimes, rows, written.Columns, written.IdName, written.LabelName, hash).Write(_path);
    }
}
