namespace Lowdim;

/// <summary>The allele of a SNP whose copies a value counts, and its other allele.</summary>
internal readonly record struct Alleles(string Counted, string Other)
{
    public Alleles Swapped => new(Other, Counted);

    /// <summary>Those of the SNPs whose names are their own.</summary>
    public static Dictionary<string, Alleles> ByName(Schema? schema)
    {
        if (schema is not { ColumnNames: { } names } || schema[Convention.Alleles]?.Split(' ') is not { } alleles)
        {
            return [];
        }

        var byName = new Dictionary<string, Alleles>(SchemaMatch.ComparerFor(names));
        HashSet<string> repeated = [];
        foreach (var (name, snp) in names.Zip(Enumerable.Range(0, alleles.Length / 2).Where(snp => schema.FeatureOf(snp) >= 0)))
        {
            if (!byName.TryAdd(name, new(alleles[2 * snp], alleles[(2 * snp) + 1])))
            {
                repeated.Add(name);
            }
        }

        return repeated.Count == 0 ? byName : byName.Where(snp => !repeated.Contains(snp.Key)).ToDictionary(byName.Comparer);
    }

    /// <summary>The first SNP that two readings share and do not count alike, if any.</summary>
    public static string? FindUnlike(Schema now, Schema then)
    {
        var saved = ByName(then);
        return ByName(now).FirstOrDefault(snp => saved.TryGetValue(snp.Key, out var before) && !snp.Value.CountLike(before)).Key;
    }

    public bool CountLike(Alleles then) => Fit(then) && (!Swapped.Fit(then) || Counted == then.Counted || Other == then.Other);

    public bool Fit(Alleles then) => Fits(Counted, then.Counted) && Fits(Other, then.Other);

    public override string ToString() => Excerpt.Of($"{Counted}/{Other}");

    // An allele that no sample has is written as 0 or a dot.
    private static bool Fits(string allele, string saved) => allele == saved || allele is "0" or "." || saved is "0" or ".";
}
