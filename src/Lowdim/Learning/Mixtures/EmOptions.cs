namespace Lowdim;

/// <summary>The form of the covariances of some Gaussians.</summary>
public enum CovarianceKind
{
    /// <summary>Each has a matrix of its own.</summary>
    Full,

    /// <summary>All of one mixture or chain share one matrix.</summary>
    Tied,

    /// <summary>Each has a variance for each column.</summary>
    Diagonal,

    /// <summary>Each has one variance.</summary>
    Spherical,
}

/// <summary>
/// What the models that are trained by expectation-maximisation share. By default they project to 10 ln m columns for m
/// Gaussians, and to no fewer than 40. Unless a kind is given, they train after a random map and after the top principal axes,
/// and keep the better. With the axes, <see cref="Predictor.Projection"/> is null.
/// </summary>
public abstract record EmOptions : ReductionOptions
{
    private const int MinDefaultDimensions = 40;
    private const int MaxGaussians = 4096;
    private const long MaxParameters = 1 << 26;

    private protected EmOptions(int components, CovarianceKind covariance) => (Components, Covariance) = (components, covariance);

    /// <summary>The Gaussians in each mixture.</summary>
    public int Components { get; init; }

    /// <summary>The form of their covariances.</summary>
    public CovarianceKind Covariance { get; init; }

    /// <summary>How often training starts afresh. The likeliest result is kept. The default is 3.</summary>
    public int Restarts { get; init; } = 3;

    /// <summary>The most steps from one start. The default is 200.</summary>
    public int MaxIterations { get; init; } = 200;

    /// <summary>Training stops when a step adds less than this to the mean log-likelihood of a row. The default is 0.001.</summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>
    /// The least variance of a Gaussian in any direction. The default is a share of the square of each projected column's robust
    /// scale: a millionth in a mixture, a thousandth in a hidden Markov model. In a column of rounded values, such as 0 and 1, it
    /// is at least a twelfth of the squared step.
    /// </summary>
    public double? VarianceFloor { get; init; }

    /// <summary>Whether to pass over the labels of a source. Otherwise they make a classifier, with a model for each class.</summary>
    public bool IgnoreLabels { get; init; }

    /// <summary>The scales of the rows that a transform gave. Only columns that come as they were can have units of their own.</summary>
    internal ColumnScales ScalesOf(DenseMatrix<double> rows, Transform transform, RunOptions run) =>
        ColumnScales.Of(rows, shareUnit: transform is not IdentityTransform || Covariance == CovarianceKind.Spherical, run);

    /// <summary>Checks the settings for so many mixtures side by side in each class, and gives the default k.</summary>
    internal int Check(int columns, int mixtures = 1)
    {
        long gaussians = (long)Components * mixtures;
        int dimensions = (int)Math.Max(MinDefaultDimensions, Math.Ceiling(10 * Math.Log(Math.Max(1, gaussians))));
        double k = Math.Min(columns, Dimensions ?? dimensions);
        string? fault =
            Math.Min(Components, mixtures) < 1 || gaussians > MaxGaussians
                ? $"A model has from 1 to {MaxGaussians} Gaussians for each class, not {gaussians}."
            : Restarts < 1 || MaxIterations < 0 ? "Training needs at least one start, and no fewer than 0 iterations."
            : !(Tolerance >= 0) ? FormattableString.Invariant($"The tolerance must be 0 or more, not {Tolerance}.")
            : VarianceFloor is { } floor && !(floor > 0 && double.IsNormal(floor))
                ? FormattableString.Invariant($"The variance floor must be above 0, not {floor}.")
            : gaussians * k * (Covariance.IsMatrix() ? k : 1) > MaxParameters
                ? $"{gaussians} Gaussians in {k} dimensions have over 2^26 parameters. Use a smaller k or diagonal covariances."
            : null;
        return fault is null ? dimensions : throw new LowdimException(fault);
    }
}

/// <summary>The settings of a <see cref="MixtureModel"/>. Covariances are full by default.</summary>
public sealed record MixtureOptions : EmOptions
{
    /// <summary>Settings for so many Gaussians, or so many for each class.</summary>
    public MixtureOptions(int components)
        : base(components, CovarianceKind.Full)
    {
    }
}

internal static class CovarianceKinds
{
    public static bool IsMatrix(this CovarianceKind kind) => kind is CovarianceKind.Full or CovarianceKind.Tied;
}
