using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>
/// Rows grouped with their copies and near copies, so that a held-out split can keep each group on one side. A row joins the group
/// of an earlier leader within the <see cref="CopyRadius"/>, so groups do not chain. Hash tables on a random projection propose the
/// leader. They miss a few of those at the radius, and hardly any that is much nearer.
/// </summary>
/// <param name="LeaderOf">For each row, the lowest row of its group.</param>
/// <param name="Radius">What made a near copy.</param>
/// <param name="InCluster">For each row, whether so many were near it that they count as a cluster, and stay apart.</param>
/// <param name="Copies">The rows that equal an earlier one.</param>
/// <param name="NearCopies">The other rows that lead no group.</param>
internal sealed record CopyGroups(int[] LeaderOf, CopyRadius Radius, bool[] InCluster, int Copies, int NearCopies)
{
    /// <summary>Held-out queries are drawn from the groups of a sample of so many times as many rows.</summary>
    public const int SampledPerQuery = 16;

    private const int Tables = 6;
    private const int CoordinatesPerTable = 8;
    private const int Coordinates = Tables * CoordinatesPerTable;

    // In deviations of a coordinate's difference between two rows at the radius.
    private const double CellWidth = 8;
    private const int RowsAtOnce = 1024;

    /// <summary>The number of groups.</summary>
    public int Count => LeaderOf.Length - Copies - NearCopies;

    public IEnumerable<int> Leaders => Enumerable.Range(0, LeaderOf.Length).Where(row => LeaderOf[row] == row);

    /// <summary>The radius within which other rows are copies of this one.</summary>
    public CopyRadius RadiusAt(int row) => InCluster[row] ? Radius with { Length = 0 } : Radius;

    /// <summary>Groups finite rows by their Euclidean distance.</summary>
    public static CopyGroups Of<T>(RowMatrix<T> rows, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => Of(rows, SearchMetric.L2, total: null, seed, run);

    /// <summary>The same for a search under a metric, and for rows that are a sample of <paramref name="total"/> different ones.</summary>
    public static CopyGroups Of<T>(RowMatrix<T> rows, SearchMetric metric, long? total, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] leaderOf = Lowdim.Copies.Of(new StoredRows<T>(rows).Of([.. Enumerable.Range(0, rows.Rows)]), run).FirstOf[..rows.Rows];
        int[] distinct = [.. Enumerable.Range(0, rows.Rows).Where(row => leaderOf[row] == row)];
        var radius = CopyRadius.Of(rows, distinct, total ?? distinct.Length, metric == SearchMetric.Cosine, seed, run);
        int[] nearOf = [.. leaderOf];
        if (radius.Length > 0)
        {
            JoinNear(rows, distinct, radius, CellsOf(rows, distinct, radius, seed, run), nearOf);
        }

        var sizes = distinct.CountBy(row => nearOf[row]);
        HashSet<int> clusters = [.. sizes.Where(size => CopyRadius.IsCluster(size.Value, distinct.Length)).Select(size => size.Key)];
        bool[] inCluster = Array.ConvertAll(leaderOf, first => clusters.Contains(nearOf[first]));
        leaderOf = [.. leaderOf.Select(first => inCluster[first] ? first : nearOf[first])];
        return new(leaderOf, radius, inCluster, rows.Rows - distinct.Length, distinct.Count(row => leaderOf[row] != row));
    }

    private static void JoinNear<T>(RowMatrix<T> rows, int[] distinct, CopyRadius radius, long[] cells, int[] leaderOf)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var leaderIn = new Dictionary<long, int>(cells.Length);
        foreach (var (place, row) in distinct.Index())
        {
            var own = cells.AsSpan(place * Tables, Tables);
            foreach (long cell in own)
            {
                if (leaderIn.TryGetValue(cell, out int leader) && radius.Covers<T>(new(rows, row), new(rows, leader)))
                {
                    leaderOf[row] = leader;
                    break;
                }
            }

            foreach (long cell in own)
            {
                leaderIn.TryAdd(cell, leaderOf[row]);
            }
        }
    }

    // In double, since rows far from the origin would lose their small differences in float.
    private static long[] CellsOf<T>(RowMatrix<T> rows, int[] distinct, CopyRadius radius, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var map = Projection.Create(rows is SparseMatrix<T> ? ProjectionKind.Sparse : ProjectionKind.Sign, rows.Columns, Coordinates, seed);
        double width = CellWidth * radius.Length / Math.Sqrt(Coordinates);
        long[] cells = new long[(long)distinct.Length * Tables];
        int blockRows = rows is SparseMatrix<T> ? RowsAtOnce : Math.Min(RowsAtOnce, RowSource.BlockRowsFor(rows.Columns));
        var alone = run.Silent with { Threads = 1 };
        Work.ForRanges(distinct.Length, blockRows, 1, run.Silent, (first, count) =>
        {
            var block = RowForms.Pick(rows, distinct.AsSpan(first, count));
            var points = map.Apply(block.Copy<double>(), alone);
            for (int row = 0; row < count; row++)
            {
                double length = radius.ByAngle && new RowView<T>(block, row).SquaredLength is > 0 and var squared ? Math.Sqrt(squared) : 1;
                var point = points.Row(row);
                foreach (ref double coordinate in point)
                {
                    coordinate = Math.Floor((coordinate / length / width) + 0.5);
                }

                for (int table = 0; table < Tables; table++)
                {
                    var corner = MemoryMarshal.AsBytes(point.Slice(table * CoordinatesPerTable, CoordinatesPerTable));
                    cells[((first + row) * Tables) + table] = (long)XxHash3.HashToUInt64(corner, seed: table);
                }
            }
        });
        return cells;
    }
}
