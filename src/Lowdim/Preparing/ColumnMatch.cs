namespace Lowdim;

/// <summary>Lines up the columns of new data with those that a preparation was fitted on.</summary>
internal static class ColumnMatch
{
    private const int NamesShown = 5;

    /// <summary>The picker that puts the source's columns in the fitted order, or null if they are in it already.</summary>
    /// <remarks>No two genotyping runs yield quite the same SNPs, so with <paramref name="areSnps"/> up to half may be absent.</remarks>
    public static ColumnPicker? Find(RowSource source, int columns, IReadOnlyList<string>? fittedNames, bool areSnps = false)
    {
        string file = Places.NameOf(source);
        if (fittedNames is null || (source as IDescribedSource)?.ColumnNames is not { } names)
        {
            return source.Columns == columns ? null : throw new LowdimException(
                $"{file} has {Places.Count(source.Columns, "column")} of numbers, but the model takes {columns}."
                + (source.Columns > columns && !source.IsSparse ? " Name any others with --label, --id or --drop." : ""));
        }

        if (ReferenceEquals(names, fittedNames) || names.SequenceEqual(fittedNames))
        {
            return null;
        }

        var places = Enumerable.Range(0, names.Count).ToLookup(column => names[column], ComparerFor(names, fittedNames));
        if (fittedNames.Where(name => !places.Contains(name)).ToArray() is [_, ..] absent
            && !(areSnps && !source.IsSparse && absent.Length <= columns / 2))
        {
            throw new LowdimException(
                $"{file} lacks {Places.Count(absent.Length, "column")} that the model takes: {Some(absent)}."
                + (source.Columns == columns ? " If they were only renamed, give --by-position." : ""));
        }

        var seen = new HashSet<string>();
        string[] repeated = [.. fittedNames.Where(name => !seen.Add(name) || places[name].Count() > 1).Distinct()];
        return repeated.Length == 0
            ? ColumnPicker.Of([.. fittedNames.Select(name => places[name].FirstOrDefault(-1))])
            : throw new LowdimException(
                $"{file}: its columns differ from the model's and cannot be matched by name, as {Some(repeated)} is not unique. "
                + "Rename them, or give --by-position.");
    }

    /// <summary>Letter case is ignored, unless it is all that tells two names of one list apart.</summary>
    public static StringComparer ComparerFor(params IReadOnlyList<string>[] lists) =>
        lists.Any(names => names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < names.Distinct().Count())
            ? StringComparer.Ordinal
            : StringComparer.OrdinalIgnoreCase;

    private static string Some(string[] names) => Places.Some(names, NamesShown, name => $"'{name}'");
}
