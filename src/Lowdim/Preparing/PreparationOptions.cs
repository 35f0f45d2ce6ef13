namespace Lowdim;

/// <summary>What a <see cref="Preparation"/> is asked to do.</summary>
public sealed record PreparationOptions
{
    /// <summary>What to do with missing values. The default is an error, or the mean for genotype files.</summary>
    public MissingPolicy? Missing { get; init; }

    /// <summary>Numbers that mark a missing value, besides NaN. In training and scoring they also mark a missing label.</summary>
    public IReadOnlyList<double> MissingValues { get; init; } = [];

    /// <summary>Steps that follow the treatment of missing values, in this order. Each may appear once.</summary>
    public IReadOnlyList<Scaling> Scale { get; init; } = [];

    /// <summary>For genotypes: a SNP that lacks more than this share of its calls is left out.</summary>
    public double MaxSnpMissing { get; init; } = 1;

    /// <summary>The steps for a file of text, if <see cref="Scale"/> is empty. By default they make tf-idf rows of length 1.</summary>
    internal IReadOnlyList<Scaling> TextScale { get; init; } = new[] { Scaling.Idf, Scaling.Unit };
}

/// <summary>What becomes of a missing value.</summary>
public enum MissingPolicy
{
    /// <summary>An error counts the missing values and shows the first.</summary>
    Error,

    /// <summary>It becomes the mean of its column in the fitted data.</summary>
    Mean,

    /// <summary>It becomes zero.</summary>
    Zero,

    /// <summary>Its row is left out. Training also leaves out the rows without a label.</summary>
    DropRows,

    /// <summary>A column with a missing value in the fitted data is left out. In any other column it is an error.</summary>
    DropColumns,

    /// <summary>It stays NaN. This suits copying data, not computing with it, and excludes scaling.</summary>
    Keep,
}

/// <summary>A way to rescale values.</summary>
public enum Scaling
{
    /// <summary>
    /// Each column gets mean 0 and standard deviation 1 (dividing by n). Fitted on sparse data it does not subtract the mean,
    /// which keeps the zeros and changes no distance. A constant column is not divided.
    /// </summary>
    Standard,

    /// <summary>Each row gets Euclidean length 1. A row of zeros stays as it is.</summary>
    Unit,

    /// <summary>Each value x becomes ln(1 + x). It must be above -1.</summary>
    Log1p,

    /// <summary>Allele counts lose their mean 2p and are divided by sqrt(2p(1 - p)), as in PLINK. It allows no other step.</summary>
    Genotype,

    /// <summary>
    /// Each column is multiplied by its inverse document frequency, 1 + ln((1 + n) / (1 + m)), where m of the n fitted rows are not
    /// zero in it.
    /// </summary>
    Idf,
}
