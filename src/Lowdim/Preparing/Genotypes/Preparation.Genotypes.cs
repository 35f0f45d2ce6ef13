using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

public sealed partial class Preparation
{
    /// <summary>Whether it was fitted on genotypes. A SNP that new samples lack altogether then counts as missing.</summary>
    internal bool IsForGenotypes { get; private set; }

    /// <summary>Whether each of the four codes of a SNP stands for one number, so that genotypes can stay packed.</summary>
    internal bool KeepsCodes => Missing == MissingPolicy.Mean && Scale is [] or [Scaling.Standard or Scaling.Genotype]
        && !MissingValues.Any(mark => mark is 0 or 1 or 2);

    /// <summary>The input column behind each output column.</summary>
    internal int[] KeptInputs
    {
        get => field ??= [.. KeptColumns()];
        private init;
    }

    private static Preparation FitGenotypes(RowSource source, PreparationOptions options, RunOptions run)
    {
        GenotypeRows.RequireShare(options.MaxSnpMissing, Setting.MaxSnpMissing);
        if (options.Missing is not (null or MissingPolicy.Mean) || options.Scale is not ([] or [Scaling.Genotype or Scaling.Standard])
            || options.MissingValues.Any(mark => mark != GenotypeRows.MissingMark))
        {
            throw new LowdimException(
                $"Genotypes take only {Setting.Missing.Is(MissingPolicy.Mean)}, 9 as the number for a missing call, and "
                + $"{Setting.Scale.Is(Scaling.Genotype)} or {Scaling.Standard} alone.");
        }

        source.Spool();
        var genotypes = source as GenotypeRows ?? GenotypeRows.From(source, run: run);
        var counts = genotypes.All.Count(run).Snps;
        var (sparse, constant, kept) = SortOut(counts, options.MaxSnpMissing);
        var fitted = new Preparation(genotypes.Schema)
        {
            IsForGenotypes = true,
            Missing = MissingPolicy.Mean,
            Marks = new([GenotypeRows.MissingMark]),
            Scale = [.. options.Scale],
            Dropped = [.. sparse.Concat(constant).Order()],
            KeptInputs = kept,
        };
        fitted.WarnOf("poorly-called-snps", [.. sparse], "with too many missing calls, left out", "SNP");
        fitted.WarnOf("monomorphic-snps", [.. constant], "with one allele only, left out", "SNP");
        if (fitted.Outputs == 0)
        {
            throw source.Schema.Place.Error(
                $"no SNP is left. {constant.Count} have one allele only, "
                + $"and {sparse.Count} too many missing calls.");
        }

        fitted.FitFrequencies(counts);
        return fitted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (List<int> Sparse, List<int> Constant, int[] Kept) SortOut(CallCounts[] counts, double maxMissing)
    {
        List<int> sparse = [], constant = [], kept = new(counts.Length);
        for (int snp = 0; snp < counts.Length; snp++)
        {
            bool isSparse = (double)counts[snp].Missing / (counts[snp].Missing + counts[snp].Called) > maxMissing;
            (isSparse ? sparse : counts[snp].Mean is 0 or 2 ? constant : kept).Add(snp);
        }

        return (sparse, constant, [.. kept]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitFrequencies(CallCounts[] counts)
    {
        int[] kept = KeptInputs;
        Means = new double[kept.Length];
        (Offsets, Factors) = Scale.Count == 0 ? (null, null) : (Means, new double[kept.Length]);
        for (int i = 0; i < kept.Length; i++)
        {
            Means[i] = counts[kept[i]].Mean;
            Factors?[i] = VarianceOf(counts[kept[i]], Scale[0]) is > 0 and var variance ? 1 / Math.Sqrt(variance) : 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double VarianceOf(CallCounts counts, Scaling scaling) => scaling == Scaling.Genotype
        ? counts.Mean * (1 - (counts.Mean / 2))
        : ((4.0 * counts.TwoCopies) + counts.OneCopy - (counts.Called * counts.Mean * counts.Mean)) / (counts.Called + counts.Missing);
}
