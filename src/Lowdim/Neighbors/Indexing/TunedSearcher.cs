using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>The searching half of a <see cref="NeighborIndex"/>, whatever the type of its numbers. Rows come to it prepared.</summary>
internal abstract class TunedSearcher(SearchParameters parameters, MeasuredRecall recall)
{
    public SearchParameters Parameters => parameters;

    public MeasuredRecall Recall => recall;

    public abstract IndexMethod Method { get; }

    public abstract int Count { get; }

    public abstract RowSource Rows { get; }

    public abstract bool UsesDouble { get; }

    /// <summary>The copies that tuning met. It is not saved.</summary>
    public CopyCount? CopyCount { get; init; }

    public abstract Neighbor[] Find<TQuery>(ReadOnlySpan<TQuery> query, int top)
        where TQuery : unmanaged, IFloatingPointIeee754<TQuery>;

    public abstract SearchResults Find(RowSource queries, int top, bool measureRecall, RunOptions run);

    public abstract SearchResults FindForStored(int top, bool measureRecall, RunOptions run);

    public abstract NeighborPair[] FindPairs(double within, RunOptions run);

    /// <summary>Adds the rows and the structure to the file.</summary>
    public abstract void Write(ModelWriter file);
}

internal sealed partial class TunedSearcher<T>(Searcher<T> searcher, SearchParameters parameters, MeasuredRecall recall)
    : TunedSearcher(parameters, recall)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxQueriesMeasured = 1000;
    private const int MaxPairs = 10_000_000;
    private const int RowsAtOnce = 4096;

    public Searcher<T> Searcher => searcher;

    public override IndexMethod Method => searcher.Method;

    public override int Count => searcher.Rows.Rows;

    public override RowSource Rows => searcher.Rows.AsSource();

    public override bool UsesDouble => typeof(T) == typeof(double);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Neighbor[] Find<TQuery>(ReadOnlySpan<TQuery> query, int top)
    {
        RowForms.RequireWidth(query.Length, searcher.Rows.Columns);
        var values = typeof(TQuery) == typeof(T) ? MemoryMarshal.Cast<TQuery, T>(query) : Precision.Convert<TQuery, T>(query);
        Finite.Require(values, default, default);
        var row = searcher.Rows is DenseMatrix<T>
            ? new RowView<T>(values)
            : new(RowForms.Match(new DenseMatrix<T>(1, values.Length, values.ToArray()), searcher.Rows), 0);
        return searcher.Find(row, top, ParametersFor(top));
    }

    public override SearchResults Find(RowSource queries, int top, bool measureRecall, RunOptions run)
    {
        queries = measureRecall ? queries.Repeatable<T>(run.Silent) : queries;
        var (found, ids, remote) = (new List<Neighbor[]>(), new List<string>(), 0);
        foreach (var block in queries.Read<T>(queries.BlockRows, run))
        {
            var matched = RowForms.Match(block.Values, searcher.Rows);
            var lists = searcher.Find(matched, top, ParametersFor(top), run.Silent);
            remote += lists.Where((list, query) => searcher.IsRemote(new(matched, query), list, ParametersFor(top))).Count();
            found.AddRange(lists);
            ids.AddRange(block.Ids ?? []);
        }

        return new(found)
        {
            QueryIds = ids.Count > 0 ? ids : null,
            RemoteQueries = remote,
            Recall = measureRecall ? Measure(queries, found, top, areStored: false, run) : null,
        };
    }

    public override SearchResults FindForStored(int top, bool measureRecall, RunOptions run)
    {
        top = Math.Min(top, Count - 1);
        var found = searcher.Find(searcher.Rows, top + 1, ParametersFor(top), run);
        for (int row = 0; row < found.Length; row++)
        {
            // Where a row has many copies, it may not be among its own nearest.
            found[row] = [.. found[row].Where(other => other.Row != row).Take(top)];
        }

        return new(found) { Recall = measureRecall ? Measure(Rows, found, Math.Max(top, 1), areStored: true, run) : null };
    }

    public override NeighborPair[] FindPairs(double within, RunOptions run)
    {
        var pairs = new List<NeighborPair>();
        for (int first = 0; first < Count; first += RowsAtOnce)
        {
            // A row whose whole list is within the limit may have more, and asks again for a longer one.
            int[] open = [.. Enumerable.Range(first, Math.Min(RowsAtOnce, Count - first))];
            for (int top = Recall.Top + 1; open.Length > 0; top = (int)Math.Min(4L * top, Count))
            {
                var found = searcher.Find(RowForms.Pick(searcher.Rows, open), top, ParametersFor(top - 1), run.Silent);
                var lists =
                    open.Zip(found, (row, list) => (Row: row, List: list)).ToLookup(one => top < Count && one.List[^1].Distance <= within);
                pairs.AddRange(lists[false].SelectMany(one => one.List
                    .Where(other => other.Distance <= within && other.Row != one.Row)
                    .Select(other => new NeighborPair(Math.Min(one.Row, other.Row), Math.Max(one.Row, other.Row), other.Distance))));
                open = [.. lists[true].Select(one => one.Row)];
                if (pairs.Count + ((long)open.Length * (top - 1)) > 2L * MaxPairs)
                {
                    throw new LowdimException($"More than the limit of {MaxPairs} pairs are within {within}. Give a smaller distance.");
                }
            }

            run.Progress?.Report(Math.Min(1, (double)(first + RowsAtOnce) / Count));
        }

        return [.. pairs.Distinct().OrderBy(pair => pair.Distance).ThenBy(pair => pair.First).ThenBy(pair => pair.Second)];
    }

    private SearchParameters ParametersFor(int top) => Parameters.Times((double)top / Recall.Top);

    private MeasuredRecall Measure(RowSource queries, IReadOnlyList<Neighbor[]> found, int top, bool areStored, RunOptions run)
    {
        long[] numbers = RowPicker.Spread(found.Count, MaxQueriesMeasured, seed: 0);
        var request = new ExactRequest(top, searcher.Metric) { SkippedBy = areStored ? query => row => row == numbers[query] : null };
        var exact = ExactSearch.Find(searcher.Rows, RowPicker.Pick<T>(queries, numbers, run).Values, request, run.Silent);
        return MeasuredRecall.Of(Array.ConvertAll(numbers, query => found[(int)query]), exact, top);
    }
}
