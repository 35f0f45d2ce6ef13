using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// How far a search of an <see cref="InvertedFile"/> goes. Both limits follow the query's own candidates, so a query that is far from
/// the rows, or from those that a filter allows, goes further by itself.
/// </summary>
/// <param name="Reach">A cell is probed if its squared distance is within so many times that of the last candidate.</param>
/// <param name="Usual">The squared distance of the last candidate for an ordinary query.</param>
/// <param name="Deviations">A row stays a candidate if it could be one when its estimate is off by so many deviations.</param>
/// <param name="Spare">The candidates for each neighbour that is asked for. It is over 1 where codes only approach the metric.</param>
/// <param name="UsualNearest">The squared distance of the nearest cell for an ordinary query.</param>
internal readonly record struct ProbeRule(double Reach, double Usual, double Deviations, double Spare, double UsualNearest = 0)
{
    /// <summary>The reach at which every cell is probed.</summary>
    public const double AllCells = 1e30;

    // Under 1, a far query would stop before the cell of its last candidate.
    private const double MinReachBeyondUsual = 1.1;

    // A query whose centroids are all far off has neighbours in each cell whose border is near. So a search also goes as far
    // past the nearest cell as an ordinary one does, in units of the two distances' product, and never less than a minimum.
    private const double MinBorderPerDeviation = 0.22;

    public double Border => Math.Max(
        MinBorderPerDeviation * Deviations,
        Usual > 0 && UsualNearest > 0 ? ((Reach * Usual) - UsualNearest) / Math.Sqrt(Usual * UsualNearest) : 0);

    /// <summary>The squared distance up to which cells are probed, given that of the last candidate and of the nearest cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float LimitFor(double last, double nearest, double border)
    {
        double tuned = last + ((Reach - 1) * Math.Abs(last)) + (Math.Max(0, MinReachBeyondUsual - Reach) * Math.Max(0, last - Usual));
        double beyondNearest = nearest + (border * Math.Sqrt(Math.Max(0, last) * Math.Max(0, nearest)));
        return (float)Math.Min(float.MaxValue, Math.Max(tuned, beyondNearest));
    }
}
