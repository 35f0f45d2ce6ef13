using System.Numerics;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// The projected rows of a source, which keep a few rows aside as they stream, so that the distortion can be sampled
/// afterwards without reading anything twice. Read it on one thread at a time.
/// </summary>
/// <example><code>
/// var reduced = new WatchedRows(rows, map);
/// foreach (var block in reduced.Read&lt;float&gt;(reduced.BlockRows)) { ... }
/// Console.WriteLine(reduced.Distortion!.WorstError);
/// </code></example>
/// <param name="rows">The original rows.</param>
/// <param name="projection">The map to apply.</param>
public sealed class WatchedRows(RowSource rows, Projection projection) : RowSource
{
    private const int MaxRowsKept = 256;
    private const int MaxValuesKept = 1 << 23;
    private const int MaxPairs = 2048;

    private readonly TransformedSource _projected = (TransformedSource)projection.Apply(rows);

    /// <summary>The distortion of up to 2,048 pairs among up to 256 random rows. It is null until all rows have been read.</summary>
    public Distortion? Distortion { get; private set; }

    /// <summary>Gives the original rows that <see cref="Distortion"/> names, by their numbers.</summary>
    internal Func<long[], RowMatrix<double>>? KeptRows { get; private set; }

    /// <inheritdoc/>
    public override int Columns => _projected.Columns;

    /// <inheritdoc/>
    public override long? Rows => rows.Rows;

    /// <inheritdoc/>
    public override bool IsSparse => false;

    /// <inheritdoc/>
    public override bool CanReadAgain => rows.CanReadAgain;

    /// <inheritdoc/>
    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blockRows, 1);
        int capacity = (int)Math.Clamp(MaxValuesKept / ((rows.IsSparse ? 0L : rows.Columns) + Columns), 2, MaxRowsKept);
        run ??= RunOptions.Default;
        return rows.Executor.IsLocal ? Watch<T>(blockRows, capacity, run) : ReadThenSample<T>(blockRows, capacity, run);
    }

    // Shards project the rows, so the originals do not pass by here, and the sample is fetched afterwards.
    private IEnumerable<RowBlock<T>> ReadThenSample<T>(int blockRows, int capacity, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long count = 0;
        foreach (var block in _projected.Read<T>(blockRows, run))
        {
            count += block.Values.Rows;
            yield return block;
        }

        long[] numbers = RowPicker.Spread(count, capacity, projection.Seed);
        var sample = RowPicker.Pick<T>(rows, numbers, run);
        var reduced = projection.Apply(sample.Values, run.Silent);
        var random = new RandomSequence(new(projection.Seed, Purpose.PairSample), row: 1);
        PairedBlock<T>[] kept = [.. numbers.Select((number, i) => new PairedBlock<T>(sample.Slice(i, 1), reduced.Slice(i, 1), [number]))];
        Distortion = Measure(kept, random.NextDistinct(kept.Length, kept.Length), count);
    }

    private IEnumerable<RowBlock<T>> Watch<T>(int blockRows, int capacity, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var kept = new PairedBlock<T>[capacity];
        var random = new RandomSequence(new(projection.Seed, Purpose.PairSample), row: 1);
        long number = 0;
        foreach (var (original, reduced) in _projected.ReadBeside<T>(blockRows, run))
        {
            // Reservoir sampling gives each row the same chance without knowing how many will come.
            for (int row = 0; row < original.Values.Rows; row++, number++)
            {
                long slot = number < capacity ? number : random.NextBelow(number + 1);
                if (slot < capacity)
                {
                    var before = Keep(original.Values, row, kept[slot]?.Original.Values);
                    kept[slot] = new(
                        new(before) { Ids = original.Ids is { } ids ? new[] { ids[row] } : null },
                        Keep(reduced.Values, row, kept[slot]?.Reduced),
                        new[] { number });
                }
            }

            yield return reduced;
        }

        Distortion = Measure(kept, random.NextDistinct((int)Math.Min(number, capacity), (int)Math.Min(number, capacity)), number);
    }

    private static RowMatrix<T> Keep<T>(RowMatrix<T> rows, int row, RowMatrix<T>? spare)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (rows is not DenseMatrix<T> dense)
        {
            return rows.Slice(row, 1).Copy<T>();
        }

        spare ??= DenseMatrix<T>.Uninitialized(1, rows.Columns);
        dense.Row(row).CopyTo(spare.Stored());
        return spare;
    }

    private RowMatrix<double> Gather<T>(IEnumerable<PairedBlock<T>> kept)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var all = new RowCollector<T>(rows.Columns, rows.IsSparse);
        foreach (var row in kept)
        {
            all.Add(new(row.Original.Values), 0, 1);
        }

        return all.ToBlock().Values.Copy<double>();
    }

    // Each row meets the next few in a random order, or all of them if that makes few enough pairs.
    private Distortion Measure<T>(PairedBlock<T>[] kept, int[] order, long rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var options = new DistortionOptions { Metric = projection.Kind.Metric() };
        var tally = new PairTally(eps: null);
        bool allKeptPairs = order.Length * (order.Length - 1) / 2 <= MaxPairs;
        for (int i = 0; i < order.Length; i++)
        {
            int end = allKeptPairs ? order.Length : i + 1 + (MaxPairs / order.Length);
            for (int j = i + 1; j < end; j++)
            {
                tally.Add(kept[order[i]].Measure(0, kept[order[j % order.Length]], 0, options.Metric));
            }
        }

        KeptRows = numbers => Gather(numbers.Select(number => kept.First(row => row.Numbers[0] == number)));
        return new(tally, options, rows, exhaustive: allKeptPairs && order.Length == rows);
    }
}
