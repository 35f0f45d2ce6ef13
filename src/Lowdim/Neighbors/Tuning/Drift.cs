using System.Numerics;

namespace Lowdim;

/// <summary>
/// Tells whether the cells still suit the newest rows. The recall of all rows would hide that those have too few cells, or codes that
/// are too coarse.
/// </summary>
internal static class Drift
{
    private const int Queries = 64;

    // About three standard errors of so many queries.
    private const double Tolerance = 0.04;

    /// <summary>Compares searches for some of the rows with searches of all cells, which cost far less than exact ones.</summary>
    public static bool Shows<T>(CodeSearcher<T> searcher, SlotRows<T> newest, IndexOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var everywhere = searcher with { Rule = searcher.Rule with { Reach = ProbeRule.AllCells } };
        long[] places = RowPicker.Spread(newest.Count, Queries, options.Seed);
        double[] recalls = new double[places.Length];
        Work.For(places.Length, run.Silent, query =>
        {
            int slot = newest.Slots[places[query]], first = searcher.File.Shared.FirstOf(slot);
            Answer Ask(CodeSearcher<T> one) =>
                one.Find(newest.Row(slot), options.Top, null, other => other == slot || other == first, out _);
            var (usual, best) = (Ask(searcher), Ask(everywhere));
            recalls[query] = MeasuredRecall.Of([usual.Neighbors], [best.Neighbors], options.Top).Value * (best.ExpectedRecall ?? 1);
        });
        return recalls.DefaultIfEmpty(1).Average() < Math.Min(options.Recall, searcher.Recall.Value) - Tolerance;
    }
}
