using Lowdim.Kernels;

namespace Lowdim;

/// <summary>How much has changed since the structure was fitted and since its recall was measured, and the rows that there were.</summary>
internal readonly record struct Wear(int FittedRows, long SinceFitted, int MeasuredRows, long SinceMeasured)
{
    public static Wear None(int rows) => new(rows, 0, rows, 0);

    public Wear After(int changes) => this with { SinceFitted = SinceFitted + changes, SinceMeasured = SinceMeasured + changes };
}

internal sealed partial class IndexContent<T>
{
    // Searches wait while so many rows are put in place.
    private const int RowsAtOnce = 256;

    // These are shares of the rows, so that the work of measuring and fitting is a constant for each change.
    private const double ShareBeforeMeasuring = 0.5;
    private const int QueriesBetweenFits = 500;

    // Each time that such a share of the rows has changed, the newest are tried as queries.
    private const int RowsPerChangeBeforeTrying = 10;

    // Fitting a compact index anew adds to its errors, so that waits longer.
    private const int CompactGrowthBeforeFitting = 4;

    // Searches that take so many times the work that growth explains show that the rows have drifted from the cells.
    private const double WorkBeforeFitting = 2;

    private Wear _wear = Wear.None(catalog.Count);
    private long _changesSinceUpkeep;

    public override long ChangesSinceMeasured => _wear.SinceMeasured;

    public override int[] Insert(RowSource rows, RepeatedId repeated, RunOptions run)
    {
        var blocks = Load(rows, run.Part(0, 0.3));
        using var changes = Changes.EnterScope();
        var (slots, outdated) = SlotsFor(blocks, repeated, rows.Schema.Place);
        Put(blocks, slots, run.Threads);
        Drop(outdated);
        Maintain(run.Part(0.3, 0.7));
        return Array.ConvertAll(slots, Catalog.RowAt);
    }

    public override void Replace(int row, RowSource values, string? label, RunOptions run)
    {
        var block = Load(values, run).Single();
        using var changes = Changes.EnterScope();
        int slot = Catalog.SlotOf(row) ?? throw new LowdimException($"The index has no row {row}.");
        label = label is null || Catalog.HasLabels ? label ?? Catalog.LabelAt(slot) : throw new LowdimException("The rows have no labels.");
        Put([block with { Ids = Catalog.IdAt(slot) is { } id ? [id] : null, Labels = label is null ? null : [label] }], [slot], threads: 1);
        Maintain(run);
    }

    public override int Remove(Func<RowCatalog, IEnumerable<int>> slots, RunOptions run)
    {
        using var changes = Changes.EnterScope();
        int[] removed = [.. slots(Catalog).Distinct()];
        Drop(removed);
        Maintain(run);
        return removed.Length;
    }

    public override RowSource FollowedBy(RowSource more)
    {
        var blocks = Load(more, RunOptions.Default);
        RequireSameTexts(blocks, more.Schema.Place);
        var (own, all) = (AllRows, new RowCollector<T>(_rows.Form.Columns, _rows.Form is SparseMatrix<T>));
        foreach (var (first, block) in own.Blocks())
        {
            int[] slots = own.Slots[first..(first + block.Rows)];
            string[]? Texts(bool has, Converter<int, string?> at) => has ? Array.ConvertAll(slots, slot => at(slot)!) : null;
            var (ids, labels) = (Texts(Catalog.HasIds, Catalog.IdAt), Texts(Catalog.HasLabels, Catalog.LabelAt));
            all.Add(new(block) { Ids = ids, Labels = labels }, 0, block.Rows);
        }

        blocks.ForEach(block => all.Add(block, 0, block.Rows));
        return all.ToBlock().AsSource();
    }

    public override IndexContent Retuned(double recall)
    {
        var options = Options with { Recall = recall };
        return new IndexContent<T>(options, Catalog, _rows, IndexBuilder<T>.Retune(_searcher!, AllRows, options, RunOptions.Default));
    }

