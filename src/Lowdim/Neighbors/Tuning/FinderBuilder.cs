using System.Numerics;

namespace Lowdim;

/// <summary>Builds a forest or hash tables, and tunes them.</summary>
internal static class FinderBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Raise = 1.25;

    /// <summary>The structure for rows in one matrix, whose slots are their places in it.</summary>
    public static FinderSearcher<T> Build(IndexedRows<T> indexed, IndexMethod method, int[] training, IndexOptions options, RunOptions run)
    {
        var (all, copies, _, distinct) = indexed;
        var rows = all.Slice(0, all.Count);
        var space = SearchSpace<T>.Fit(indexed.Sample(SearchSpace<T>.SampleRows, options.Seed), rows, options, forCodes: false);
        var points = new Points(
            distinct.Length, space.Width, training, (number, point) => space.Place(new(rows, distinct[number]), isQuery: false, point));
        var finder = CandidateFinder.Build(method, points, options, run);
        return new(rows, options.Metric, new(method, space, finder, copies, distinct.Length < rows.Rows ? distinct : default));
    }

    /// <summary>Null if it would take more than <paramref name="maxWork"/>.</summary>
    public static FinderSearcher<T>? Tune(FinderSearcher<T> searcher, HeldOut<T> heldOut, double recall, double maxWork, RunOptions run)
    {
        var (tuning, check) = heldOut.Halves();
        var best = recall < 1 ? ParameterSearch.Cheapest(searcher, tuning, recall, maxWork, run) : null;
        if (best is null && maxWork < double.MaxValue)
        {
            return null;
        }

        searcher = searcher with { TypicalDistance = TypicalNeighborDistance.Of(tuning, searcher.Metric), CopyCount = heldOut.Copies };
        for (var parameters = best?.Parameters ?? SearchParameters.Exhaustive; ; parameters = parameters.Times(Raise))
        {
            parameters = parameters with { Probes = Math.Min(parameters.Probes, searcher.Parts.Finder.MaxProbes) };
            var found = searcher.Find(check.Queries, check.Top, parameters, run.Silent, query => check.Skipped[query].Contains);
            if (MeasuredRecall.Of(found, check.Truth, check.Top) is var measured && measured.Value >= recall)
            {
                return searcher with { Parameters = parameters, Recall = measured };
            }
        }
    }
}
