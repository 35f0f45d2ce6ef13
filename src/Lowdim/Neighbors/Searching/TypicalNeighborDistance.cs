using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// For each rank, the distance within which 99% of the held-out rows had that neighbour. A query that is further from the rows is
/// remote: many rows are almost equally near it, so the tuned effort would miss its neighbours.
/// </summary>
internal sealed record TypicalNeighborDistance(double[] Distances)
{
    /// <summary>A remote query gets the effort for so many times the neighbours.</summary>
    public const double RemoteRatio = 16;

    private const double Share = 0.99;

    public static TypicalNeighborDistance Of<T>(HeldOut<T> heldOut, SearchMetric metric)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] scales = [.. heldOut.Truth.Select((_, query) => ScaleOf(new RowView<T>(heldOut.Queries, query), metric))];
        return new([.. Enumerable.Range(0, heldOut.Top).Select(rank => heldOut.Truth
            .Select((list, query) => rank < list.Length ? list[rank].Distance / scales[query] : double.MaxValue)
            .Append(double.MaxValue)
            .Order()
            .ElementAt((int)(Share * scales.Length)))]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsRemote<T>(RowView<T> query, Neighbor[] found, SearchMetric metric)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int rank = Math.Min(found.Length, Distances.Length) - 1;
        return rank >= 0 && found[rank].Distance / ScaleOf(query, metric) > Distances[rank];
    }

    // Inner products grow with the query, while its neighbours stay the same.
    private static double ScaleOf<T>(RowView<T> query, SearchMetric metric)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        metric == SearchMetric.InnerProduct && query.SquaredLength is > 0 and double squared ? Math.Sqrt(squared) : 1;
}
