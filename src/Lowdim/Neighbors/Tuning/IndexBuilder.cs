using System.Numerics;

namespace Lowdim;

/// <summary>
/// Picks a method, builds it, and tunes it on one half of the held-out rows. The other half gives the recall that is reported.
/// </summary>
internal static class IndexBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int HeldOutRows = 1000;
    private const int TrialRows = 8192;
    private const int TrialQueries = 128;

    // Fewer rows give too few held-out ones to trust, and are searched exactly in microseconds.
    private const int MinRowsForStructure = 500;

    // Rows that are read in order cost less than candidates.
    private const double ScanDiscount = 0.6;

    private const double Raise = 1.25;

    public static TunedSearcher<T> Build(RowMatrix<T> rows, IndexOptions options, RunOptions run)
    {
        var exact = new TunedSearcher<T>(new(rows, options.Metric, null), SearchParameters.Exhaustive, new(1, 0, 0, options.Top));
        if (options.Method == IndexMethod.Exact || (options.Method is null && (options.Recall == 1 || rows.Rows < MinRowsForStructure)))
        {
            return exact;
        }

        var indexed = IndexedRows<T>.Of(rows, run);
        if (options.Method is null && indexed.Distinct.Length < MinRowsForStructure)
        {
            return exact;
        }

        var method = options.Method ?? BestOnSample(indexed, options, run.Silent);
        var (heldOut, training) = HeldOut<T>.Draw(indexed, HeldOutRows, options, run.Part(0.1, 0.4));
        var searcher = Structure(indexed, method, training, options, run.Part(0.5, 0.4));
        return Tune(searcher, heldOut, options, run) ?? exact;
    }

    /// <summary>The same structure, tuned for other recalls.</summary>
    public static IEnumerable<TunedSearcher<T>> Retune(
        Searcher<T> searcher, IndexOptions options, IEnumerable<double> recalls, RunOptions run)
    {
        var (heldOut, _) = HeldOut<T>.Draw(IndexedRows<T>.Of(searcher.Rows, run), HeldOutRows, options, run);
        return recalls.Select(recall => Tune(searcher, heldOut, options with { Recall = recall, Method = searcher.Method }, run)!);
    }

    // Null if the choice is free and exact search is cheaper.
    private static TunedSearcher<T>? Tune(Searcher<T> searcher, HeldOut<T> heldOut, IndexOptions options, RunOptions run)
    {
        int half = heldOut.Queries.Rows / 2;
        double maxWork = options.Method is null ? ScanDiscount * searcher.Rows.Rows * searcher.WorkPerRow : double.MaxValue;
        var best = options.Recall < 1 ? ParameterSearch.Cheapest(searcher, heldOut.Slice(0, half), options.Recall, maxWork, run) : null;
        if (best is null && options.Method is null)
        {
            return null;
        }

        searcher = searcher with { TypicalDistance = TypicalNeighborDistance.Of(heldOut.Slice(0, half), options.Metric) };
        var check = heldOut.Slice(half, heldOut.Queries.Rows - half);
        for (var parameters = best?.Parameters ?? SearchParameters.Exhaustive; ; parameters = parameters.Times(Raise))
        {
            parameters = parameters with { Probes = Math.Min(parameters.Probes, searcher.Parts!.Finder.MaxProbes) };
            if (check.Measure(searcher, parameters, run) is var measured && measured.Value >= options.Recall)
            {
                return new(searcher, parameters, measured) { CopyCount = heldOut.Copies };
            }
        }
    }

    private static IndexMethod BestOnSample(IndexedRows<T> rows, IndexOptions options, RunOptions run)
    {
        int[] sample = Array.ConvertAll(RowPicker.Spread(rows.Distinct.Length, TrialRows, options.Seed), point => rows.Distinct[point]);
        rows = IndexedRows<T>.Of(RowForms.Pick(rows.All, sample), run);
        var (heldOut, training) = HeldOut<T>.Draw(rows, TrialQueries, options, run);
        var (best, minWork) = (IndexMethod.Signs, double.MaxValue);
        foreach (var method in (ReadOnlySpan<IndexMethod>)[IndexMethod.Signs, IndexMethod.Forest, IndexMethod.Tables])
        {
            var searcher = Structure(rows, method, training, options, run);
            if (ParameterSearch.Cheapest(searcher, heldOut, options.Recall, minWork, run) is var (_, work))
            {
                (best, minWork) = (method, work);
            }
        }

        return best;
    }

    private static Searcher<T> Structure(IndexedRows<T> indexed, IndexMethod method, int[] training, IndexOptions options, RunOptions run)
    {
        var (rows, copies, _, distinct) = indexed;
        var space = SearchSpace<T>.Fit(rows, distinct, options);
        var points = new Points(
            distinct.Length, space.Width, training, (number, point) => space.Place(new(rows, distinct[number]), isQuery: false, point));
        var finder = CandidateFinder.Build(method, points, options, run);
        return new(rows, options.Metric, new(method, space, finder, copies, distinct.Length < rows.Rows ? distinct : default));
    }
}
