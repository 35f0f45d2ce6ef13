using System.CommandLine;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>The flags of commands that keep genotypes packed.</summary>
internal sealed class GenotypeFlags
{
    private const int SamplesNamed = 20;

    private readonly Option<bool> _genotypes = new("--genotypes")
    {
        Description = "The table holds allele counts 0, 1, 2, and 9 for missing.",
    };
    private readonly NumberFlag _snps = new("--max-snp-missing", "SHARE", "Leave out SNPs that lack more than this share of their calls.");
    private readonly NumberFlag _samples = new(
        "--max-sample-missing", "SHARE", "Before that, leave out samples that lack more than this share.");

    public Option[] All => [_genotypes, _snps, _samples];

    /// <summary>Fits the preparation, on the packed genotypes if the file holds such.</summary>
    public (Preparation Preparation, RowSource Rows) Fit(Invocation invocation, DataFile file, PreparationOptions options, RunOptions run)
    {
        var (snps, samples) = (_snps.Read(invocation), _samples.Read(invocation));
        bool isAsked = invocation.Get(_genotypes) || snps is not null || samples is not null || options.Scale is [Scaling.Genotype];
        bool canStayPacked = options is { Missing: null or MissingPolicy.Mean, MissingValues: [], Scale: [] or [Scaling.Standard] };
        if (!isAsked && !(file.StoredType == "genotypes" && canStayPacked))
        {
            if (options.MissingValues is [] && GenotypeRows.HasMissingMarks(file))
            {
                invocation.Warn("looks-like-genotypes",
                    $"{file.Name}: its first rows hold only 0, 1, 2 and 9. If 9 marks a missing genotype, give --genotypes.");
            }

            return (Preparation.Fit(file, options, run), file);
        }

        var genotypes = invocation.Connection is null
            ? GenotypeRows.From(file, samples ?? 1, run)
            : throw new LowdimException("Genotypes are packed and decomposed on one machine. Leave out --cluster.");
        if (genotypes.DroppedSamples is [_, ..] dropped)
        {
            invocation.Warn(
                "poorly-called-samples",
                $"{file.Name}: {English.Count(dropped.Count, "sample")} with too many missing calls, left out: "
                + $"{English.Some(dropped, SamplesNamed)}.");
        }

        return (Preparation.Fit(genotypes, options with { MaxSnpMissing = snps ?? 1 }, run), genotypes);
    }
}
