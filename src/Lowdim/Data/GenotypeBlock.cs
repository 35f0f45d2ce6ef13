using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A run of samples with all their SNPs, still packed.</summary>
internal sealed record GenotypeBlock(GenotypeMatrix Calls, IReadOnlyList<string>? Ids, IReadOnlyList<string>? Labels)
{
    private const int RangeSnps = 1 << 14;

    private Census? _census;

    /// <summary>Counts the calls, once.</summary>
    public Census Count(RunOptions run) => _census ??= TakeCensus(run);

    /// <summary>The same for only some samples, given by their rising numbers.</summary>
    public GenotypeBlock Keep(int[] samples, RunOptions run)
    {
        var kept = GenotypeMatrix.Empty(samples.Length, Calls.Snps);
        Work.ForRanges(Calls.Snps, RangeSnps, 1, run, (first, count) =>
        {
            for (int snp = first; snp < first + count; snp++)
            {
                Gather(Calls.Snp(snp), samples, kept.Snp(snp));
            }
        });
        IReadOnlyList<string>? Some(IReadOnlyList<string>? texts) =>
            texts is null ? null : Array.ConvertAll(samples, sample => texts[sample]);
        return new(kept, Some(Ids), Some(Labels));
    }

    /// <summary>Joins runs, of which all but the last fill whole bytes.</summary>
    public static GenotypeBlock Join(IReadOnlyList<GenotypeBlock> runs)
    {
        if (runs is [var only])
        {
            return only;
        }

        var all = GenotypeMatrix.Empty(runs.Sum(run => run.Calls.Samples), runs[0].Calls.Snps);
        for (int i = 0, start = 0; i < runs.Count; start += runs[i++].Calls.BytesPerSnp)
        {
            for (int snp = 0; snp < all.Snps; snp++)
            {
                runs[i].Calls.Snp(snp).CopyTo(all.Snp(snp)[start..]);
            }
        }

        return new(
            all,
            runs[0].Ids is null ? null : [.. runs.SelectMany(run => run.Ids!)],
            runs[0].Labels is null ? null : [.. runs.SelectMany(run => run.Labels!)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<byte> from, int[] samples, Span<byte> to)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            to[i >> 2] |= (byte)(((from[samples[i] >> 2] >> (2 * (samples[i] & 3))) & 3) << (2 * (i & 3)));
        }
    }

    private Census TakeCensus(RunOptions run)
    {
        var census = new Census(new CallCounts[Calls.Snps], new int[Calls.Samples]);
        Work.ForRanges(Calls.Snps, RangeSnps, 1, run.Silent, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (first, count) =>
        {
            int[] gaps = new int[Calls.Samples];
            for (int snp = first; snp < first + count; snp++)
            {
                census.Snps[snp] = GenotypeCodes.Count(Calls.Snp(snp), gaps.Length, gaps);
            }

            for (int sample = 0; sample < gaps.Length; sample++)
            {
                Interlocked.Add(ref census.MissingOfSample[sample], gaps[sample]);
            }
        });
        return census;
    }

    /// <summary>The calls of each SNP, and the missing ones of each sample.</summary>
    public sealed record Census(CallCounts[] Snps, int[] MissingOfSample);
}
