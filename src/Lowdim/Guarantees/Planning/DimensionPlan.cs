using static System.FormattableString;

namespace Lowdim;

/// <summary>
/// A promise about a kind of map: with probability <see cref="Confidence"/>, projecting <see cref="Rows"/> rows to
/// <see cref="Dimensions"/> keeps every squared distance within a factor of 1 - <see cref="Eps"/> to 1 + <see cref="Eps"/>.
/// Give any two of the three, and the plan finds the third.
/// </summary>
/// <example><code>
/// var plan = DimensionPlan.ForEps(rows: 1_000_000, columns: 1536, eps: 0.2);   // plan.Dimensions is 1031
/// </code></example>
public sealed class DimensionPlan
{
    /// <summary>The confidence that is used where none is given.</summary>
    public const double DefaultConfidence = 0.99;

    private readonly Question _question;

    private DimensionPlan(Question question, DimensionBound bound, double? alpha = null)
    {
        (_question, Bound) = (question, bound);
        var union = new UnionBound(bound, Rows, Columns);
        double rows = Math.Max(2, Rows);
        double? failure = alpha is null || question.Failure is null ? question.Failure : (1 - (1 / rows)) * Math.Pow(rows, -alpha.Value);
        Dimensions = question.Dimensions ?? union.Dimensions(question.Eps!.Value, failure!.Value);
        Eps = question.Eps ?? union.Eps(Dimensions, failure!.Value);
        FailureProbability = failure ?? union.Failure(Dimensions, Eps!.Value);
        if (bound == DimensionBound.Classic)
        {
            Alpha = failure is not null ? alpha : Eps < 1 ? (Dimensions * Concentration.Rate(Eps.Value) / Math.Log(rows) / 2) - 2 : null;
        }
    }

    /// <summary>The kind of map that the plan is for.</summary>
    public ProjectionKind Kind => _question.Kind;

    /// <summary>The number of rows, n.</summary>
    public long Rows => _question.Rows;

    /// <summary>The number of columns, d, if it was given.</summary>
    public int? Columns => _question.Columns;

    /// <summary>The number of outputs, k. It may exceed <see cref="Columns"/>; see <see cref="Reduces"/>.</summary>
    public long Dimensions { get; }

    /// <summary>The error that no pair exceeds. It is null if k is too small for the bound to promise any.</summary>
    public double? Eps { get; }

    /// <summary>An upper bound on the probability that some pair exceeds <see cref="Eps"/>.</summary>
    public double FailureProbability { get; }

    /// <summary>1 - <see cref="FailureProbability"/>.</summary>
    public double Confidence => 1 - FailureProbability;

    /// <summary>The bound that the plan rests on.</summary>
    public DimensionBound Bound { get; }

    /// <summary>Whether that bound is proven for the kind.</summary>
    public Basis Basis => KindBounds.BasisOf(Bound, Kind);

    /// <summary>For the classic bound, the alpha of its failure probability n^-alpha.</summary>
    public double? Alpha { get; }

    /// <summary>False if the plan needs as many dimensions as there are columns, or more.</summary>
    public bool Reduces => !(Dimensions >= Columns);

    /// <summary>The least k that keeps every pair within <paramref name="eps"/>.</summary>
    /// <exception cref="LowdimException">A value is out of range.</exception>
    public static DimensionPlan ForEps(
        long rows, int? columns, double eps, ProjectionKind kind = ProjectionKind.Hadamard, double confidence = DefaultConfidence) =>
        Answer(new(kind, rows, columns, eps, null, FailureOf(confidence)));

    /// <summary>The least eps that holds for every pair at this k.</summary>
    /// <exception cref="LowdimException">A value is out of range.</exception>
    public static DimensionPlan ForDimensions(
        long rows, int? columns, long dimensions, ProjectionKind kind = ProjectionKind.Hadamard, double confidence = DefaultConfidence) =>
        Answer(new(kind, rows, columns, null, dimensions, FailureOf(confidence)));

