using System.Numerics;
using static System.FormattableString;

namespace Lowdim;

/// <summary>
/// What an embedding did to the distances between rows, as ratios of reduced to original distance: squared for L2, plain
/// for L1. Pairs of equal rows have no ratio and are counted apart.
/// </summary>
/// <example><code>
/// var distortion = Distortion.Measure(matrix, reduced, new() { Eps = 0.2 });
/// Console.WriteLine($"{distortion.MinRatio} to {distortion.MaxRatio}; holds: {distortion.Holds}");
/// </code></example>
public sealed class Distortion
{
    /// <summary>How many nearest neighbours of a row <see cref="NeighborsKept"/> follows.</summary>
    public const int NeighborCount = 10;

    private readonly RatioHistogram _histogram;

    internal Distortion(PairTally tally, DistortionOptions options, long rows, bool exhaustive)
    {
        (Rows, Exhaustive, Metric, Eps) = (rows, exhaustive, options.Metric, options.Eps);
        _histogram = tally.Histogram;
        Pairs = _histogram.Count;
        DuplicatePairs = tally.Duplicates;
        SeparatedDuplicates = tally.SeparatedDuplicates;
        PairsOutside = tally.Outside;
        WorstPairs = tally.WorstPairs();
        (MinRatio, MaxRatio) = tally.Range;
        (WorstRow, WorstRowPairs) = tally.WorstRow();
        Examples = tally.Examples();
    }

    /// <summary>The number of rows.</summary>
    public long Rows { get; }

    /// <summary>The distance that was compared.</summary>
    public DistanceMetric Metric { get; }

    /// <summary>Whether every pair was checked. If not, the figures describe a sample.</summary>
    public bool Exhaustive { get; }

    /// <summary>The pairs of differing rows that were checked.</summary>
    public long Pairs { get; }

    /// <summary>The pairs of equal rows that were met.</summary>
    public long DuplicatePairs { get; }

    /// <summary>Those of <see cref="DuplicatePairs"/> whose reduced rows differ by more than rounding. They fail any eps.</summary>
    public long SeparatedDuplicates { get; }

    /// <summary>The least ratio, or NaN if no two rows differ.</summary>
    public double MinRatio { get; }

    /// <summary>The greatest ratio, or NaN if no two rows differ.</summary>
    public double MaxRatio { get; }

    /// <summary>The least eps that all these pairs keep.</summary>
    public double WorstError =>
        SeparatedDuplicates > 0 ? double.PositiveInfinity : Pairs == 0 ? 0 : Math.Max(1 - MinRatio, MaxRatio - 1);

    /// <summary>The 32 pairs with the least ratios and the 32 with the greatest, furthest from 1 first.</summary>
    public IReadOnlyList<RowPair> WorstPairs { get; }

    /// <summary>Up to about 1,500 pairs, chosen without regard to their ratio, for plots.</summary>
    public IReadOnlyList<RowPair> Examples { get; }

    /// <summary>The eps that was given.</summary>
    public double? Eps { get; }

    /// <summary>Whether no pair that was checked breaks <see cref="Eps"/>; null if none was given.</summary>
    public bool? Holds => Eps is null ? null : PairsOutside == 0 && SeparatedDuplicates == 0;

    /// <summary>The pairs whose ratio is outside 1 - <see cref="Eps"/> to 1 + <see cref="Eps"/>.</summary>
    public long PairsOutside { get; }

    /// <summary><see cref="PairsOutside"/> as a share of <see cref="Pairs"/>.</summary>
    public double ShareOutside => Pairs == 0 ? 0 : (double)PairsOutside / Pairs;

    /// <summary>
    /// For a sample, an upper confidence bound on the share of all pairs that are outside
    /// <see cref="Eps"/> or, without an eps, outside <see cref="MinRatio"/> to <see cref="MaxRatio"/>.
    /// </summary>
    public double? ShareOutsideBound { get; internal init; }

