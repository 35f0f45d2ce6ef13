using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

internal sealed partial class IndexContent<T>(IndexOptions options, RowCatalog catalog, StoredRows<T> rows, Searcher<T>? searcher)
    : IndexContent(options, catalog)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxQueriesMeasured = 1000;
    private const int MaxPairs = 10_000_000;

    // A change waits for so many queries at most.
    private const int QueriesAtOnce = 1024;

    // Below so many queries, preparing the rows for the product kernel costs more than it saves.
    private const int MinQueriesForProduct = 8;

    private StoredRows<T> _rows = rows;
    private Searcher<T>? _searcher = searcher;

    public override IndexMethod Method => _searcher?.Method ?? IndexMethod.Exact;

    public override MeasuredRecall Recall => _searcher?.Recall ?? new(1, 0, 0, Options.Top);

    public override int Candidates => Math.Min(_searcher?.Candidates ?? int.MaxValue, Catalog.Count);

    public override CopyCount? CopyCount => _searcher?.CopyCount;

    public override int? CompactBits => Compact?.File.Quantizer.Bits;

    public override bool UsesDouble => typeof(T) == typeof(double);

    private CodeSearcher<T>? Compact => _searcher is CodeSearcher<T> { Rows: null } codes ? codes : null;

    private SlotRows<T> AllRows => Compact is { } codes
        ? new DecodedRows<T>(codes, _rows, Options.Seed).Likeliest(Catalog.LiveSlots())
        : _rows.Of(Catalog.LiveSlots());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Neighbor[] Find<TQuery>(ReadOnlySpan<TQuery> query, int top, SearchScope scope)
    {
        var form = _rows.Form;
        RowForms.RequireWidth(query.Length, form.Columns);
        var values = typeof(TQuery) == typeof(T) ? MemoryMarshal.Cast<TQuery, T>(query) : Precision.Convert<TQuery, T>(query);
        Finite.Require(values, default, default);
        var row = form is DenseMatrix<T>
            ? new RowView<T>(values)
            : new(RowForms.Match(new DenseMatrix<T>(1, values.Length, values.ToArray()), form), 0);
        using var hold = Read();
        return Numbered(Find(row, top, Select(scope)).Neighbors);
    }

    public override SearchResults Find(RowSource queries, int top, SearchScope scope, bool measureRecall, RunOptions run)
    {
        RequireRows(measureRecall, "Measuring the recall");
        queries = measureRecall ? queries.Repeatable<T>(run.Silent) : queries;
        var (answers, ids, remote) = (new List<Answer>(), new List<string>(), 0);
        foreach (var block in queries.Read<T>(queries.BlockRows, run))
        {
            var matched = RowForms.Match(block.Values, _rows.Form);
            var found = Find(matched, top, scope, run.Silent);
            var typical = scope.Filter is null && Candidates < Catalog.Count ? _searcher?.TypicalDistance : null;
            remote += found.Where((one, query) => typical?.IsRemote<T>(new(matched, query), one.Neighbors, Options.Metric) == true).Count();
            answers.AddRange(found);
            ids.AddRange(block.Ids ?? []);
        }

        Neighbor[][] lists = [.. answers.Select(answer => answer.Neighbors)];
        long[] numbers = measureRecall ? RowPicker.Spread(lists.Length, MaxQueriesMeasured, seed: 0) : [];
        var sampled = Array.ConvertAll(numbers, query => lists[query]);
        return new(lists)
        {
            QueryIds = ids.Count > 0 ? ids : null,
            RemoteQueries = remote,
            ExpectedRecall = answers.Average(answer => answer.ExpectedRecall),
            Recall = measureRecall ? Measure(RowPicker.Pick<T>(queries, numbers, run).Values, sampled, top, scope, null, run) : null,
        };
    }

    public override SearchResults FindForStored(int top, SearchScope scope, bool measureRecall, RunOptions run)
    {
        using var changes = Changes.EnterScope();
        RequireRows(measureRecall, "Measuring the recall");
        var (all, expected) = (AllRows, new List<double?>());
        var lists = Enumerable.Repeat(Array.Empty<Neighbor>(), Catalog.NextRow).ToArray();
        top = Math.Clamp(all.Count - 1, 1, top);
        foreach (var (first, block) in all.Blocks())
        {
            foreach (var (place, answer) in Find(block, top + 1, scope, run.Silent).Index())
            {
                // Where a row has many copies, it may not be among its own nearest.
                int row = Catalog.RowAt(all.Slots[first + place]);
                lists[row] = [.. answer.Neighbors.Where(other => other.Row != row).Take(top)];
                expected.Add(answer.ExpectedRecall);
            }

            run.Progress?.Report((double)(first + block.Rows) / all.Count);
        }

        int[] slots = Array.ConvertAll(RowPicker.Spread(all.Count, MaxQueriesMeasured, seed: 0), place => all.Slots[place]);
        var found = Array.ConvertAll(slots, slot => lists[Catalog.RowAt(slot)]);
        return new(lists)
        {
            ExpectedRecall = expected.Average(),
            Recall = measureRecall ? Measure(all.Gather(slots), found, top, scope, slots, run) : null,
        };
    }

    public override NeighborPair[] FindPairs(double within, RunOptions run)
    {
        using var changes = Changes.EnterScope();
        RequireRows(needed: true, "Listing the pairs within a distance");
        var (all, pairs, done) = (AllRows, new List<NeighborPair>(), 0);
        foreach (int[] slots in all.Slots.Chunk(4 * QueriesAtOnce))
        {
            // A row whose whole list is within the limit may have more, and asks again for a longer one.
            int[] open = slots;
            for (int top = Recall.Top + 1; open.Length > 0; top = (int)Math.Min(4L * top, all.Count))
            {
                var found = Find(all.Gather(open), top, default, run.Silent);
                var lists = open.Zip(found, (slot, one) => (Slot: slot, Row: Catalog.RowAt(slot), one.Neighbors))
                    .ToLookup(one => top < all.Count && one.Neighbors[^1].Distance <= within);
                pairs.AddRange(lists[false].SelectMany(one => one.Neighbors
                    .Where(other => other.Distance <= within && other.Row != one.Row)
                    .Select(other => new NeighborPair(Math.Min(one.Row, other.Row), Math.Max(one.Row, other.Row), other.Distance))));
                open = [.. lists[true].Select(one => one.Slot)];
                if (pairs.Count + ((long)open.Length * (top - 1)) > 2L * MaxPairs)
                {
                    throw new LowdimException($"More than the limit of {MaxPairs} pairs are within {within}. Give a smaller distance.");
                }
            }

            run.Progress?.Report((double)(done += slots.Length) / all.Count);
        }

        return [.. pairs.Distinct().OrderBy(pair => pair.Distance).ThenBy(pair => pair.First).ThenBy(pair => pair.Second)];
    }

    private void RequireRows(bool needed, string task)
    {
        if (needed && Compact is not null)
        {
            throw new LowdimException($"{task} takes the rows, and a compact index has only their codes.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Neighbor[] Numbered(Neighbor[] found)
    {
        foreach (ref var neighbor in found.AsSpan())
        {
            neighbor = neighbor with { Row = Catalog.RowAt(neighbor.Row) };
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Answer Find(RowView<T> query, int top, SelectedRows? only)
    {
        top = Math.Min(top, only?.Slots.Length ?? Catalog.Count);
        if (top == 0)
        {
            return new([]);
        }

        if (_searcher?.Takes(top, only) == true)
        {
            return _searcher.Find(query, top, only);
        }

        var nearest = new NearestList(top);
        foreach (int slot in only?.Slots ?? Catalog.LiveSlots())
        {
            nearest.Offer(slot, query.DistanceTo(_rows[slot], Options.Metric));
        }

        return new(nearest.Drain());
    }

    /// <summary>The answers by row numbers, for queries that are checked and in the form of the rows.</summary>
    private Answer[] Find(RowMatrix<T> queries, int top, SearchScope scope, RunOptions run)
    {
        var answers = new Answer[queries.Rows];
        for (int start = 0; start < queries.Rows; start += QueriesAtOnce)
        {
            using var hold = Read();
            var (some, only) = (queries.Slice(start, Math.Min(QueriesAtOnce, queries.Rows - start)), Select(scope));
            if (some.Rows >= MinQueriesForProduct && _searcher?.Takes(top, only) != true)
            {
                var exact = _rows.Of(only?.Slots ?? Catalog.LiveSlots()).FindExactly(some, new(top, Options.Metric), run);
                Array.ConvertAll(exact, list => new Answer(Numbered(list))).CopyTo(answers, start);
                continue;
            }

            Work.ForRanges(some.Rows, 32, 1, run, (first, count) =>
            {
                for (int query = first; query < first + count; query++)
                {
                    Numbered((answers[start + query] = Find(new RowView<T>(some, query), top, only)).Neighbors);
                }
            });
        }

        return answers;
    }

    private MeasuredRecall Measure(RowMatrix<T> queries, Neighbor[][] found, int top, SearchScope scope, int[]? own, RunOptions run)
    {
        using var changes = Changes.EnterScope();
        var request = new ExactRequest(top, Options.Metric) { SkippedBy = own is null ? null : query => slot => slot == own[query] };
        var exact = _rows.Of(Select(scope)?.Slots ?? Catalog.LiveSlots()).FindExactly(queries, request, run.Silent);
        return MeasuredRecall.Of(found, exact, top);
    }
}
