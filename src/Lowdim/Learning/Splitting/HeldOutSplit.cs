using System.Numerics;

namespace Lowdim;

/// <summary>Labelled rows in two parts: one to learn from, and about a fifth to judge by.</summary>
/// <param name="Training">The rows to learn from.</param>
/// <param name="HeldOut">The others.</param>
/// <param name="Copies">How many rows were kept on the side of one that they copy.</param>
internal sealed record HeldOutSplit<T>(RowBlock<T> Training, RowBlock<T> HeldOut, int Copies)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxRows = 25_000;
    private const int MaxValues = 1 << 25;

    /// <summary>Reads as many rows as a split may hold, from all over a source of <paramref name="rows"/> rows.</summary>
    public static RowBlock<T> Sample(RowSource source, long rows, ulong seed, RunOptions run)
    {
        long[] numbers = RowPicker.Spread(rows, source.IsSparse ? MaxRows : Math.Clamp(MaxValues / source.Columns, 100, MaxRows), seed);
        var sample = RowPicker.Pick<T>(source, numbers, run);
        RowGroups.RequireFinite(sample.Values, numbers);
        return sample;
    }

    /// <summary>Splits at least <see cref="SplitGroups.OneIn"/> rows.</summary>
    public static HeldOutSplit<T> Of(RowBlock<T> rows, SplitGroups groups, ulong seed)
    {
        int[] held = groups.HoldOut(seed);
        return new(rows.Gather([.. Enumerable.Range(0, rows.Rows).Except(held)]), rows.Gather(held), groups.Copies);
    }

    /// <summary>The same split after a change to the numbers of both parts.</summary>
    public HeldOutSplit<T> Select(Func<RowMatrix<T>, RowMatrix<T>> change) =>
        new(Training with { Values = change(Training.Values) }, HeldOut with { Values = change(HeldOut.Values) }, Copies);
}
