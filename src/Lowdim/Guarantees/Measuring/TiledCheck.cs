using System.Numerics;

namespace Lowdim;

/// <summary>
/// Checks every pair that holds an anchor, in bounded memory: a block of anchors is held while the rows that it has yet to meet
/// stream past, then the next. If all rows are anchors, that is every pair.
/// </summary>
internal sealed class TiledCheck<T>(PairedRows<T> rows, Anchors anchors, DistortionOptions options)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private TileSweep<T>? _sweep;
    private double _pairsDone;

    public DistortionOptions Options => options;

    public Anchors Anchors => anchors;

    public PairTally Total { get; } = new(options.Eps);

    public NeighborLists Neighbors { get; } = new(anchors.Count, rows.Count);

    public TileSweep<T> Sweep => _sweep!;

    /// <summary>The gap between example pairs. It shares no factor with the size of a sample, so that all anchors take turns.</summary>
    public long ExampleStep { get; } = StepFor(anchors);

    private bool Abandoned => _sweep?.Stopped == true;

    /// <summary>Runs the check. A <paramref name="sample"/> joins the figures, and gives the bound in place of the anchors.</summary>
    public Distortion Run(RunOptions run, PairTally? sample = null)
    {
        for (long start = 0; start < Math.Min(anchors.Count, rows.Count - 1) && !Abandoned;)
        {
            start += HoldBlockAt(start, run);
        }

        double? bound = anchors.AreAll ? null
            : sample is null ? ShareBound.OfAnchoredPairs(Total, anchors, options)
            : ShareBound.OfIndependentPairs(sample, options);
        if (sample is not null)
        {
            Total.Merge(sample);
        }

        return new(Total, options, rows.Count, exhaustive: anchors.AreAll && !Abandoned)
        {
            ShareOutsideBound = bound,
            NeighborsKept = Neighbors.ShareKept(),
            NeighborRows = anchors.Count,
        };
    }

    private static long StepFor(Anchors anchors)
    {
        long step = (long)(anchors.Pairs / PairTally.ExampleCount) + 1;
        while (!anchors.AreAll && BigInteger.GreatestCommonDivisor(step, anchors.Count) > 1)
        {
            step++;
        }

        return step;
    }

    /// <summary>Checks the pairs whose first anchor is in one block, and returns the size of that block.</summary>
    private int HoldBlockAt(long start, RunOptions run)
    {
        ReadyBlock<T>? held = null;
        foreach (var block in HeldThenOthers(start, run))
        {
            _sweep ??= new(block, options.Metric);
            var others = _sweep.Prepare(block, run);
            double pairs = held is null ? block.Rows * (block.Rows - 1.0) / 2 : (double)block.Rows * held.Block.Rows;
            held ??= others;
            var part = run.Part(_pairsDone / anchors.Pairs, pairs / anchors.Pairs);
            _sweep.Run(held, others, (tile, width) => new PairCounter<T>(this, held, others, tile, width), part);
            _pairsDone += pairs;
            Total.LimitBlame(anchors.Contains);
            if (Abandoned)
            {
                break;
            }
        }

        return held!.Block.Rows;
    }

    private IEnumerable<PairedBlock<T>> HeldThenOthers(long start, RunOptions run)
    {
        var (heldBytes, otherBytes) = (options.HeldBytes, options.HeldBytes / 6);
        if (anchors.AreAll)
        {
            return rows.Read(start, heldBytes, otherBytes, run);
        }

        // These anchors lie all over the source, so gathering them takes a reading of its own.
        var held = rows.Read(0, heldBytes, otherBytes, run, row => anchors.IndexOf(row) >= start).First();
        bool IsLeft(long row) => anchors.IndexOf(row) is var index && (index < 0 || index >= start + held.Rows);
        return rows.Read(0, otherBytes, otherBytes, run, IsLeft).Prepend(held);
    }
}
