using System.Numerics;

namespace Lowdim;

/// <summary>The rows of an index that is being built. Its method sees each different row once, as a point.</summary>
/// <param name="All">The rows.</param>
/// <param name="Copies">The rows by their hashes.</param>
/// <param name="FirstOf">For each row, the lowest one that equals it.</param>
/// <param name="Distinct">The row of each point.</param>
internal sealed record IndexedRows<T>(RowMatrix<T> All, Copies Copies, int[] FirstOf, int[] Distinct)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static IndexedRows<T> Of(RowMatrix<T> rows, RunOptions run)
    {
        var copies = Copies.Of(rows, run);
        int[] firstOf = copies.FirstOfEach(rows);
        return new(rows, copies, firstOf, [.. Enumerable.Range(0, rows.Rows).Where(row => firstOf[row] == row)]);
    }
}
