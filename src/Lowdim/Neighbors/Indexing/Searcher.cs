using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Stored rows with the structure that finds candidates among them. Without a structure, it searches exactly.</summary>
internal sealed record Searcher<T>(RowMatrix<T> Rows, SearchMetric Metric, Searcher<T>.Structure? Parts)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int QueriesAtOnce = 32;

    // Below so many queries, preparing the rows for the product kernel costs more than it saves.
    private const int MinQueriesForProduct = 8;

    public IndexMethod Method => Parts?.Method ?? IndexMethod.Exact;

    /// <summary>Tells which queries are searched again with more effort.</summary>
    public TypicalNeighborDistance? TypicalDistance { get; init; }

    /// <summary>The work of one exact distance, in the units of <see cref="CandidateFinder.Offer"/>.</summary>
    public double WorkPerRow => 30 + ((double)Rows.Stored().Length / Rows.Rows * (Rows is SparseMatrix<T> ? 3 : 0.08 * Unsafe.SizeOf<T>()));

    /// <summary>Searches for queries that are checked and in the form of the rows.</summary>
    public Neighbor[][] Find(
        RowMatrix<T> queries, int top, SearchParameters parameters, RunOptions run, Func<int, Predicate<int>>? skippedBy = null)
    {
        if (IsExhaustive(parameters) && queries.Rows >= MinQueriesForProduct)
        {
            return ExactSearch.Find(Rows, queries, new ExactRequest(top, Metric) { SkippedBy = skippedBy }, run);
        }

        var found = new Neighbor[queries.Rows][];
        Work.ForRanges(queries.Rows, QueriesAtOnce, 1, run, (first, count) =>
        {
            for (int query = first; query < first + count; query++)
            {
                found[query] = Find(new RowView<T>(queries, query), top, parameters, skippedBy?.Invoke(query));
            }
        });
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Neighbor[] Find(RowView<T> query, int top, SearchParameters parameters, Predicate<int>? skips = null)
    {
        var found = FindOnce(query, top, parameters, skips);
        return IsRemote(query, found, parameters)
            ? FindOnce(query, top, parameters.Times(TypicalNeighborDistance.RemoteRatio), skips)
            : found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsRemote(RowView<T> query, Neighbor[] found, SearchParameters parameters) =>
        !IsExhaustive(parameters) && TypicalDistance?.IsRemote(query, found, Metric) == true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Neighbor[] FindOnce(RowView<T> query, int top, SearchParameters parameters, Predicate<int>? skips)
    {
        top = Math.Min(top, Rows.Rows);
        var nearest = new NearestList(top) { Skips = skips };
        var candidates = IsExhaustive(parameters) ? [] : CandidatesFor(query, top, parameters, skips);
        if (candidates.Length < top)
        {
            for (int row = 0; row < Rows.Rows; row++)
            {
                nearest.Offer(row, query.DistanceTo(new(Rows, row), Metric));
            }

            return nearest.Drain();
        }

        Measure(query, candidates, nearest);
        if (Parts!.DistinctRows.IsEmpty)
        {
            AddCopies(query, top, candidates, nearest);
            return nearest.Drain();
        }

        AddCopies(query, 1, candidates, nearest);
        return WithCopies(nearest.Drain(), top, skips);
    }

    private bool IsExhaustive(SearchParameters parameters) => Parts is null || parameters.Candidates >= Rows.Rows;

    // A query far from the rows may meet too few of them, and then probes on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<long> CandidatesFor(RowView<T> query, int top, SearchParameters parameters, Predicate<int>? skips)
    {
        var (_, space, finder, _, distinct) = Parts!;
        using var point = new Scratch<float>(space.Width);
        space.Place(query, isQuery: true, point.Span);
        for (int probes = parameters.Probes; ; probes *= 2)
        {
            var list = Shortlist.Start(Math.Max(parameters.Candidates, top), distinct, skips);
            finder.Offer(point.Span, Math.Min(probes, finder.MaxProbes), list);
            if (list.Best().Length >= top || probes >= finder.MaxProbes)
            {
                return list.Best();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(RowView<T> query, ReadOnlySpan<long> candidates, NearestList nearest)
    {
        int ahead = Math.Clamp(Prefetching.MaxBytes / Unsafe.SizeOf<T>() / Math.Max(query.Values.Length, 1), 1, 8);
        for (int i = -ahead; i < candidates.Length; i++)
        {
            if (i + ahead < candidates.Length)
            {
                Prefetching.Start(new RowView<T>(Rows, ScoreKeys.Row(candidates[i + ahead])).Values);
            }

            if (i >= 0 && ScoreKeys.Row(candidates[i]) is int row)
            {
                nearest.Offer(row, query.DistanceTo(new(Rows, row), Metric));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCopies(RowView<T> query, int top, Span<long> measured, NearestList nearest)
    {
        var keys = Parts!.Copies.Like(query);
        if (keys.IsEmpty)
        {
            return;
        }

        foreach (ref long key in measured)
        {
            key = ScoreKeys.Row(key);
        }

        for (int i = 0, copies = 0; i < keys.Length && copies < top; i++)
        {
            int row = ScoreKeys.Row(keys[i]);
            var stored = new RowView<T>(Rows, row);
            copies += stored.HasValuesOf(query) ? 1 : 0;
            if (!measured.Contains(row))
            {
                nearest.Offer(row, query.DistanceTo(stored, Metric));
            }
        }
    }

    private Neighbor[] WithCopies(Neighbor[] distinct, int top, Predicate<int>? skips)
    {
        var nearest = new NearestList(top) { Skips = skips };
        foreach (var (first, distance) in distinct)
        {
            var row = new RowView<T>(Rows, first);
            var keys = distance <= nearest.Limit ? Parts!.Copies.Like(row) : [];
            for (int i = 0, copies = 0; i < keys.Length && copies < top; i++)
            {
                if (keys.Length == 1 || row.HasValuesOf(new(Rows, ScoreKeys.Row(keys[i]))))
                {
                    nearest.Offer(ScoreKeys.Row(keys[i]), distance);
                    copies++;
                }
            }
        }

        return nearest.Drain();
    }

    /// <summary>
    /// If there are <paramref name="DistinctRows"/>, the finder knows only those, so that copies use up no candidates. A row that is
    /// found then brings its copies along.
    /// </summary>
    public sealed record Structure(
        IndexMethod Method, SearchSpace<T> Space, CandidateFinder Finder, Copies Copies, ReadOnlyMemory<int> DistinctRows);
}
