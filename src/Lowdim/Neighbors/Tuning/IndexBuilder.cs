using System.Numerics;

namespace Lowdim;

/// <summary>Picks a method, and has it built and tuned. No searcher stands for exact search.</summary>
internal static class IndexBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Fewer rows give too few held-out ones to trust, and are searched exactly in microseconds.</summary>
    public const int MinRowsForStructure = 500;

    private const int TrialRows = 8192;
    private const int TrialQueries = 256;

    // Rows that are read in order cost less than candidates.
    private const double ScanDiscount = 0.6;

    /// <summary>Builds for the <paramref name="rows"/>, which a search reads from <paramref name="stored"/> unless it is compact.</summary>
    public static Searcher<T>? Build(SlotRows<T> rows, StoredRows<T> stored, IndexOptions options, RunOptions run, int spareBits = 0)
    {
        bool isFree = options.Method is null && !options.Compact;
        if (options.Method == IndexMethod.Exact || options is { Recall: 1, Method: null or IndexMethod.Signs }
            || rows.Count < (isFree || options.Compact ? MinRowsForStructure : 1))
        {
            return null;
        }

        var indexed = IndexedRows<T>.Of(rows, run);
        if (isFree && indexed.Distinct.Length < MinRowsForStructure)
        {
            return null;
        }

        // Where codes estimate the metric itself, no other method comes near them.
        var method = options.Method ?? (rows.IsSparse || options.Metric == SearchMetric.L1 ? BestOnSample(indexed, options, run.Silent)
            : IndexMethod.Signs);
        double perRow = Searcher<T>.WorkPerRowOf(indexed.Sample(HeldOut<T>.MaxQueries, options.Seed));
        double maxWork = isFree ? ScanDiscount * rows.Count * perRow : double.MaxValue;
        if (method != IndexMethod.Signs)
        {
            indexed = IndexedRows<T>.Of(stored.Of(rows.Slots).Slice(0, rows.Count), run);
        }

        var (heldOut, training) = HeldOut<T>.Draw(indexed, HeldOut<T>.MaxQueries, options, run.Part(0.1, 0.4));
        run = run.Part(0.5, 0.5);
        if (method != IndexMethod.Signs)
        {
            var searcher = FinderBuilder<T>.Build(indexed, method, training, options, run) with { Slots = rows.Slots };
            return FinderBuilder<T>.Tune(searcher, heldOut, options.Recall, maxWork, run);
        }

        var builder = new CodeBuilder<T>(indexed, training, options, run);
        return options.Compact ? builder.Compact(heldOut, spareBits, run) : builder.WithRows(stored, heldOut, maxWork, run);
    }

    /// <summary>New cells and codes from those of a compact index. One more bit keeps the errors of both within those of one.</summary>
    public static CodeSearcher<T> Refit(CodeSearcher<T> old, StoredRows<T> held, int[] slots, IndexOptions options, RunOptions run)
    {
        var decoded = new DecodedRows<T>(old, held, options.Seed);
        var indexed = IndexedRows<T>.Of(decoded.Likeliest(slots), run);
        var (heldOut, training) = HeldOut<T>.Draw(indexed, HeldOut<T>.MaxQueries, options, run);
        var searcher = new CodeBuilder<T>(indexed, training, options, run, old.Space).Compact(heldOut, spareBits: 1, run);
        var tuned = Retune(searcher with { CarriedError = decoded.MeanError(slots) }, decoded.Plausible(slots), options, run);
        return (CodeSearcher<T>)tuned with { FittedWork = ((CodeSearcher<T>)tuned).Work };
    }

    /// <summary>The same structure, tuned and measured on the rows as they are now.</summary>
    public static Searcher<T> Retune(
        Searcher<T> searcher, SlotRows<T> rows, IndexOptions options, RunOptions run, int queries = HeldOut<T>.MaxQueries)
    {
        var indexed = IndexedRows<T>.Of(rows, run);
        var (heldOut, _) = HeldOut<T>.Draw(indexed, queries, options, run);
        return searcher is CodeSearcher<T> codes
            ? new CodeTuning<T>(codes, indexed, options.Recall, run).Tune(heldOut, double.MaxValue)!
            : FinderBuilder<T>.Tune((FinderSearcher<T>)searcher, heldOut, options.Recall, double.MaxValue, run)!;
    }

    private static IndexMethod BestOnSample(IndexedRows<T> all, IndexOptions options, RunOptions run)
    {
        var sample = all.Sample(TrialRows, options.Seed);
        var rows = IndexedRows<T>.Of(sample, run);
        var (heldOut, training) = HeldOut<T>.Draw(rows, TrialQueries, options, run);
        double exact = sample.Rows * Searcher<T>.WorkPerRowOf(sample);
        var codes = new CodeBuilder<T>(rows, training, options, run).WithRows(new(sample), heldOut, exact, run);
        var (best, minWork) = (IndexMethod.Signs, codes?.Work ?? double.MaxValue);
        foreach (var method in (ReadOnlySpan<IndexMethod>)[IndexMethod.Forest, IndexMethod.Tables])
        {
            var searcher = FinderBuilder<T>.Build(rows, method, training, options, run);
            if (ParameterSearch.Cheapest(searcher, heldOut.Halves().Tuning, options.Recall, minWork, run) is var (_, work))
            {
                (best, minWork) = (method, work);
            }
        }

        return best;
    }
}
