namespace Lowdim;

/// <summary>Matches the schema of new data to the one that a preparation was fitted on.</summary>
internal static class SchemaMatch
{
    private const int NamesShown = 5;

    /// <summary>The picker that puts the source's columns in the fitted order, or null if they are in it already.</summary>
    /// <remarks>No two genotyping runs yield quite the same SNPs, so with <paramref name="areSnps"/> up to half may be absent.</remarks>
    public static ColumnPicker? Find(Schema source, Schema fitted, bool areSnps)
    {
        RequireSameConventions(source, fitted);
        var (file, columns) = (source.Name, fitted.Columns);
        if (fitted.ColumnNames is not { } fittedNames || source.ColumnNames is not { } names)
        {
            return source.Columns == columns ? null : throw Mismatch(
                $"{file} has {English.Count(source.Columns, "column")} of numbers, but the model takes {columns}."
                + (source.Columns > columns && !source.IsSparse
                    ? Phrase.Of($" Name any others with {Setting.Label}, {Setting.Id} or {Setting.Drop}.") : ""));
        }

        if (ReferenceEquals(names, fittedNames) || names.SequenceEqual(fittedNames))
        {
            return null;
        }

        var places = Enumerable.Range(0, names.Count).ToLookup(column => names[column], ComparerFor(names, fittedNames));
        if (fittedNames.Where(name => !places.Contains(name)).ToArray() is [_, ..] absent
            && !(areSnps && !source.IsSparse && absent.Length <= columns / 2))
        {
            throw Mismatch(
                $"{file} lacks {English.Count(absent.Length, "column")} that the model takes: {Some(absent)}."
                + (source.Columns == columns ? Phrase.Of($" If they were only renamed, give {Setting.ByPosition}.") : ""));
        }

        var seen = new HashSet<string>();
        string[] repeated = [.. fittedNames.Where(name => !seen.Add(name) || places[name].Count() > 1).Distinct()];
        return repeated.Length == 0
            ? ColumnPicker.Of([.. fittedNames.Select(name => places[name].FirstOrDefault(-1))])
            : throw source.Place.Mismatch(
                $"its columns differ from the model's and cannot be matched by name, as {Some(repeated)} is not unique. "
                + $"Rename them, or give {Setting.ByPosition}.");
    }

    /// <summary>Letter case is ignored, unless it is all that tells two names of one list apart.</summary>
    public static StringComparer ComparerFor(params IReadOnlyList<string>[] lists) =>
        lists.Any(names => names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < names.Distinct().Count())
            ? StringComparer.Ordinal
            : StringComparer.OrdinalIgnoreCase;

    // A file that was opened without regard to the model may give its numbers another meaning.
    private static void RequireSameConventions(Schema now, Schema then)
    {
        foreach (string key in now.Unconfirmed)
        {
            string? cause = then[key] is not { } before || before == now[key] ? null
                : key == Convention.IndexBase ? $"its indices are taken to start at {now[key]}, unlike those of the fitted data"
                : key != Convention.Alleles ? "its text is cut into terms in another way than the fitted text"
                : Alleles.FindUnlike(now, then) is not { } snp ? null
                : $"SNP {Excerpt.Of(snp)} does not count the allele that it did in the fitted data";
            if (cause is not null)
            {
                throw now.Place.Mismatch($"{cause}. Open it with new ReadOptions().Like(preparation), which follows the model.");
            }
        }
    }

    private static LowdimException Mismatch(Phrase text) => new(new Diagnostic(ErrorCode.Mismatch, text));

    private static string Some(string[] names) => English.Some(names, NamesShown, name => $"'{name}'");
}
