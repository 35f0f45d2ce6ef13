using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// Counts the pairs of one piece of a tiled check. A pair is measured again, directly, if its estimate may be
/// inaccurate, may be on the wrong side of eps, or is among the extremes. So the verdict never rests on an estimate.
/// </summary>
internal sealed class PairCounter<T>(TiledCheck<T> check, ReadyBlock<T> held, ReadyBlock<T> others, int tile, int width)
    : ITileVisitor
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PairTally _tally = new(check.Options.Eps);
    private readonly int[] _failures = new int[width + Vector<int>.Count];
    private readonly float[] _ratios = new float[width + Vector<float>.Count];
    private readonly int _firstAnchor = check.Anchors.IndexOf(held.Block.Numbers[tile]);

    // The place among the anchors of the row that is being visited, or a negative number.
    private int _otherAnchor;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Visit(int otherRow, ReadOnlySpan<float> original, ReadOnlySpan<float> reduced)
    {
        long number = others.Block.Numbers[otherRow];
        _otherAnchor = check.Anchors.IndexOf(number);
        EstimateRatios(otherRow, original, reduced);
        int outside = Sift(otherRow, original, reduced);
        _tally.Histogram.AddPositive(_ratios.AsSpan(0, original.Length));
        if (outside > 0)
        {
            _tally.Outside += outside;
            _tally.Blame(others.Block.NameOf(otherRow), outside);
        }

        // Pairs are numbered along the triangle, or the rectangle of a sample, and evenly spaced ones are kept as examples.
        long firstPair = (check.Anchors.AreAll ? number * (number - 1) / 2 : number * check.Anchors.Count) + _firstAnchor;
        long step = check.ExampleStep;
        for (long i = Integers.RoundUp(firstPair, step) - firstPair; i < original.Length; i += step)
        {
            _tally.AddExample(Measure((int)i, otherRow));
        }

        return !(_tally.WorstError > check.Options.AbandonAbove);
    }

    public void Finish()
    {
        for (int i = 0; i < width; i++)
        {
            if (_failures[i] > 0)
            {
                _tally.Blame(held.Block.NameOf(tile + i), _failures[i]);
            }
        }

        check.Total.Merge(_tally);
    }

    /// <summary>The first vector of some values; beyond their end it is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Load(ReadOnlySpan<float> values) => values.Length >= Vector<float>.Count ? new(values) : LoadTail(values);

    private static Vector<float> LoadTail(ReadOnlySpan<float> values)
    {
        Span<float> padded = stackalloc float[Vector<float>.Count];
        values.CopyTo(padded);
        return new(padded);
    }

    /// <summary>Fills in the ratios, with NaN where one may be inaccurate or on the wrong side of eps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EstimateRatios(int otherRow, ReadOnlySpan<float> original, ReadOnlySpan<float> reduced)
    {
        ReadOnlySpan<float> originalErrors = held.Original.Errors.AsSpan(tile), reducedErrors = held.Reduced.Errors.AsSpan(tile);
        Vector<float> originalError = new(others.Original.Errors[otherRow]), reducedError = new(others.Reduced.Errors[otherRow]);
        Vector<float> least = new((float)_tally.MinAllowed), most = new((float)_tally.MaxAllowed);
        float factor = check.Sweep.RatioFactor;
        for (int i = 0; i < original.Length; i += Vector<float>.Count)
        {
            Vector<float> before = Load(original[i..]), after = Load(reduced[i..]);
            var ratio = after / before * factor;
            var error = ((Load(originalErrors[i..]) + originalError) / before) + ((Load(reducedErrors[i..]) + reducedError) / after);
            var margin = ratio * ((error * 1.01f) + new Vector<float>(1e-6f));
            var sure = Vector.GreaterThan(before, Vector<float>.Zero)
                & Vector.GreaterThan(ratio, new Vector<float>(1e-30f))
                & Vector.LessThan(error, new Vector<float>(TileSweep<T>.MaxRelativeError))
                & Vector.GreaterThan(Vector.Abs(ratio - least), margin)
                & Vector.GreaterThan(Vector.Abs(ratio - most), margin);
            Vector.ConditionalSelect(sure, ratio, new Vector<float>(float.NaN)).CopyTo(_ratios, i);
        }
    }

    /// <summary>Counts the ordinary pairs that are outside eps, and attends to the few pairs that need more than counting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sift(int otherRow, ReadOnlySpan<float> original, ReadOnlySpan<float> reduced)
    {
        ReadOnlySpan<float> originalLimits = check.Neighbors.OriginalLimits, reducedLimits = check.Neighbors.ReducedLimits;
        Vector<float> otherOriginal = new(_otherAnchor < 0 ? 0 : originalLimits[_otherAnchor]);
        Vector<float> otherReduced = new(_otherAnchor < 0 ? 0 : reducedLimits[_otherAnchor]);
        Vector<float> least = new((float)_tally.MinAllowed), most = new((float)_tally.MaxAllowed);
        Vector<float> low = new((float)_tally.LowestOrdinary), high = new((float)_tally.HighestOrdinary);
        var outside = Vector<int>.Zero;
        for (int i = 0; i < original.Length; i += Vector<float>.Count)
        {
            var ratio = new Vector<float>(_ratios, i);
            var ordinary = Vector.GreaterThanOrEqual(ratio, low) & Vector.LessThanOrEqual(ratio, high);
            var fails = ordinary & (Vector.LessThan(ratio, least) | Vector.GreaterThan(ratio, most));
            outside -= fails;
            (new Vector<int>(_failures, i) - fails).CopyTo(_failures, i);

            var originalLimit = Vector.MaxNative(Load(originalLimits[(_firstAnchor + i)..]), otherOriginal);
            var reducedLimit = Vector.MaxNative(Load(reducedLimits[(_firstAnchor + i)..]), otherReduced);
            var near = Vector.LessThan(Load(original[i..]), originalLimit) | Vector.LessThanOrEqual(Load(reduced[i..]), reducedLimit);
            if ((near | ~ordinary) != Vector<int>.Zero)
            {
                Attend(otherRow, i, ordinary, original, reduced);
            }
        }

        return Vector.Sum(outside);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Attend(int otherRow, int first, Vector<int> ordinary, ReadOnlySpan<float> original, ReadOnlySpan<float> reduced)
    {
        for (int i = first; i < Math.Min(first + Vector<int>.Count, original.Length); i++)
        {
            var (before, after) = (original[i], reduced[i]);
            if (ordinary[i - first] == 0)
            {
                var pair = Measure(i, otherRow);
                _tally.Add(pair, float.IsNaN(_ratios[i]) ? null : _ratios[i]);
                _ratios[i] = float.NaN;
                (before, after) = check.Sweep.Scaled(pair);
            }

            check.Neighbors.Offer(_firstAnchor + i, before, after);
            if (_otherAnchor >= 0)
            {
                check.Neighbors.Offer(_otherAnchor, before, after);
            }
        }
    }

    private RowPair Measure(int i, int otherRow) => held.Block.Measure(tile + i, others.Block, otherRow, check.Sweep.Metric);
}
