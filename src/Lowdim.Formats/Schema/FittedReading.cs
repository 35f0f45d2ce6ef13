namespace Lowdim.Formats;

/// <summary>Finds where a file that was opened on its own gives numbers another meaning than they had for a fitted model.</summary>
internal static class FittedReading
{
    public static void Require(DataFile file, Preparation fitted)
    {
        // With ReadOptions.Like the readers have followed the model, or refused to.
        if (file.Options.SavedLayout is null && fitted.Layout is { } then && FindDifference(file, then, fitted.InputNames) is { } cause)
        {
            throw new LowdimException($"{file.Name}: {cause}. Open it with new ReadOptions().Like(preparation), which follows the model.");
        }
    }

    private static string? FindDifference(DataFile file, SourceLayout then, IReadOnlyList<string>? namesThen)
    {
        var now = ((IDescribedSource)file).Layout;
        bool Differs(string fact) =>
            now.Facts.TryGetValue(fact, out string? value) && then.Facts.TryGetValue(fact, out string? before) && value != before;
        return Differs(SnpList.AllelesFact) && SnpList.FindUnlike(now, file.ColumnNames, then, namesThen) is { } snp
                ? $"SNP {Excerpt.Of(snp)} does not count the allele that it did in the fitted data"
            : Differs(SvmlightReader.BaseFact) && file.Options.IndexBase is null
                ? $"its indices are taken to start at {now.Facts[SvmlightReader.BaseFact]}, unlike those of the fitted data"
            : file.Text?.ToFacts().Keys.Any(Differs) == true ? "its text is cut into terms in another way than the fitted text"
            : null;
    }
}
