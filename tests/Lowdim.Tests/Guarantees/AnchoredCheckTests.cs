namespace Lowdim.Tests;

/// <summary>The check of data that has too many pairs for its budget.</summary>
public sealed class AnchoredCheckTests
{
    private static readonly DenseMatrix<float> Rows = Samples.Dense<float>(600, 90, density: 0.4);
    private static readonly DenseMatrix<float> Reduced = Projection.Create(ProjectionKind.Gaussian, 90, 40).Apply(Rows);

    [Theory]
    [InlineData(false, 96 << 20)]
    [InlineData(false, 20_000)]
    [InlineData(true, 20_000)]
    public void ThePairsOfTheAnchorsMatchADoubleLoopInAnyMemory(bool sparse, int heldBytes)
    {
        var anchors = Anchors.Draw(600, 100, seed: 3);
        var found = Check(sparse ? Rows.ToSparse() : Rows, Reduced, anchors, new() { Eps = 0.4, HeldBytes = heldBytes });
        var pairs = Samples.PlainRatios(Rows, Reduced)
            .Where(pair => anchors.Contains(pair.First) || anchors.Contains(pair.Second)).ToArray();
        int outside = pairs.Count(pair => Math.Abs(pair.Ratio - 1) > 0.4);
        Assert.Equal((false, pairs.Length, outside), (found.Exhaustive, found.Pairs, found.PairsOutside));
        Assert.Equal(pairs.Min(pair => pair.Ratio), found.MinRatio, 1e-12);
        Assert.Equal(pairs.Max(pair => pair.Ratio), found.MaxRatio, 1e-12);
        Assert.InRange(found.Examples.Count, 1300, 1500);

        static IEnumerable<int> Nearest(double[][] rows, int query) =>
            Enumerable.Range(0, 600).OrderBy(row => Samples.SquaredDistance(rows[row], rows[query])).Skip(1).Take(10);
        var (before, after) = (Rows.ToRows(), Reduced.ToRows());
        double kept = Enumerable.Range(0, 600).Where(row => anchors.Contains(row))
            .Average(row => Nearest(before, row).Intersect(Nearest(after, row)).Count() / 10.0);
        Assert.Equal(kept, found.NeighborsKept!.Value, 1e-3);
    }

    [Fact]
    public void TheBudgetIsSpentWhateverTheWidth()
    {
        var work = new PairWork(150_000 * 149_999.0 / 2, StepsPerPair: 1024 + 256 + 100, ValuesPerRow: 1024 + 256);
        var anchors = Anchors.Draw(150_000, work.AnchorsFor(150_000, PairWork.QuickSteps), seed: 0);
        Assert.InRange(anchors.Pairs * work.StepsPerPair / PairWork.QuickSteps, 0.999, 1);
    }

    [Fact]
    public void FewAnchorsLeaveTheBoundToIndependentPairsAndStillMeetEveryRow()
    {
        var spoiled = Rows.Copy<float>();
        spoiled.Row(417).Fill(5);
        var found = Distortion.Measure(Rows, spoiled, new() { Eps = 0.1, Steps = 1 });
        Assert.Equal((false, false, 417, 256), (found.Exhaustive, found.Holds, found.WorstRow!.Value.Index, found.NeighborRows));
        Assert.InRange(found.ShareOutsideBound!.Value * 600 / 2, 1, 1.15);
    }

    // Failures that crowd on a few rows are the worst case: a bound that took the pairs for independent would miss most of these.
    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(12, 0, 0)]
    [InlineData(0, 8, 0)]
    [InlineData(0, 40, 0)]
    [InlineData(0, 20, 150)]
    [InlineData(0, 200, 0)]
    public void TheBoundCoversTheTruthWhenPairsFailTogether(int spoiled, int crowded, int copies)
    {
        var original = Samples.Of<float>(300, 90, (i, j) => i < crowded ? 9 + (Rows[i, j] / 100) : i >= 300 - copies ? 0 : Rows[i, j]);
        var reduced = Samples.Of<float>(300, 90, (i, j) => i < crowded ? 9 : i < spoiled ? 3 * original[i, j] : original[i, j]);
        double[] ratios = [.. Samples.PlainRatios(original, reduced).Select(pair => pair.Ratio).Where(double.IsFinite)];
        double truth = ratios.Average(ratio => Math.Abs(ratio - 1) > 0.3 ? 1.0 : 0);
        var (missed, missedRange, bounds) = (0, 0, 0.0);
        for (ulong seed = 0; seed < 40; seed++)
        {
            var anchors = Anchors.Draw(300, 60, seed);
            double bound = Check(original, reduced, anchors, new() { Eps = 0.3, Confidence = 0.9 }).ShareOutsideBound!.Value;
            var range = Check(original, reduced, anchors, new() { Confidence = 0.9 });
            double beyond = ratios.Average(ratio => ratio < range.MinRatio - 1e-9 || ratio > range.MaxRatio + 1e-9 ? 1.0 : 0);
            (missed, bounds) = (missed + (bound < truth ? 1 : 0), bounds + bound);
            missedRange += range.ShareOutsideBound < beyond ? 1 : 0;
        }

        Assert.InRange(Math.Max(missed, missedRange), 0, 4);
        Assert.InRange(bounds / 40, truth, (2 * truth) + 0.12);
    }

    [Fact]
    public void EveryRowIsAsLikelyToBeAnAnchor()
    {
        var draws = Enumerable.Range(0, 4000).Select(seed => Anchors.Draw(10, 4, (ulong)seed)).ToArray();
        Assert.All(Enumerable.Range(0, 10), row => Assert.Equal(0.4, draws.Average(anchors => anchors.Contains(row) ? 1.0 : 0), 0.03));
    }

    private static Distortion Check(RowMatrix<float> original, RowMatrix<float> reduced, Anchors anchors, DistortionOptions options) =>
        new TiledCheck<float>(new(original.AsSource(), reduced.AsSource(), RunOptions.Default), anchors, options).Run(RunOptions.Default);
}