    /// <summary>The row that is in the most pairs that break <see cref="Eps"/>, if any do.</summary>
    public RowName? WorstRow { get; }

    /// <summary>The number of pairs that break <see cref="Eps"/> and include <see cref="WorstRow"/>.</summary>
    public long WorstRowPairs { get; }

    /// <summary>
    /// The share of a row's <see cref="NeighborCount"/> nearest reduced rows that were among its nearest originally, ties
    /// included, averaged over <see cref="NeighborRows"/> rows. It is null if no neighbours were sought.
    /// </summary>
    public double? NeighborsKept { get; internal init; }

    /// <summary>The rows whose neighbours were sought, among all rows.</summary>
    public long NeighborRows { get; internal init; }

    /// <summary>Compares the distances between rows before and after any embedding.</summary>
    /// <exception cref="LowdimException">The row counts differ, or a value is NaN or infinite.</exception>
    public static Distortion Measure<T>(
        RowMatrix<T> original, RowMatrix<T> reduced, DistortionOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(original);
        ArgumentNullException.ThrowIfNull(reduced);
        return Measure<T>(original.AsSource(), reduced.AsSource(), options, run);
    }

    /// <summary>
    /// The same for rows that stream, read as <typeparamref name="T"/>. Memory is bounded, so large sources are read
    /// several times; one that cannot be read again is loaded.
    /// </summary>
    /// <exception cref="LowdimException">The row counts differ, or a value is NaN or infinite.</exception>
    public static Distortion Measure<T>(RowSource original, RowSource reduced, DistortionOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(original);
        ArgumentNullException.ThrowIfNull(reduced);
        options ??= new();
        run ??= RunOptions.Default;
        Validate(options);
        var rows = new PairedRows<T>(original, reduced, run);
        var work = PairWork.For<T>(rows.Original, rows.Count, reduced.Columns, options.Metric, run);
        if (options.Pairs is { } asked)
        {
            return asked >= work.Pairs
                ? new TiledCheck<T>(rows, Anchors.All(rows.Count), options).Run(run)
                : new SampledCheck<T>(rows, options).Run(work, asked, run);
        }

        int count = Math.Max(work.AnchorsFor(rows.Count, options.Steps), SampledNeighbors.CountFor<T>(options, work));
        var anchors = Anchors.Draw(rows.Count, count, options.Seed);
        var (check, sample) = (new TiledCheck<T>(rows, anchors, options), new SampledCheck<T>(rows, options));

        // Very many rows leave few anchors, which say little about the share of all pairs.
        return !anchors.AreAll && ShareBound.FavorsPairs(sample.UsualCount(work), anchors.Count)
            ? check.Run(run.Part(0.2, 0.8), sample.Tally(sample.UsualCount(work), run.Part(0, 0.2)))
            : check.Run(run);
    }

    /// <summary>The ratio that this share of the pairs is below, to within 0.1%; NaN if no two rows differ.</summary>
    public double Quantile(double share)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(share is >= 0 and <= 1, true, nameof(share));
        return Pairs == 0 ? double.NaN
            : share == 0 ? MinRatio
            : share == 1 ? MaxRatio
            : Math.Clamp(_histogram.Quantile(share), MinRatio, MaxRatio);
    }

    /// <summary>The share of the pairs whose ratio is below this one, with ratios resolved to 0.1%.</summary>
    public double ShareBelow(double ratio) => !(ratio > MinRatio) ? 0 : ratio > MaxRatio ? 1 : _histogram.CountBelow(ratio) / Pairs;

    private static void Validate(DistortionOptions options)
    {
        _ = DimensionPlan.FailureOf(options.Confidence);
        if (options.Eps is { } eps && !(eps > 0 && double.IsFinite(eps)))
        {
            throw new LowdimException(Invariant($"eps must be above 0, not {eps}."));
        }

        if (options.Pairs < 1)
        {
            throw new LowdimException($"A sample needs at least one pair, not {options.Pairs}.");
        }
    }
}