    // All rows are read and checked before the first changes anything.
    private List<RowBlock<T>> Load(RowSource source, RunOptions run)
    {
        var (blocks, count) = (new List<RowBlock<T>>(), 0L);
        foreach (var block in source.Read<T>(source.BlockRows, run))
        {
            Finite.Require(block.Values, count);
            var values = RowForms.Match(block.Values, _rows.Form).Copy<T>();
            blocks.Add(new(values) { Ids = block.Ids?.ToArray(), Labels = block.Labels?.ToArray() });
            count += block.Rows;
        }

        return blocks;
    }

    private void RequireSameTexts(List<RowBlock<T>> blocks, Place place)
    {
        foreach (var block in blocks)
        {
            bool ids = Catalog.Count > 0 ? Catalog.HasIds : blocks[0].Ids is not null;
            bool labels = Catalog.Count > 0 ? Catalog.HasLabels : blocks[0].Labels is not null;
            if (block.Ids is not null != ids || block.Labels is not null != labels)
            {
                var (text, setting) = block.Ids is not null != ids ? ("ids", Setting.Id) : ("labels", Setting.Label);
                throw place.Error($"either the index or the new rows have {text}, but not both. Choose with {setting}.");
            }

            if ((block.Ids?.Count ?? block.Rows) != block.Rows || (block.Labels?.Count ?? block.Rows) != block.Rows)
            {
                throw place.Error($"a block of {block.Rows} rows has another number of ids or labels.");
            }
        }
    }

    /// <summary>The slot of each new row, and the further slots that have the ids of those that replace.</summary>
    private (int[] Slots, int[] Outdated) SlotsFor(List<RowBlock<T>> blocks, RepeatedId repeated, Place place)
    {
        RequireSameTexts(blocks, place);
        var (slots, outdated, taken, next) = (new List<int>(), new List<int>(), new Dictionary<string, int>(), Catalog.Slots);
        RowCatalog.Fitting(Catalog.NextRow + blocks.Sum(block => (long)block.Rows));
        foreach (string? id in blocks.SelectMany(block => block.Ids ?? Enumerable.Repeat<string?>(null, block.Rows)))
        {
            int[] same = id is null || repeated == RepeatedId.Keep ? [] : taken.TryGetValue(id, out int own) ? [own] : Catalog.SlotsOf(id);
            if (same.Length > 0 && repeated == RepeatedId.Refuse)
            {
                string where = same[0] < Catalog.Slots ? "is in the index already" : "comes twice";
                var replace = Setting.RepeatedIds.Is(RepeatedId.Replace);
                throw place.Error($"the id '{Excerpt.Of(id!)}' {where}, so nothing was added. {replace} keeps the later row.");
            }

            slots.Add(same.Length > 0 ? same[0] : next++);
            outdated.AddRange(same.Skip(1));
            if (id is not null)
            {
                taken[id] = slots[^1];
            }
        }

        return ([.. slots], [.. outdated]);
    }

    // It cannot be cancelled, so that an insertion is whole or not at all.
    private void Put(List<RowBlock<T>> blocks, int[] slots, int threads)
    {
        var (codes, done) = (_searcher as CodeSearcher<T>, 0);
        foreach (var block in blocks)
        {
            var encoded = codes is null ? null : Encode(codes, block.Values, slots.AsMemory(done, block.Rows), new() { Threads = threads });
            for (int first = 0; first < block.Rows; first += RowsAtOnce)
            {
                using var hold = Write();
                for (int row = first; row < Math.Min(first + RowsAtOnce, block.Rows); row++)
                {
                    int slot = slots[done + row];
                    if (slot < Catalog.Slots)
                    {
                        Withdraw(slot);
                    }

                    _rows.Set(slot, block.Values, row);
                    Catalog.Set(slot, block.Ids?[row], block.Labels?[row]);
                    codes?.File.Add(encoded![row].Cell, encoded[row].Bias, encoded[row].Code);
                    codes?.Copies?.Add(slot, _rows[slot]);
                }

                Worn(Math.Min(RowsAtOnce, block.Rows - first));
            }

            done += block.Rows;
        }
    }

