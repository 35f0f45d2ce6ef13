using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Rows with a <see cref="CandidateFinder"/> for them, which cannot change. It numbers its rows from 0, as a saved file does.
/// </summary>
internal sealed record FinderSearcher<T>(RowMatrix<T> Rows, SearchMetric Metric, FinderSearcher<T>.Structure Parts) : Searcher<T>(Metric)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int QueriesAtOnce = 32;

    // Below so many queries, preparing the rows for the product kernel costs more than it saves.
    private const int MinQueriesForProduct = 8;

    public override IndexMethod Method => Parts.Method;

    public SearchParameters Parameters { get; init; }

    /// <summary>The slot of each row, if they differ.</summary>
    public int[]? Slots { get; init; }

    public override int Candidates => Parameters.Candidates;

    /// <summary>The work of one exact distance, in the units of <see cref="CandidateFinder.Offer"/>.</summary>
    public double WorkPerRow => WorkPerRowOf(Rows);

    public static FinderSearcher<T> Read(
        ModelReader file, ModelSection section, RowMatrix<T> rows, IndexMethod method, IndexOptions options)
    {
        var space = SearchSpace<T>.Read(file, rows, options, forCodes: false);
        bool hasDistinct = file.HasArray("distinct_rows");
        var distinct = hasDistinct ? file.MapArray<int>("distinct_rows") : default;
        var finder = CandidateFinder.Read(method, file, hasDistinct ? distinct.Length : rows.Rows, space.Width, options);
        var copies = new Copies(file.MapArray<long>(NameOfCopies(hasDistinct), rows.Rows));
        return new(rows, options.Metric, new(method, space, finder, copies, distinct))
        {
            Parameters = new(section.GetInt32("probes", 1, finder.MaxProbes), section.GetInt32("candidates", 1)),
        };
    }

    public override void Write(ModelWriter file, JsonObject section, int[]? savedSlotOf)
    {
        var (method, space, finder, copies, distinct) = Parts;
        section["probes"] = Parameters.Probes;
        space.Write(file);
        file.AddSection(SearchNames.Methods[(int)method], finder.Write(file));
        file.AddArray(NameOfCopies(!distinct.IsEmpty), copies.Keys);
        if (!distinct.IsEmpty)
        {
            file.AddArray("distinct_rows", distinct);
        }
    }

    // Its recall is not known for a share of the rows.
    public override bool Takes(int top, SelectedRows? only) => only is null && !IsExhaustive(ParametersFor(top));

    public override Answer Find(RowView<T> query, int top, SelectedRows? only)
    {
        var found = Find(query, top, ParametersFor(top));
        return new(Slots is null ? found : Array.ConvertAll(found, neighbor => neighbor with { Row = Slots[neighbor.Row] }));
    }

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

    // Version 0.1.0 knows no distinct rows, and must refuse a file that has them.
    private static string NameOfCopies(bool hasDistinct) => hasDistinct ? "distinct_copies" : "copies";

    private SearchParameters ParametersFor(int top) => Parameters.Times((double)top / Recall.Top);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsRemote(RowView<T> query, Neighbor[] found, SearchParameters parameters) =>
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
        if (Parts.DistinctRows.IsEmpty)
        {
            AddCopies(query, top, candidates, nearest);
            return nearest.Drain();
        }

        AddCopies(query, 1, candidates, nearest);
        return WithCopies(nearest.Drain(), top, skips);
    }

    private bool IsExhaustive(SearchParameters parameters) => parameters.Candidates >= Rows.Rows;

    // A query far from the rows may meet too few of them, and then probes on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<long> CandidatesFor(RowView<T> query, int top, SearchParameters parameters, Predicate<int>? skips)
    {
        var (_, space, finder, _, distinct) = Parts;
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
        var keys = Parts.Copies.KeysLike(query).Span;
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
            var keys = distance <= nearest.Limit ? Parts.Copies.KeysLike(row).Span : [];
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
