namespace Lowdim;

/// <summary>The keys of <see cref="Schema.Conventions"/>. Models store them, so they never change. Lists have one item a line.</summary>
internal static class Convention
{
    /// <summary>The name of the array or column of vectors that is read.</summary>
    public const string Array = "array";

    /// <summary>The names of those that are not.</summary>
    public const string OtherArrays = "other_arrays";

    public const string IndexBase = "index_base";

    /// <summary>The counted and the other allele of each SNP, parted by spaces.</summary>
    public const string Alleles = "alleles";

    /// <summary>Whether labels that look like numbers are numbers or text, so that a class keeps its name in another file.</summary>
    public const string Labels = "labels";

    public const string MissingWords = "missing_value";

    // Where the documents are. TextOptions adds the keys that say how they are cut into terms.
    public const string Text = "text";
    public const string TextFormat = "text_format";
    public const string TextFileColumns = "text_columns";
    public const string TextId = "text_id";
    public const string TextLabel = "text_label";
}