    private static (int Cell, float Bias, byte[] Code)[] Encode(
        CodeSearcher<T> codes, RowMatrix<T> block, ReadOnlyMemory<int> slots, RunOptions run)
    {
        var encoded = new (int, float, byte[])[block.Rows];
        Work.ForRanges(block.Rows, RowsAtOnce, 1, run, (first, count) =>
        {
            using var point = new Scratch<float>(codes.Space.Width);
            for (int row = first; row < first + count; row++)
            {
                var (bias, code) = (codes.Place(new(block, row), point.Span), new byte[codes.File.Quantizer.CodeBytes]);
                encoded[row] = (codes.File.Encode(point.Span, bias, slots.Span[row], code), bias, code);
            }
        });
        return encoded;
    }

    private void Drop(int[] slots)
    {
        foreach (int[] some in slots.Chunk(RowsAtOnce))
        {
            using var hold = Write();
            foreach (int slot in some)
            {
                Withdraw(slot);
                _rows.Forget(slot);
                Catalog.Remove(slot);
            }

            Worn(some.Length);
        }
    }

    private void Withdraw(int slot)
    {
        if (_searcher is CodeSearcher<T> codes)
        {
            codes.File.Remove(slot);
            codes.Copies?.Remove(slot, _rows[slot]);
        }
    }

    // A structure that cannot change gives way to exact search until it is built again.
    private void Worn(int changes)
    {
        _changesSinceUpkeep += changes;
        (_searcher, _wear) = _searcher is FinderSearcher<T> || Catalog.Count == 0
            ? (null, Wear.None(0).After(changes))
            : (_searcher, _wear.After(changes));
    }

    private bool HasDrifted(RunOptions run)
    {
        int step = Math.Max(_wear.FittedRows, IndexBuilder<T>.MinRowsForStructure) / RowsPerChangeBeforeTrying;
        if (_searcher is not CodeSearcher<T> codes || _wear.SinceFitted / step == (_wear.SinceFitted - _changesSinceUpkeep) / step)
        {
            return false;
        }

        var all = AllRows;
        int newest = (int)Math.Min(Math.Max(step, _changesSinceUpkeep), all.Count);
        return Drift.Shows(codes, all with { Slots = all.Slots[^newest..] }, Options, run);
    }

    /// <summary>Measures or fits again if enough has changed.</summary>
    private void Maintain(RunOptions run)
    {
        var (searcher, wear, count) = (_searcher, _wear, Catalog.Count);
        bool isDue = Compact is not null ? count >= (long)CompactGrowthBeforeFitting * wear.FittedRows
            : wear.SinceFitted > 0 && (wear.SinceFitted >= wear.FittedRows
                || (searcher is null && wear.FittedRows < IndexBuilder<T>.MinRowsForStructure));
        (isDue, _changesSinceUpkeep) = (isDue || HasDrifted(run), 0);
        if (!isDue && searcher is CodeSearcher<T> codes && wear.SinceMeasured >= ShareBeforeMeasuring * wear.MeasuredRows)
        {
            var rows = Compact is null ? AllRows : new DecodedRows<T>(codes, _rows, Options.Seed).Plausible(Catalog.LiveSlots());
            searcher = codes = (CodeSearcher<T>)IndexBuilder<T>.Retune(codes, rows, Options, run.Part(0, 0.3), QueriesBetweenFits);
            wear = wear with { MeasuredRows = count, SinceMeasured = 0 };
            isDue = codes.Work > WorkBeforeFitting * Math.Sqrt(Math.Max(1, (double)count / wear.FittedRows)) * codes.FittedWork;
        }

        if (isDue)
        {
            searcher = Compact is { } old
                ? IndexBuilder<T>.Refit(old, _rows, Catalog.LiveSlots(), Options, run.Silent)
                : IndexBuilder<T>.Build(AllRows, _rows, Options, run.Part(0.3, 0.7), spareBits: 1);
            wear = Wear.None(count);
        }

        if (!ReferenceEquals(searcher, _searcher))
        {
            using var hold = Write();
            _searcher = searcher;
        }

        // A compact index holds new rows only until here, so that fitting and measuring have them as they came.
        (_wear, _rows) = (wear, Compact is null ? _rows : new(_rows.Form));
    }
}
