using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Compares every query with every row. The product kernel rules rows out under a bound on its rounding, and the rest are
/// measured in double, so the answer is that of a plain loop.
/// </summary>
public static class ExactSearch
{
    private const int QueriesAtOnce = 8192;

    /// <summary>For each query its min(<paramref name="top"/>, rows) nearest rows, nearest first; equally near rows by number.</summary>
    /// <exception cref="LowdimException">The widths differ, or a value is NaN or infinite.</exception>
    public static Neighbor[][] Find<T>(
        RowMatrix<T> rows, RowMatrix<T> queries, int top, SearchMetric metric = SearchMetric.L2, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(queries);
        Finite.Require(rows, 0);
        return Find(rows, queries, new ExactRequest(top, metric), run ?? RunOptions.Default);
    }

    /// <summary>The same for rows that are known to be finite.</summary>
    internal static Neighbor[][] Find<T>(RowMatrix<T> rows, RowMatrix<T> queries, ExactRequest request, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => Find(rows.Rows, rows.Slice, queries, request, run);

    /// <summary>The same for so many rows that come a slice at a time.</summary>
    internal static Neighbor[][] Find<T>(
        int rowCount, Func<int, int, RowMatrix<T>> slice, RowMatrix<T> queries, ExactRequest request, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(request.Top, 1, "top");
        var form = slice(0, 0);
        queries = RowForms.Match(queries, form);
        var found = new Neighbor[queries.Rows][];
        int chunkRows = form is SparseMatrix<T> ? 1 << 14 : RowSource.BlockRowsFor(form.Columns);
        var screen = new DistanceScreen<T>(slice(0, Math.Min(rowCount, chunkRows)), request.Metric);
        int top = Math.Clamp(rowCount, 1, request.Top);
        var alone = run.Silent with { Threads = 1 };
        for (int first = 0; first < queries.Rows; first += QueriesAtOnce)
        {
            int count = Math.Min(QueriesAtOnce, queries.Rows - first);
            long tileCount = Integers.RoundUp(Integers.DivideUp(count, (long)QueryTile<T>.MaxQueries), run.Threads);
            int size = Integers.RoundUp((int)Integers.DivideUp(count, tileCount), Gemm<float>.PanelWidth);
            var tiles = new QueryTile<T>[Integers.DivideUp(count, size)];
            Work.For(tiles.Length, run.Silent, i =>
            {
                var (start, length) = (first + (i * size), Math.Min(size, count - (i * size)));
                var lists = Enumerable.Range(start, length)
                    .Select(query => new NearestList(top, request.KeepTies) { Skips = request.SkippedBy?.Invoke(query) });
                tiles[i] = new(screen, request.Metric, queries.Slice(start, length), [.. lists], alone);
            });
            for (int row = 0; row < rowCount;)
            {
                var chunk = slice(row, Math.Min(chunkRows, rowCount - row));
                var (ready, slack) = screen.Prepare(chunk, run.Silent);
                Work.For(tiles.Length, run.Silent, i => tiles[i].Meet(chunk, row, ready, slack));
                row += chunk.Rows;
                run.Progress?.Report((first + ((double)count * row / rowCount)) / queries.Rows);
            }

            tiles.SelectMany(tile => tile.Lists).Select(list => list.Drain()).ToArray().CopyTo(found, first);
        }

        return found;
    }
}

/// <summary>What an exact search is asked for.</summary>
internal sealed record ExactRequest(int Top, SearchMetric Metric)
{
    /// <summary>Whether each list goes on with every further row that is exactly as near as its last.</summary>
    public bool KeepTies { get; init; }

    /// <summary>For a query, the rows that it must not find: itself and its copies, when the queries are stored rows.</summary>
    public Func<int, Predicate<int>>? SkippedBy { get; init; }
}
