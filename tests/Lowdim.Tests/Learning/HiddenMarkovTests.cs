using MathNet.Numerics.Distributions;

namespace Lowdim.Tests;

public class HiddenMarkovTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(6, 1)]
    [InlineData(6, 60)]
    public void ForwardViterbiAndExpectedMovesEqualTheEnumerationOfAllPaths(int length, double spread)
    {
        // At the wide spread the states differ by thousands in log density, and the likeliest state is often out of reach.
        double[] start = [0.7, 0.3, 0], moves = [0.5, 0.5, 0, 0, 0.2, 0.8, 0.3, 0.1, 0.6], weights = [0.4, 0.6, 1, 0, 0.9, 0.1];
        var (means, noise) = (Samples.Dense<double>(6, 2).ToRows(), Samples.Dense<double>(length, 2, seed: 2));
        double[][] covariances = [.. Enumerable.Range(1, 6).Select(i => new[] { 0.1 * i, 0.05, 0.05, 0.3 })];
        var frames = Samples.Of<double>(length, 2, (t, column) => spread * noise[t, column]);
        var chain = new Chain(start, moves, weights, new(CovarianceKind.Full, means, covariances, RunOptions.Default));

        static double LogSum(IEnumerable<double> terms) => terms.Max() + Math.Log(terms.Sum(term => Math.Exp(term - terms.Max())));
        var emissions = Samples.Of<double>(length, 3, (t, state) => LogSum(
            Enumerable.Range(2 * state, 2)
                .Select(i => Math.Log(weights[i]) + Examples.LogDensity(frames.Row(t).ToArray(), means[i], covariances[i]))));
        (int[] States, double Log)[] paths =
        [
            .. Enumerable.Range(0, (int)Math.Pow(3, length))
                .Select(code => Enumerable.Range(0, length).Select(t => code / (int)Math.Pow(3, t) % 3).ToArray())
                .Select(path => (path, path.Select(
                    (state, t) => emissions[t, state] + Math.Log(t == 0 ? start[state] : moves[(3 * path[t - 1]) + state])).Sum())),
        ];
        double total = LogSum([.. paths.Select(path => path.Log)]);
        Assert.Equal(total, chain.LogLikelihood(frames, RunOptions.Default), 1e-13 * Math.Abs(total));
        Assert.Equal(paths.MaxBy(path => path.Log).States, chain.Decode(frames, RunOptions.Default));

        var sums = new ChainSums(chain);
        chain.Expect(frames, sums, RunOptions.Default);
        var expected = Enumerable.Range(0, 9).Select(move => paths.Sum(
            path => Math.Exp(path.Log - total) * path.States.Zip(path.States.Skip(1))
                .Count(step => (3 * step.First) + step.Second == move)));
        Assert.Equal(expected, sums.Transitions, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void OneLongSequenceGivesBackItsTransitionsAndPath()
    {
        var (rows, states) = Walk(30_000, _ => 0.9);
        var model = HiddenMarkovModel.Fit<float>(rows.AsSource(), new(2) { Restarts = 1, Tolerance = 1e-6 });
        Samples.AssertClose(Samples.Of<double>(2, 2, (from, to) => from == to ? 0.9 : 0.1), model.GetTransitions(), 0.012);
        var path = model.Decode<float>(rows.AsSource()).Values;
        double agreement = Enumerable.Range(0, rows.Rows).Average(t => path[t, 0] - 1 == states[t] ? 1 : 0);

        // A frame by itself would give its state 92% of the time.
        Assert.InRange(Math.Max(agreement, 1 - agreement), 0.96, 1);
    }

    [Theory]
    [InlineData(CovarianceKind.Full, HmmTopology.Ergodic)]
    [InlineData(CovarianceKind.Tied, HmmTopology.LeftRight)]
    [InlineData(CovarianceKind.Diagonal, HmmTopology.LeftRight)]
    [InlineData(CovarianceKind.Spherical, HmmTopology.Ergodic)]
    public void TheLikelihoodNeverFallsOnSequencesOfAnyLength(CovarianceKind kind, HmmTopology topology)
    {
        var rows = Walk(900, _ => 0.8).Rows;
        var source = rows.Labelled(_ => "", id: t => (int)Math.Sqrt(t));
        var options = new HmmOptions(3) { Components = 2, Covariance = kind, Topology = topology };
        options = options with { Tolerance = 0, MaxIterations = 15, IgnoreLabels = true };
        var model = HiddenMarkovModel.Fit<float>(source, options, Examples.ThreeThreads);
        Examples.AssertNeverFalls(model.History!);
        Assert.Equal(30, model.TrainingSequences);
        Assert.Equal(model.Bytes(), HiddenMarkovModel.Fit<float>(source.InSmallBlocks(), options, Examples.OneThread).Bytes());
        Assert.Equal(topology == HmmTopology.LeftRight, model.Reloaded(rows).GetTransitions()[1, 0] == 0);
    }

    [Fact]
    public void ClassesThatDifferOnlyInTheOrderOfFramesAreToldApart()
    {
        var rows = Walk(4000, t => t / 50 % 2 == 0 ? 0.9 : 0.2).Rows;
        RowSource Half(int first) => rows.Slice(first, 2000).Labelled(t => t / 50 % 2 == 0 ? "calm" : "restless", id: t => t / 50);
        var model = HiddenMarkovModel.Fit<float>(Half(0), new(2));
        var score = PredictionScore.Measure(model, model.Predict<float>(Half(2000)));
        Assert.Equal((40, 1), (score.Count, score.Accuracy));
        Examples.Refused(
            "has the labels '0' and '1'", () => HiddenMarkovModel.Fit<float>(rows.Labelled(t => t / 70, id: t => t / 50), new(2)));
    }

    [Theory]
    [InlineData(HmmTopology.Ergodic)]
    [InlineData(HmmTopology.LeftRight)]
    public void FiveStatesOnTwoValuedDataStayFinite(HmmTopology topology)
    {
        var rows = Samples.Of<float>(200, 1, (t, _) => t / 3 % 2);
        var model = HiddenMarkovModel.Fit<float>(rows.AsSource(), new(5) { Components = 2, Topology = topology });
        Assert.All(model.GetTransitions().ToRows(), row => Assert.Equal(1, row.Sum(), 1e-12));
        Assert.Null(model.Predict(Samples.Dense<float>(9, 1)).Values.FindNonFinite());
        Assert.Contains(model.Warnings, warning => warning.Contains("variance floor", StringComparison.Ordinal));
    }

    private static (DenseMatrix<float> Rows, int[] States) Walk(int length, Func<int, double> staying)
    {
        var (random, states) = (new Random(1), new int[length]);
        for (int t = 1; t < length; t++)
        {
            states[t] = random.NextDouble() < staying(t) ? states[t - 1] : 1 - states[t - 1];
        }

        return (Samples.Of<float>(length, 2, (t, _) => Normal.Sample(random, 2 * states[t], 1)), states);
    }
}
