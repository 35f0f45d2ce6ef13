using System.Numerics;

namespace Lowdim;

/// <summary>
/// The Johnson-Lindenstrauss lemma as an algorithm: draw a map, check every pair of the rows, and draw again if one fails.
/// </summary>
/// <example><code>
/// var result = Certification.FindSmallest&lt;float&gt;(matrix.AsSource(), eps: 0.3);
/// if (result.Certificate is not null) { var reduced = result.Projection.Apply(matrix); }
/// </code></example>
public sealed class Certification
{
    private const int DefaultDraws = 10;
    private const int DefaultSearchDraws = 3;

    private Certification(Projection projection, Distortion distortion, Certificate? certificate, int draws) =>
        (Projection, Distortion, Certificate, Draws) = (projection, distortion, certificate, draws);

    /// <summary>The map that held or, if none did, the one that came closest.</summary>
    public Projection Projection { get; }

    /// <summary>What that map does to every pair.</summary>
    public Distortion Distortion { get; }

    /// <summary>The certificate, or null if no map held.</summary>
    public Certificate? Certificate { get; }

    /// <summary>The number of seeds that were tried.</summary>
    public int Draws { get; }

    /// <summary>Looks for a map to <paramref name="dimensions"/> that keeps every pair of these rows within eps.</summary>
    /// <typeparam name="T">The precision in which the rows will be projected. The check includes its rounding.</typeparam>
    public static Certification Find<T>(
        RowSource rows, int dimensions, double eps, CertificationOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var trials = new Trials<T>(rows, eps, options ?? new(), DefaultDraws, run ?? RunOptions.Default);
        return Conclude(trials, trials.FirstThatHolds(dimensions));
    }

    /// <summary>The same for rows in memory.</summary>
    public static Certification Find<T>(
        RowMatrix<T> rows, int dimensions, double eps, CertificationOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Find<T>(RowSource.Of(rows), dimensions, eps, options, run);

    /// <summary>
    /// Finds the least dimension, below the number of columns, at which one of the seeds keeps every pair within eps. For
    /// the sparse and Cauchy kinds it goes in steps of 2%; for the others no dimension is passed over.
    /// </summary>
    /// <typeparam name="T">The precision in which the rows will be projected. The check includes its rounding.</typeparam>
    public static Certification FindSmallest<T>(RowSource rows, double eps, CertificationOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var trials = new Trials<T>(rows, eps, options ?? new(), DefaultSearchDraws, run ?? RunOptions.Default);
        return Conclude(trials, new SmallestSearch<T>(trials).Run());
    }

    /// <summary>The same for rows in memory.</summary>
    public static Certification FindSmallest<T>(RowMatrix<T> rows, double eps, CertificationOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => FindSmallest<T>(RowSource.Of(rows), eps, options, run);

    /// <summary>Roughly how long one check of every pair takes on a recent processor. It may read the rows to count them.</summary>
    internal static TimeSpan EstimateDuration(RowSource rows, int dimensions, ProjectionKind kind, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        run ??= RunOptions.Default;
        return PairWork.For<double>(rows, rows.CountRows(run.Silent), dimensions, kind.Metric(), run).Duration(run);
    }

    private static Certification Conclude<T>(Trials<T> trials, Trial best)
        where T : unmanaged, IFloatingPointIeee754<T> => new(
            best.Map,
            best.Distortion,
            best.Holds ? Certificate.For<T>(trials.Rows, best.Map, best.Distortion, trials.Run) : null,
            trials.DrawsUsed);
}
