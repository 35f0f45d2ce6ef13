using System.Numerics;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Finds the width that gives the smallest file for an eps. Fewer bits leave more rows to refine, and how many depends on how close
/// a row's nearest neighbours are. So each width is tried on a sample together with its nearest neighbours among all rows.
/// </summary>
internal static class WidthTrial
{
    private const int MaxRows = 6000;
    private const int MaxValues = 1 << 23;
    private const int Neighbors = 11;

    // Rows outside the trial break eps with those in it too. On images they added an eighth to the bytes of refinement.
    private const double UnseenPairsFactor = 1.125;

    public static Quantizer Choose<T>(DistinctRows<T> rows, QuantizerFit<T> fit, double eps, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (sample, members) = Draw(rows.Store, seed, run);
        using var trial = new RowStore<T>(rows.Store.Columns, members.Length) { Count = members.Length };
        trial.Write(0, rows.Store.Gather(members, run).Values.Span);
        double BytesBeforeRefining(Quantizer quantizer) => quantizer.CodeBytes + ((double)quantizer.FittedBytes / rows.NumberOfRow.Length);

        var (best, minBytes) = (fit.Plain(1), double.PositiveInfinity);
        for (int bits = 1; bits <= Quantizer.MaxBits; bits++)
        {
            foreach (var quantizer in new[] { fit.Plain(bits), fit.Fitted(bits) }.OfType<Quantizer>())
            {
                if (BytesBeforeRefining(quantizer) >= minBytes)
                {
                    continue;
                }

                using var refined = new RefinedRows<T>(trial, quantizer, eps, run.Silent);
                AllPairsRefiner.Refine(refined, extremes: null, run.Silent);
                double more = (members.Length < rows.Store.Count ? UnseenPairsFactor : 1) * sample.Sum(row =>
                    rows.CopiesOf(row) * quantizer.Refinement.BytesAt<T>(refined.Depths[Array.BinarySearch(members, row)]));
                double bytes = BytesBeforeRefining(quantizer) + (more / sample.Sum(row => (long)rows.CopiesOf(row)));
                (best, minBytes) = bytes < minBytes ? (quantizer, bytes) : (best, minBytes);
            }

            run.Progress?.Report((double)bits / Quantizer.MaxBits);
        }

        return best;
    }

    /// <summary>The sample, and the rising numbers of all rows in the trial. Few rows are tried whole.</summary>
    private static (int[] Sample, int[] Members) Draw<T>(RowStore<T> rows, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int capacity = Math.Clamp(MaxValues / rows.Columns, Neighbors + 1, MaxRows);
        if (rows.Count <= capacity)
        {
            int[] all = [.. Enumerable.Range(0, rows.Count)];
            return (all, all);
        }

        int[] sample = new RandomSequence(new(seed, Purpose.CodeTrials), row: 1).NextDistinct(capacity / (Neighbors + 1), rows.Count);
        var nearest = rows.FindNearest(rows.Gather(sample, run), Neighbors + 1, SearchMetric.L2, run.Silent);
        return (sample, [.. sample.Union(nearest.SelectMany(list => list).Select(neighbor => neighbor.Row)).Order()]);
    }
}
