using System.Numerics;

namespace Lowdim;

/// <summary>Settings, the weights that they give without the held-out rows, and the squared error on those.</summary>
internal sealed record RidgeTrial(Transform Features, double Lambda, LinearWeights? Weights, double Error);

/// <summary>Chooses gamma and lambda by the squared error on held-out rows. A lambda that is given stays as it is.</summary>
internal sealed class RidgeTuning<T>(HeldOutSplit<T> split, Targets targets, double? lambda, RunOptions run)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Gamma moves in factors of 2 from the median's, and lambda in factors of sqrt(10) from the scale of the features.
    private const int GammaSteps = 16;
    private const int FirstLambdaStep = -2;
    private const int MinLambdaStep = -20;
    private const int GreatestLambdaStep = 8;

    // As gamma falls the features become a polynomial, and the error creeps down by amounts that mean nothing.
    private const double MinGammaGain = 1e-3;

    // Folding columns together raises the squared error by this factor if they all matter, as the words of documents do.
    private const double FoldingLoss = 1.1;

    private int _lambdaStep = FirstLambdaStep;
    private int _trials;

    /// <summary>The best features near the gamma of the median distance.</summary>
    public RidgeTrial Search(double firstGamma, Func<double, Transform> featuresFor) =>
        Descend(0, -GammaSteps, GammaSteps, MinGammaGain, step => Try(featuresFor(Math.ScaleB(firstGamma, step)))).Trial;

    /// <summary>The best lambda for some features.</summary>
    public RidgeTrial Try(Transform features)
    {
        var training = NormalEquations.Of<T>(features.Apply(split.Training.AsSource()), targets, run.Silent);
        var heldOut = NormalEquations.Of<T>(features.Apply(split.HeldOut.AsSource()), targets, run.Silent);
        RidgeTrial With(double penalty) => training.Solve(penalty, run) is { } weights
            ? new(features, penalty, weights, heldOut.SquaredError(weights, run))
            : new(features, penalty, null, double.PositiveInfinity);
        (_lambdaStep, var best) = lambda is { } given
            ? (_lambdaStep, With(given))
            : Descend(_lambdaStep, MinLambdaStep, GreatestLambdaStep, minGain: 0, step => With(LambdaAt(step, training.Scale)));
        run.Progress?.Report(++_trials / (_trials + 3.0));
        return best;
    }

    /// <summary>The best lambda for the columns themselves.</summary>
    public RidgeTrial TryLinear()
    {
        int columns = split.Training.Columns;
        if (columns <= WideRidge<T>.MaxNarrowColumns)
        {
            return new RidgeTuning<T>(split, targets, lambda, run.Silent).Try(new IdentityTransform(columns));
        }

        using var wide = Widely(foldTo: int.MaxValue);
        var (best, error) = wide.Choose(Lambdas);
        var weights = wide.Solve(best, KrylovRidge<T>.TuningTolerance).Weights;
        return new(new IdentityTransform(columns, keepsSparse: weights.Columns is not null), best, weights, error);
    }

    /// <summary>
    /// Whether the linear kernel owes much to more directions than <paramref name="features"/> can see. Features cannot make up for
    /// that, and on sparse rows it is found out in far less time than they take to try.
    /// </summary>
    public bool NeedsMoreThan(int features, RidgeTrial linear)
    {
        if (!(linear.Weights?.Columns?.Length > 2 * features))
        {
            return false;
        }

        using var folded = Widely(foldTo: features);
        return folded.Choose(Lambdas).Error > FoldingLoss * linear.Error;
    }

    private static double LambdaAt(int step, double scale) => scale * Math.Pow(10, step / 2.0);

    /// <summary>Walks over whole numbers while the error falls by some share: in strides of 2, then of 1.</summary>
    private static (int Step, RidgeTrial Trial) Descend(int start, int least, int most, double minGain, Func<int, RidgeTrial> attempt)
    {
        var best = (Step: start, Trial: attempt(start));
        var tried = new HashSet<int> { start };
        foreach (int stride in (int[])[-2, 2, -1, 1])
        {
            while (best.Step + stride is int step && step >= least && step <= most && tried.Add(step)
                && attempt(step) is var trial && trial.Error < best.Trial.Error * (1 - minGain))
            {
                best = (step, trial);
            }
        }

        return best;
    }

    private WideRidge<T> Widely(int foldTo) => new(split.Training.AsSource(), split.HeldOut.AsSource(), targets, run.Silent, foldTo);

    private double[] Lambdas(double scale) => lambda is { } given ? [given]
        : [.. Enumerable.Range(0, GreatestLambdaStep - MinLambdaStep + 1).Select(down => LambdaAt(GreatestLambdaStep - down, scale))];
}
