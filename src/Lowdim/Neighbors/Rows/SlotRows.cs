using System.Numerics;

namespace Lowdim;

/// <summary>Some rows of an index by their rising slots: from memory, a file or codes. Any thread may read them.</summary>
internal sealed record SlotRows<T>(int Columns, bool IsSparse, int[] Slots, Func<ReadOnlyMemory<int>, RowMatrix<T>> Gather)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int RowsAtOnce = 240;

    public int Count => Slots.Length;

    public RowMatrix<T> Slice(int first, int count) => Gather(Slots.AsMemory(first, count));

    public RowView<T> Row(int slot) => new(Gather(new[] { slot }), 0);

    /// <summary>The rows in order, each block with the place of its first.</summary>
    public IEnumerable<(int First, RowMatrix<T> Rows)> Blocks(int blockRows = 4096)
    {
        blockRows = IsSparse ? blockRows : Math.Min(blockRows, RowSource.BlockRowsFor(Columns));
        for (int first = 0; first < Count; first += Math.Min(blockRows, Count - first))
        {
            yield return (first, Slice(first, Math.Min(blockRows, Count - first)));
        }
    }

    /// <summary>The same on all threads.</summary>
    public void ForBlocks(RunOptions run, Action<int, RowMatrix<T>> use)
    {
        int blockRows = IsSparse ? RowsAtOnce : Math.Min(RowsAtOnce, RowSource.BlockRowsFor(Columns));
        Work.For(Integers.DivideUp(Count, blockRows), run, block =>
            use(block * blockRows, Slice(block * blockRows, Math.Min(blockRows, Count - (block * blockRows)))));
    }

    /// <summary>Exact search. The request and the answers go by slots.</summary>
    public Neighbor[][] FindExactly(RowMatrix<T> queries, ExactRequest request, RunOptions run)
    {
        Predicate<int> ByPlace(Predicate<int> skips) => place => skips(Slots[place]);
        var byPlace = request with { SkippedBy = request.SkippedBy is { } skippedBy ? query => ByPlace(skippedBy(query)) : null };
        return Array.ConvertAll(
            ExactSearch.Find(Count, Slice, queries, byPlace, run),
            list => Array.ConvertAll(list, found => found with { Row = Slots[found.Row] }));
    }
}
