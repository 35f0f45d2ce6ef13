namespace Lowdim.Formats;

/// <summary>The parts of all shards of one job, read as one matrix in the order of the shards.</summary>
public sealed class MergedParts : RowSource
{
    private const int ShardsNamed = 20;

    private readonly (string Path, PartManifest Manifest)[] _parts;

    private MergedParts((string Path, PartManifest Manifest)[] parts) => _parts = parts;

    /// <summary>The part files, in order.</summary>
    public IReadOnlyList<string> Paths => [.. _parts.Select(part => part.Path)];

    /// <inheritdoc/>
    public override int Columns => First.Columns;

    /// <inheritdoc/>
    public override long? Rows => _parts.Sum(part => part.Manifest.Rows);

    /// <inheritdoc/>
    public override bool IsSparse => false;

    /// <summary>Whether the parts were computed in <see cref="double"/>.</summary>
    public bool NeedsDouble => First.Job.Precision == Precision.NameOf<double>();

    /// <summary>Whether the parts hold codes, which <see cref="WriteCompressed"/> joins as they are.</summary>
    public bool IsCompressed => First.Job.Format == CompressedFormat.FormatName;

    /// <summary>What the row names are called, or null if the parts have none.</summary>
    public string? IdName => First.IdName;

    /// <summary>What the labels are called, or null if the parts have none.</summary>
    public string? LabelName => First.LabelName;

    /// <summary>Whether the shards saw different modification times on the input: it was copied, or changed between them.</summary>
    public bool InputTimesDiffer => _parts.Any(part => part.Manifest.InputTimes != First.InputTimes);

    private PartManifest First => _parts[0].Manifest;

    /// <summary>Checks that these files, or the parts in these folders, are every shard of one job, once each and whole.</summary>
    /// <exception cref="LowdimException">A part is missing, repeated, damaged or from another job.</exception>
    public static MergedParts Open(IReadOnlyList<string> paths, RunOptions? run = null)
    {
        run ??= RunOptions.Default;
        var parts = InOrder(PartsAmong([.. paths.Select(RealPath.ForOpening)]));
        Work.For(parts.Length, run, i =>
        {
            if (PartManifest.HashOf(parts[i].Path, run) != parts[i].Manifest.Hash)
            {
                throw new LowdimException(
                    $"{parts[i].Path} is damaged: it does not match its manifest. Run shard {i}/{parts.Length} again.");
            }
        });
        return new(parts);
    }

    /// <inheritdoc/>
    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        double done = 0, total = Rows!.Value;
        foreach (var (path, manifest) in _parts.Where(part => part.Manifest.Rows > 0))
        {
            using var file = DataFile.Open(path, OptionsFor(manifest));
            long rows = 0;
            foreach (var block in file.Read<T>(blockRows, run?.Part(done / total, manifest.Rows / total)))
            {
                rows += block.Values.Rows;
                yield return block;
            }

            done += rows == manifest.Rows
                ? rows
                : throw new LowdimException($"{path} has {rows} rows, and its manifest says {manifest.Rows}.");
        }
    }

    /// <summary>Writes the compressed file that one run over all rows gives. The stream need not seek, and stays open.</summary>
    /// <exception cref="LowdimException">The parts do not hold codes.</exception>
    public CompressedSize WriteCompressed(Stream stream, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return IsCompressed
            ? CompressedRows.Join(Paths, stream, run ?? RunOptions.Default)
            : throw new LowdimException($"{Paths[0]} holds values and not codes. Join the parts in a format of values, and compress that.");
    }

    /// <summary>What keeps those of the files that have a manifest from being every shard of one job, if anything.</summary>
    internal static string? FindFault(IReadOnlyList<string> paths)
    {
        try
        {
            if (paths.Where(path => File.Exists(path + PartManifest.Extension)).ToArray() is [_, ..] parts)
            {
                InOrder(parts);
            }

            return null;
        }
        catch (LowdimException error)
        {
            return error.Message;
        }
    }

    private static (string Path, PartManifest Manifest)[] InOrder(string[] paths)
    {
        var parts = paths.Select(path => (Path: path, Manifest: PartManifest.Read(path))).ToArray();
        RequireOneJob(parts);
        parts = [.. parts.OrderBy(part => part.Manifest.Shard)];
        RequireEachShardOnce(parts);
        return parts;
    }

    // Nothing is left to a guess.
    private static ReadOptions OptionsFor(PartManifest part)
    {
        var options = new ReadOptions { Format = part.Job.Format, Id = part.IdName ?? "none", Label = part.LabelName ?? "none" };
        return part.Job.Format is not ("csv" or "tsv")
            ? options : options.WithModel(new Schema(0).With(Convention.Labels, LabelSpelling.AsText)) with
            {
                Id = part.IdName is null ? "none" : "first",
                Label = part.LabelName is null ? "none" : "last",
                Header = (part.IdName ?? part.LabelName) is not null,
                Separator = part.Job.Format == "csv" ? ',' : '\t',
                DecimalComma = false,
                SkipLines = 0,
            };
    }

    // A shell pattern such as parts/* names the manifests too.
    private static string[] PartsAmong(IReadOnlyList<string> paths)
    {
        string[] parts =
        [
            .. paths.SelectMany(path => Directory.Exists(path)
                ? Directory.EnumerateFiles(path, "*" + PartManifest.Extension).Order()
                    .Select(manifest => manifest[..^PartManifest.Extension.Length])
                : path.EndsWith(PartManifest.Extension, StringComparison.Ordinal) ? [] : [path]),
        ];
        return parts.Length > 0
            ? parts
            : throw new LowdimException($"No part is among {string.Join(", ", paths.Take(3))}. Name the files that the shards wrote.");
    }

    private static void RequireOneJob((string Path, PartManifest Manifest)[] parts)
    {
        // The job that most parts share is taken as the right one, so that the odd part is the one that is named.
        var (usualPath, usual) = parts.GroupBy(part => part.Manifest.Job).MaxBy(job => job.Count())!.First();
        foreach (var (path, manifest) in parts)
        {
            var (job, expected) = (manifest.Job, usual.Job);
            string? difference = job.Shards != expected.Shards ? $"is one of {job.Shards} shards, not of {expected.Shards}"
                : job.Input != expected.Input ? "comes from another input"
                : job.Model != expected.Model ? "comes from another model, kind, k or seed"
                : job.Reading != expected.Reading ? "was read with other options"
                : job != expected ? $"is {job.Precision} {job.Format}, not {expected.Precision} {expected.Format}"
                : null;
            if (difference is not null)
            {
                throw new LowdimException($"{path} does not fit {usualPath}: it {difference}. Run its shard again like the others.");
            }
        }
    }

    private static void RequireEachShardOnce((string Path, PartManifest Manifest)[] sorted)
    {
        int shards = sorted[0].Manifest.Job.Shards;
        foreach (var (before, part) in sorted.Zip(sorted.Skip(1)))
        {
            if (before.Manifest.Shard == part.Manifest.Shard)
            {
                throw new LowdimException(
                    $"{before.Path} and {part.Path} are both shard {part.Manifest.Shard}/{shards}. Name one of them.");
            }
        }

        if (sorted.Length < shards)
        {
            var missing = Enumerable.Range(0, shards).Except(sorted.Select(part => part.Manifest.Shard));
            string some = English.Some(missing.Select(shard => $"{shard}/{shards}"), shards - sorted.Length, ShardsNamed);
            throw new LowdimException($"Parts are missing for shard {some}. Run those, or name their files.");
        }
    }
}
