using System.Numerics;

namespace Lowdim;

/// <summary>An original source and a reduced one, read in step as often as needed.</summary>
internal sealed class PairedRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public PairedRows(RowSource original, RowSource reduced, RunOptions run)
    {
        Original = original.Repeatable<T>(run.Silent);
        Count = Original.CountRows(run.Silent);
        if (reduced is TransformedSource transformed && transformed.Source == original)
        {
            Reduced = transformed.Transform.Apply(Original);
            return;
        }

        Reduced = reduced == original ? Original : reduced.Repeatable<T>(run.Silent);
        if (Reduced.CountRows(run.Silent) is var other && other != Count)
        {
            throw new LowdimException($"The original has {Count} rows and the reduced data has {other}. They must be the same rows.");
        }
    }

    public RowSource Original { get; }

    public RowSource Reduced { get; }

    public long Count { get; }

    /// <summary>
    /// All rows from <paramref name="firstRow"/> on, or the <paramref name="wanted"/> ones. The first block takes about
    /// <paramref name="firstBytes"/> and stays valid to the end; each of the others takes about <paramref name="laterBytes"/> and is
    /// valid until the next.
    /// </summary>
    public IEnumerable<PairedBlock<T>> Read(long firstRow, long firstBytes, long laterBytes, RunOptions run, Predicate<long>? wanted = null)
    {
        var collector = new PairedCollector<T>(this, firstBytes, Count - firstRow);
        PairedCollector<T>? later = null;
        long number = 0;
        foreach (var (original, reduced) in ReadInStep(run.Silent))
        {
            int rows = original.Values.Rows;
            Finite.Require(original.Values, number);
            Finite.Require(reduced.Values, number);
            for (int row = (int)Math.Clamp(firstRow - number, 0, rows); row < rows; row++)
            {
                if (wanted?.Invoke(number + row) == false)
                {
                    continue;
                }

                if (collector.IsFull)
                {
                    yield return collector.ToBlock();
                    collector = later ??= new(this, laterBytes, Count - number - row);
                    collector.Clear();
                }

                collector.Add(original, reduced.Values, row, number + row);
            }

            number += rows;
        }

        if (number != Count)
        {
            throw Changed();
        }

        yield return collector.ToBlock();
    }

    private static LowdimException Changed() => new("The number of rows changed between two readings. Is the file being written?");

    private IEnumerable<(RowBlock<T> Original, RowBlock<T> Reduced)> ReadInStep(RunOptions run) =>
        Reduced is TransformedSource transformed && transformed.Source == Original
            ? transformed.ReadBeside<T>(int.MaxValue, run)
            : Zip(run);

    private IEnumerable<(RowBlock<T> Original, RowBlock<T> Reduced)> Zip(RunOptions run)
    {
        using var blocks = Reduced.Read<T>(Reduced.BlockRows, run).GetEnumerator();
        var matching = new RowCollector<T>(Reduced.Columns, Reduced.IsSparse);
        int used = 0, available = 0;
        foreach (var original in Original.Read<T>(Math.Min(Original.BlockRows, Reduced.BlockRows), run))
        {
            matching.Clear();
            while (matching.Rows < original.Values.Rows)
            {
                if (used == available)
                {
                    (used, available) = (0, blocks.MoveNext() ? blocks.Current.Values.Rows : throw Changed());
                }

                int count = Math.Min(available - used, original.Values.Rows - matching.Rows);
                matching.Add(blocks.Current, used, count);
                used += count;
            }

            yield return (original, matching.ToBlock());
        }
    }
}
