using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// Allele counts held in memory at 2 bits each, one sample a row. A <see cref="Preparation"/> that is fitted on them leaves out
/// the SNPs that do not vary, and a PCA of the prepared rows never unpacks them whole.
/// </summary>
/// <example><code>
/// var genotypes = GenotypeRows.From(file, maxSampleMissing: 0.1);
/// var preparation = Preparation.Fit(genotypes, new() { Scale = [Scaling.Genotype] });
/// var (pca, scores) = Pca.FitAndApply&lt;float&gt;(preparation.Apply(genotypes), new() { Components = 10 });
/// </code></example>
public sealed class GenotypeRows : RowSource
{
    /// <summary>What a table writes for a missing call.</summary>
    internal const int MissingMark = 9;

    private GenotypeRows(Schema source, GenotypeBlock all, string[] dropped) =>
        (Schema, All, DroppedSamples) = (source with { IsSparse = false, ImputesMean = true }, all, dropped);

    /// <summary>The ids, or else the row numbers from 1, of the samples that had too many missing calls.</summary>
    public IReadOnlyList<string> DroppedSamples { get; }

    /// <inheritdoc/>
    public override int Columns => All.Calls.Snps;

    /// <inheritdoc/>
    public override long? Rows => All.Calls.Samples;

    /// <inheritdoc/>
    public override bool IsSparse => false;

    internal override Schema Schema { get; }

    internal GenotypeBlock All { get; }

    /// <summary>Loads a genotype file, or any rows of 0, 1 and 2 with 9 or NaN for a missing call.</summary>
    /// <param name="rows">The samples.</param>
    /// <param name="maxSampleMissing">A sample that lacks more than this share of its calls is left out.</param>
    /// <param name="run">How to run.</param>
    /// <exception cref="LowdimException">Another value appears, or no sample is left.</exception>
    public static GenotypeRows From(RowSource rows, double maxSampleMissing = 1, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireShare(maxSampleMissing, Setting.MaxSampleMissing);
        run ??= RunOptions.Default;
        GenotypeBlock[] runs = [.. rows.ReadGenotypes(run) ?? Pack(rows, run)];
        var all = runs.Length > 0 ? GenotypeBlock.Join(runs) : throw rows.Schema.Place.Error($"there are no samples.");
        int[] gaps = all.Count(run).MissingOfSample;
        var isKept = Enumerable.Range(0, gaps.Length).ToLookup(sample => (double)gaps[sample] / rows.Columns <= maxSampleMissing);
        if (!isKept.Contains(true))
        {
            throw rows.Schema.Place.Error($"every sample has too many missing calls. Raise {Setting.MaxSampleMissing}.");
        }

        string[] dropped = [.. isKept[false].Select(sample => all.Ids?[sample] ?? $"{sample + 1}")];
        return new(rows.Schema, dropped.Length == 0 ? all : all.Keep([.. isKept[true]], run), dropped);
    }

    /// <summary>Whether the first rows hold only 0, 1, 2 and 9, with some 9s, which would mislead if they were read as numbers.</summary>
    internal static bool HasMissingMarks(RowSource source)
    {
        ArgumentNullException.ThrowIfNull(source);
        if (source is not { IsSparse: false, CanReadAgain: true, Columns: >= 20 })
        {
            return false;
        }

        float[] head = source.Read<float>(Math.Min(source.BlockRows, 32)).Select(block => block.Values.Stored().ToArray())
            .FirstOrDefault([]);
        return Array.TrueForAll(head, value => CodeOf(value) >= 0) && head.Contains(MissingMark);
    }

    /// <inheritdoc/>
    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blockRows, 1);
        int first = 0;
        foreach (var block in All.Calls.Unpack<T>(Math.Min(blockRows, Array.MaxLength / Columns)))
        {
            run?.CancellationToken.ThrowIfCancellationRequested();
            yield return new(block)
            {
                Ids = All.Ids?.Skip(first).Take(block.Rows).ToArray(),
                Labels = All.Labels?.Skip(first).Take(block.Rows).ToArray(),
            };
            first += block.Rows;
            run?.Progress?.Report((double)first / All.Calls.Samples);
        }
    }

    internal override string PlaceOf(long row, int column) =>
        $"{Schema.Name}, sample {All.Ids?[(int)row] ?? $"{row + 1}"}, SNP {column + 1}";

    internal override IEnumerable<GenotypeBlock> ReadGenotypes(RunOptions run) => [All];

    internal static void RequireShare(double share, Setting setting)
    {
        if (share is not (>= 0 and <= 1))
        {
            throw LowdimException.BadOption($"{setting} takes a share from 0 to 1, not {share}.");
        }
    }

    private static IEnumerable<GenotypeBlock> Pack(RowSource source, RunOptions run)
    {
        const int RunSamples = 64;
        GenotypeMatrix? calls = null;
        List<string> ids = [], labels = [];
        int filled = 0;
        long number = 0;
        GenotypeBlock Finished() => new(calls, ids.Count == 0 ? null : [.. ids], labels.Count == 0 ? null : [.. labels]);
        foreach (var block in source.Read<float>(BlockRowsFor(source.Columns), run))
        {
            var rows = block.Values.ToDense();
            for (int row = 0; row < rows.Rows; row++, number++)
            {
                if (PackRow(rows.Row(row), calls ??= GenotypeMatrix.Empty(RunSamples, source.Columns), filled) is >= 0 and int column)
                {
                    throw Place.Of(source.PlaceOf(number, column))
                        .Error($"{rows[row, column]} is not a genotype. Those are 0, 1 and 2, with 9 for a missing call.");
                }

                ids.AddRange(block.Ids is null ? [] : [block.Ids[row]]);
                labels.AddRange(block.Labels is null ? [] : [block.Labels[row]]);
                if (++filled == RunSamples)
                {
                    yield return Finished();
                    (calls, ids, labels, filled) = (null, [], [], 0);
                }
            }
        }

        if (calls is not null)
        {
            yield return Finished().Keep([.. Enumerable.Range(0, filled)], run.Silent);
        }
    }

    /// <summary>Returns the place of a value that is no genotype, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int PackRow(ReadOnlySpan<float> row, GenotypeMatrix calls, int sample)
    {
        for (int snp = 0; snp < row.Length; snp++)
        {
            int code = CodeOf(row[snp]);
            if (code < 0)
            {
                return snp;
            }

            calls.Snp(snp)[sample >> 2] |= (byte)(code << (2 * (sample & 3)));
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CodeOf(float value) => value switch
    {
        0 => GenotypeMatrix.NoCopy,
        1 => GenotypeMatrix.OneCopy,
        2 => GenotypeMatrix.TwoCopies,
        MissingMark or float.NaN => GenotypeMatrix.Missing,
        _ => -1,
    };
}
