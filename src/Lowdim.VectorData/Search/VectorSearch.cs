using System.Buffers;
using System.Numerics.Tensors;

namespace Lowdim.VectorData;

/// <summary>One search inside one transaction. The index proposes candidates, and their stored vectors rank them.</summary>
internal sealed class VectorSearch(
    Connection connection, RecordTable records, VectorTable vectors, Distance distance, ReadOnlyMemory<float> query, SqlFilter? filter)
{
    // A filter that keeps no more records than this has them all measured.
    private const int FewRecords = 128;

    // Finding one more near record and testing it costs about as much as listing so many that a filter keeps.
    private const int ListedPerTested = 16;

    /// <summary>The ids and scores of the nearest records, nearest first, and the earlier written first among equals.</summary>
    public (long Id, double Score)[] Nearest(LoadedIndex? index, int count, double? threshold, CancellationToken cancellation)
    {
        // The codes misjudge a few neighbours near the last place, which the spare candidates win back.
        int candidates = (int)Math.Min(count + Math.Max(2L, count / 5), int.MaxValue);
        using var ranking = new Ranking(distance, query.Span, count, threshold);
        if (index is null || candidates >= index.Rows)
        {
            using var rows = SelectAllowedVectors();
            while (rows.Step())
            {
                cancellation.ThrowIfCancellationRequested();
                ranking.Offer(rows.Int64(0), vectors.VectorIn(rows, 1));
            }
        }
        else
        {
            using var row = vectors.SelectOne(connection);
            foreach (long id in filter is null ? index.Search(query.Span, candidates) : Filtered(index, filter, candidates, cancellation))
            {
                if (row.Reset().Bind(1, id).Step())
                {
                    ranking.Offer(id, vectors.VectorIn(row, 0));
                }
            }
        }

        return ranking.Drain();
    }

    private Statement SelectAllowedVectors() => filter is null ? vectors.SelectAfter(connection, 0) : connection
        .Prepare($"SELECT v.id, v.vector FROM {records.Name} r CROSS JOIN {vectors.Name} v ON v.id = r.{RecordTable.IdColumn} "
            + $"WHERE {filter.Sql}")
        .BindAll(filter.Values);

    private IEnumerable<long> Filtered(LoadedIndex index, SqlFilter filter, int candidates, CancellationToken cancellation)
    {
        string select = $"SELECT {RecordTable.IdColumn} FROM {records.Name} r WHERE {filter.Sql}";
        using var rows = connection.Prepare(select);
        rows.BindAll(filter.Values);
        List<long> allowed = [];
        if (ReadUpTo(Math.Max(FewRecords, candidates)))
        {
            return allowed;
        }

        // Listing what a broad filter keeps is slow, and enough of the nearest records pass it anyway. Which way is quicker shows
        // only by trying, so the two take turns.
        int number = filter.Values.Count + 1;
        using var test = connection.Prepare($"{select} AND {RecordTable.IdColumn} = ?{number}");
        test.BindAll(filter.Values);
        long tested = 4L * candidates;
        do
        {
            long[] near = index.Search(query.Span, (int)Math.Min(tested, index.Rows));
            long[] passed = [.. near.Where(id => test.Reset().Bind(number, id).Step()).Take(candidates)];
            if (passed.Length == candidates)
            {
                return passed;
            }

            tested *= 4;
        }
        while (!ReadUpTo(tested * ListedPerTested));
        return index.Search(query.Span, candidates, allowed);

        // Whether that was all of them.
        bool ReadUpTo(long limit)
        {
            while (allowed.Count <= limit)
            {
                cancellation.ThrowIfCancellationRequested();
                if (!rows.Step())
                {
                    return true;
                }

                allowed.Add(rows.Int64(0));
            }

            return false;
        }
    }

    /// <summary>Keeps the nearest of the vectors that it is offered.</summary>
    private sealed class Ranking : IDisposable
    {
        // Both parts of a priority are negated, which puts the worst on top of the heap.
        private readonly PriorityQueue<long, (double, long)> _kept = new();
        private readonly Distance _distance;
        private readonly double[] _queryAndVector;
        private readonly int _dimensions, _count;
        private readonly double _maxRank;

        public Ranking(Distance distance, ReadOnlySpan<float> query, int count, double? threshold)
        {
            (_distance, _dimensions, _count) = (distance, query.Length, count);
            _maxRank = threshold is { } score ? distance.Rank(score) : double.PositiveInfinity;
            _queryAndVector = ArrayPool<double>.Shared.Rent(2 * query.Length);
            TensorPrimitives.ConvertChecked<float, double>(query, _queryAndVector);
        }

        public void Offer(long id, ReadOnlySpan<float> vector)
        {
            var widened = _queryAndVector.AsSpan(_dimensions, _dimensions);
            TensorPrimitives.ConvertChecked(vector, widened);
            double rank = _distance.Rank(_distance.Score(_queryAndVector.AsSpan(0, _dimensions), widened));
            if (rank > _maxRank)
            {
                return;
            }

            if (_kept.Count < _count)
            {
                _kept.Enqueue(id, (-rank, -id));
            }
            else
            {
                _kept.EnqueueDequeue(id, (-rank, -id));
            }
        }

        public (long Id, double Score)[] Drain()
        {
            var nearest = new (long, double)[_kept.Count];
            while (_kept.TryDequeue(out long id, out var priority))
            {
                nearest[_kept.Count] = (id, _distance.Rank(-priority.Item1));
            }

            return nearest;
        }

        public void Dispose() => ArrayPool<double>.Shared.Return(_queryAndVector);
    }
}
