using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Checks independent random pairs, each measured directly. Their first rows are spread evenly, so a sample with as many
/// pairs as rows leaves no row out.
/// </summary>
internal sealed class SampledCheck<T>(PairedRows<T> rows, DistortionOptions options)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int UsualPairs = 1_000_000;
    private const int MinUsualPairs = 1000;
    private const int MaxPairs = 10_000_000;
    private const int UsualReadings = 4;
    private const int PiecePairs = 1024;

    private readonly PairTally _total = new(options.Eps);
    private (long Earlier, long Later)[] _pairs = [];
    private int[] _byLater = [];
    private int[] _heldRow = [];

    public Distortion Run(PairWork work, long pairs, RunOptions run)
    {
        Tally(pairs <= MaxPairs ? (int)pairs
            : throw new LowdimException($"A sample takes up to {MaxPairs} pairs, not {pairs}. Take fewer, or all."), run.Part(0, 0.8));
        var (kept, anchors) = SampledNeighbors.Measure(rows, options, work, run.Part(0.8, 0.2));
        return new(_total, options, rows.Count, exhaustive: false)
        {
            ShareOutsideBound = ShareBound.OfIndependentPairs(_total, options),
            NeighborsKept = kept,
            NeighborRows = anchors,
        };
    }

    public PairTally Tally(int pairs, RunOptions run)
    {
        Draw(pairs);
        for (int done = 0; done < _pairs.Length;)
        {
            done = MeasureFrom(done, run);
            run.Progress?.Report((double)done / _pairs.Length);
        }

        return _total;
    }

    // Each reading of the source holds a budget's worth of earlier rows, so large data gets a smaller sample.
    public int UsualCount(PairWork work)
    {
        double heldRows = UsualReadings * options.HeldBytes / ((work.ValuesPerRow + 16) * Unsafe.SizeOf<T>());
        return rows.Count <= heldRows ? UsualPairs : (int)Math.Clamp(heldRows, MinUsualPairs, UsualPairs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(int count)
    {
        var random = new RandomSequence(new(options.Seed, Purpose.PairSample), row: 0);
        _pairs = new (long, long)[count];
        for (int i = 0; i < count; i++)
        {
            long first = (long)((Math.BigMul((long)i, rows.Count) + random.NextBelow(rows.Count)) / count);
            long second = (first + 1 + random.NextBelow(rows.Count - 1)) % rows.Count;
            _pairs[i] = (Math.Min(first, second), Math.Max(first, second));
        }

        Array.Sort(_pairs);
        _byLater = [.. Enumerable.Range(0, count)];
        Array.Sort(Array.ConvertAll(_pairs, pair => pair.Later), _byLater);
        _heldRow = new int[count];
    }

    /// <summary>Reads the source once, holding earlier rows while they fit. Returns the first pair that is left to do.</summary>
    private int MeasureFrom(int first, RunOptions run)
    {
        var held = new PairedCollector<T>(rows, options.HeldBytes, Math.Min(rows.Count, _pairs.Length - first));
        int end = first, next = 0;
        foreach (var block in rows.Read(_pairs[first].Earlier, options.HeldBytes / 6, options.HeldBytes / 6, run))
        {
            var (start, last) = (block.Numbers[0], block.Numbers[^1]);
            for (; end < _pairs.Length && _pairs[end].Earlier <= last; end++)
            {
                if (end == first || _pairs[end].Earlier != _pairs[end - 1].Earlier)
                {
                    if (held.IsFull)
                    {
                        break;
                    }

                    held.Add(block.Original, block.Reduced, (int)(_pairs[end].Earlier - start), _pairs[end].Earlier);
                }

                _heldRow[end] = held.Rows - 1;
            }

            var due = new List<int>();
            for (; next < _pairs.Length && _pairs[_byLater[next]].Later <= last; next++)
            {
                if (_byLater[next] >= first && _byLater[next] < end)
                {
                    due.Add(_byLater[next]);
                }
            }

            Measure(due, held.ToBlock(), block, run);
        }

        return end;
    }

    private void Measure(List<int> due, PairedBlock<T> held, PairedBlock<T> block, RunOptions run) =>
        Work.For(Integers.DivideUp(due.Count, PiecePairs), run.Silent, piece =>
        {
            var tally = new PairTally(options.Eps);
            foreach (int i in due.Skip(piece * PiecePairs).Take(PiecePairs))
            {
                var pair = held.Measure(_heldRow[i], block, (int)(_pairs[i].Later - block.Numbers[0]), options.Metric);
                tally.Add(pair);
                if (i % Integers.DivideUp(_pairs.Length, PairTally.ExampleCount) == 0)
                {
                    tally.AddExample(pair);
                }
            }

            _total.Merge(tally);
        });
}
