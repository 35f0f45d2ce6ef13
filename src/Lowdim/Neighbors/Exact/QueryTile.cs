using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Queries that meet the rows together, on one thread, and the nearest rows that each has met.</summary>
internal sealed class QueryTile<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int MaxQueries = 256;

    private const int RowsAtOnce = 192;

    private readonly DistanceScreen<T> _screen;
    private readonly SearchMetric _metric;
    private readonly RowMatrix<T> _queries;
    private readonly TileEstimator<T> _estimate;
    private readonly float[] _slack;
    private readonly float[] _limits;

    public QueryTile(DistanceScreen<T> screen, SearchMetric metric, RowMatrix<T> queries, NearestList[] lists, RunOptions run)
    {
        (_screen, _metric, _queries, Lists) = (screen, metric, queries, lists);
        (var ready, _slack) = screen.Prepare(queries, run);
        _estimate = screen.OpenTile(ready, 0, queries.Rows);
        _limits = new float[queries.Rows];
        Array.Fill(_limits, float.PositiveInfinity);
    }

    public NearestList[] Lists { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Meet(RowMatrix<T> rows, int firstRow, ReadyRows<T> ready, float[] rowSlack)
    {
        int width = _queries.Rows;
        using var estimates = new Scratch<float>(RowsAtOnce * width);
        for (int first = 0; first < rows.Rows; first += RowsAtOnce)
        {
            int count = Math.Min(RowsAtOnce, rows.Rows - first);
            _estimate(ready, first, count, estimates.Span[..(count * width)]);
            for (int row = first; row < first + count; row++)
            {
                var line = estimates.Span.Slice((row - first) * width, width);
                for (int query = NextOpen(line, rowSlack[row], 0); query < width; query = NextOpen(line, rowSlack[row], query + 1))
                {
                    Measure(query, new(rows, row), firstRow + row);
                }
            }
        }
    }

    // An estimate that overflowed gives NaN, which is not greater, so the row is measured.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextOpen(ReadOnlySpan<float> estimates, float slack, int query)
    {
        ReadOnlySpan<float> limits = _limits;
        while (query <= estimates.Length - Vector<float>.Count
            && Vector.GreaterThanAll(new Vector<float>(estimates[query..]) - new Vector<float>(slack), new Vector<float>(limits[query..])))
        {
            query += Vector<float>.Count;
        }

        while (query < estimates.Length && estimates[query] - slack > limits[query])
        {
            query++;
        }

        return query;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Measure(int query, RowView<T> row, int number)
    {
        Lists[query].Offer(number, row.DistanceTo(new(_queries, query), _metric));
        _limits[query] = _screen.LimitFor(Lists[query].Limit, _slack[query]);
    }
}
