using System.Numerics;

namespace Lowdim;

/// <summary>The rows of an index that is being built or measured. Its method sees each different row once, as a point.</summary>
/// <param name="All">The rows.</param>
/// <param name="Copies">The rows by their hashes.</param>
/// <param name="FirstOf">For each slot, the lowest one with an equal row.</param>
/// <param name="Distinct">The slot of each point.</param>
internal sealed record IndexedRows<T>(SlotRows<T> All, Copies Copies, int[] FirstOf, int[] Distinct)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static IndexedRows<T> Of(SlotRows<T> rows, RunOptions run)
    {
        var (copies, firstOf) = Copies.Of(rows, run);
        int[] distinct = Array.FindAll(rows.Slots, slot => firstOf[slot] == slot);
        return new(rows, copies, firstOf, distinct.Length == rows.Count ? rows.Slots : distinct);
    }

    public static IndexedRows<T> Of(RowMatrix<T> rows, RunOptions run) =>
        Of(new StoredRows<T>(rows).Of([.. Enumerable.Range(0, rows.Rows)]), run);

    /// <summary>Up to so many different rows from all over.</summary>
    public RowMatrix<T> Sample(int most, ulong seed) =>
        All.Gather(Array.ConvertAll(RowPicker.Spread(Distinct.Length, most, seed), point => Distinct[point]));
}
