using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Finds the cheapest effort that reaches a recall. For a number of probes, the ranks that the method gives to the true neighbours
/// tell the recall at every number of candidates, so no distance is computed.
/// </summary>
internal static class ParameterSearch
{
    // Once more probes have failed to pay so often in a row, still more will not.
    private const int Patience = 2;

    /// <summary>The effort and its work for one query, or null if none takes less than <paramref name="maxWork"/>.</summary>
    public static (SearchParameters Parameters, double Work)? Cheapest<T>(
        FinderSearcher<T> searcher, HeldOut<T> heldOut, double recall, double maxWork, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (_, space, finder, _, distinct) = searcher.Parts;
        int queries = heldOut.Queries.Rows;
        var points = DenseMatrix<float>.Uninitialized(queries, space.Width);
        Work.For(queries, run.Silent, query => space.Place(new(heldOut.Queries, query), isQuery: true, points.Row(query)));
        var (ranks, works) = (new int[queries][], new double[queries]);
        (SearchParameters, double)? best = null;
        for (int probes = 1, failures = 0; queries > 0; probes = Math.Min(finder.ProbesAfter(probes), finder.MaxProbes))
        {
            int maxCandidates = (int)Math.Clamp(maxWork / searcher.WorkPerRow, 1, searcher.Rows.Rows);
            Work.For(queries, run.Silent, query =>
            {
                var list = Shortlist.Start(maxCandidates, distinct, heldOut.Skipped[query].Contains);
                works[query] = finder.Offer(points.Row(query), probes, list);
                ranks[query] = RanksOf(heldOut.Truth[query], list.Best());
            });
            int? candidates = MinCandidates(ranks, heldOut.Truth, heldOut.Top, recall);
            double work = works.Average() + ((candidates ?? double.PositiveInfinity) * searcher.WorkPerRow);
            failures = work < maxWork || best is null ? 0 : failures + 1;
            if (work < maxWork)
            {
                (best, maxWork) = ((new(probes, candidates!.Value), work), work);
            }

            if (failures == Patience || probes == finder.MaxProbes || works.Average() >= maxWork)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>For each true neighbour among the candidates, how many are ahead of it, in rising order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] RanksOf(Neighbor[] truth, ReadOnlySpan<long> candidates)
    {
        using var buffer = new Scratch<int>(candidates.Length);
        var rows = buffer.Span;
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = ScoreKeys.Row(candidates[i]);
        }

        var ranks = new List<int>(truth.Length);
        foreach (var neighbor in truth)
        {
            if (rows.IndexOf(neighbor.Row) is >= 0 and int place)
            {
                ranks.Add(CountBelow(candidates, candidates[place]));
            }
        }

        ranks.Sort();
        return [.. ranks];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(ReadOnlySpan<long> keys, long limit)
    {
        var below = Vector<long>.Zero;
        for (; keys.Length >= Vector<long>.Count; keys = keys[Vector<long>.Count..])
        {
            below -= Vector.LessThan(new Vector<long>(keys), new Vector<long>(limit));
        }

        int count = (int)Vector.Sum(below);
        foreach (long key in keys)
        {
            count += key < limit ? 1 : 0;
        }

        return count;
    }

    private static int? MinCandidates(int[][] ranks, Neighbor[][] truth, int top, double recall)
    {
        bool Reaches(int candidates)
        {
            double sum = 0, squares = 0;
            for (int query = 0; query < ranks.Length; query++)
            {
                int wanted = Math.Min(top, truth[query].Length), found = ranks[query].AsSpan().IndexOfAnyExceptInRange(0, candidates - 1);
                double share = wanted == 0 ? 1 : Math.Min(1, (double)(found < 0 ? ranks[query].Length : found) / wanted);
                (sum, squares) = (sum + share, squares + (share * share));
            }

            var measured = MeasuredRecall.Of(sum, squares, ranks.Length, top);
            return measured.Cautious >= recall;
        }

        // A stored row that is searched for takes a place among its own candidates, hence one more than the top.
        int low = top + 1, high = Math.Max(low, 1 + ranks.Max(list => list.Length == 0 ? 0 : list[^1]));
        if (!Reaches(high))
        {
            return null;
        }

        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = Reaches(middle) ? (low, middle) : (middle + 1, high);
        }

        return high;
    }
}
