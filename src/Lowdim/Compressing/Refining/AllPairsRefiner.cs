using System.Numerics;

namespace Lowdim;

/// <summary>
/// Refines rows until every pair keeps eps. After one check of all pairs, only the rows that changed are checked again. It ends,
/// since each round deepens a row and rows that are stored exactly cannot break eps.
/// </summary>
internal static class AllPairsRefiner
{
    private const double FirstRoundShare = 0.85;

    /// <summary>Returns the least and the greatest ratio of any pair.</summary>
    public static (double Min, double Max) Certify<T>(RefinedRows<T> rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        while (true)
        {
            // A second time round, no row changes, so the range is sure to be known.
            var extremes = new RatioExtremes();
            Refine(rows, extremes, run);
            if (extremes.Range is { } range)
            {
                return range;
            }

            run = run.Silent;
        }
    }

    public static void Refine<T>(RefinedRows<T> rows, RatioExtremes? extremes, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sweep = new PairSweep<T>(rows) { Extremes = extremes };
        int[] all = [.. Enumerable.Range(0, rows.Count)];
        sweep.Among(all, run.Part(0, FirstRoundShare));
        for (double left = 1 - FirstRoundShare; rows.RefineBlamed(run) is [_, ..] changed; left /= 4)
        {
            extremes?.Void(changed);
            sweep.Among(changed, run.Silent);
            sweep.Between(changed, Array.FindAll(all, row => Array.BinarySearch(changed, row) < 0), run.Part(1 - left, left * 3 / 4));
        }

        run.Progress?.Report(1);
    }
}