    /// <summary>The probability that some pair exceeds <paramref name="eps"/> at this k.</summary>
    /// <exception cref="LowdimException">A value is out of range.</exception>
    public static DimensionPlan ForBoth(
        long rows, int? columns, double eps, long dimensions, ProjectionKind kind = ProjectionKind.Hadamard) =>
        Answer(new(kind, rows, columns, eps, dimensions, null));

    /// <summary>The map that this plan describes.</summary>
    /// <exception cref="LowdimException">The plan was made without the number of columns, or needs more dimensions than that.</exception>
    public Projection CreateProjection(ulong seed = 0) =>
        Columns is not int columns ? throw new LowdimException("A projection needs a plan that was given the number of columns.")
        : Dimensions > columns ? throw new LowdimException(
            $"The plan needs {Dimensions} dimensions, more than the {columns} columns. Allow a larger eps, or certify a map on the data.")
        : Projection.Create(Kind, columns, (int)Dimensions, seed);

    /// <summary>
    /// The same question answered by each bound for this sort of distance. The classic bound takes its failure probability
    /// from <paramref name="alpha"/>; at 0, as in scikit-learn, it promises success with probability 1 / n only.
    /// </summary>
    public IReadOnlyList<DimensionPlan> CompareBounds(double alpha = 0)
    {
        if (alpha is not (>= 0 and <= 10))
        {
            throw new LowdimException(Invariant($"alpha must be from 0 to 10, not {alpha}."));
        }

        DimensionBound[] exact = Columns is null ? [DimensionBound.ChiSquare] : [DimensionBound.ChiSquare, DimensionBound.Beta];
        return Kind == ProjectionKind.Cauchy
            ? [this]
            : [new(_question, DimensionBound.Classic, alpha), new(_question, DimensionBound.Achlioptas), .. exact.Select(With)];
    }

    /// <summary>The least eps below 1, rounded up to three digits, at which this kind drops a column; null if there is none.</summary>
    public double? LeastReducingEps()
    {
        if (Columns is not (> 1 and int columns)
            || new UnionBound(Bound, Rows, columns).Eps(columns - 1, _question.Failure ?? (1 - DefaultConfidence)) is not { } eps)
        {
            return null;
        }

        double unit = Math.Pow(10, 2 - Math.Floor(Math.Log10(eps)));
        return Math.Ceiling(eps * unit) / unit is < 1 and var rounded ? rounded : null;
    }

    internal static void RequireEps(double eps)
    {
        if (eps is not (> 0 and < 1))
        {
            throw new LowdimException(Invariant($"eps must be above 0 and below 1, not {eps}."));
        }
    }

    // Decimal arithmetic gives 0.01 for 0.99, where double would leave a tail of digits in every report.
    internal static double FailureOf(double confidence) => confidence is > 0 and <= 1 - 1e-12
        ? (double)(1 - (decimal)confidence)
        : throw new LowdimException(Invariant($"The confidence must be above 0 and at most 1 - 1e-12, as 0.99 is, not {confidence}."));

    private static DimensionPlan Answer(Question question)
    {
        if (question.Rows < 1 || question.Columns < 1 || question.Dimensions is < 1 or > 100_000_000_000)
        {
            throw new LowdimException(
                question.Rows < 1 ? $"A plan needs at least one row, not {question.Rows}."
                : question.Columns < 1 ? $"A plan needs at least one column, not {question.Columns}."
                : $"k must be from 1 to 10^11, not {question.Dimensions}.");
        }

        if (question.Eps is { } eps)
        {
            RequireEps(eps);
        }

        return new(question, KindBounds.BestFor(question.Kind, question.Columns is not null));
    }

    private DimensionPlan With(DimensionBound bound) => new(_question, bound);

    private sealed record Question(ProjectionKind Kind, long Rows, int? Columns, double? Eps, long? Dimensions, double? Failure);
}
