using System.Numerics;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>Chooses gamma and lambda by the squared error on a held-out fifth of a sample of the training rows.</summary>
internal sealed class RidgeTuning<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxRows = 25_000;
    private const int MaxValues = 1 << 25;
    private const int OneIn = 5;

    // Gamma moves in factors of 2 from the median's, and lambda in factors of sqrt(10) from the scale of the features.
    private const int GammaSteps = 16;
    private const int MinLambdaStep = -20;
    private const int GreatestLambdaStep = 8;

    // As gamma falls the features become a polynomial, and the error creeps down by amounts that mean nothing.
    private const double MinGammaGain = 1e-3;

    private readonly Targets _targets;
    private readonly double? _lambda;
    private readonly RunOptions _run;
    private int _lambdaStep = -2;
    private int _trials;

    /// <summary>Reads the sample. A lambda that is given stays as it is.</summary>
    public RidgeTuning(RowSource source, long rows, Targets targets, double? lambda, ulong seed, RunOptions run)
    {
        if (rows < OneIn)
        {
            throw new LowdimException(
                $"Holding out rows takes {OneIn} or more, not {rows}. Give both {Setting.Gamma} and {Setting.Lambda}.");
        }

        (_targets, _lambda, _run) = (targets, lambda, run);
        long[] numbers = RowPicker.Spread(rows, source.IsSparse ? MaxRows : Math.Clamp(MaxValues / source.Columns, 100, MaxRows), seed);
        var sample = RowPicker.Pick<T>(source, numbers, run);
        RowGroups.RequireFinite(sample.Values, numbers);

        // One from each run of rows, so that a file sorted by its labels gives both parts the same mix.
        var random = new RandomSequence(new(seed, Purpose.HeldOutRows), row: 0);
        int[] held = [.. Enumerable.Range(0, numbers.Length / OneIn).Select(group => (group * OneIn) + (int)random.NextBelow(OneIn))];
        (Training, HeldOut) =
            (sample.Gather([.. Enumerable.Range(0, numbers.Length).Except(held)]).AsSource(), sample.Gather(held).AsSource());
    }

    public RowSource Training { get; }

    public RowSource HeldOut { get; }

    /// <summary>The best features near a first gamma.</summary>
    public Trial Search(double firstGamma, Func<double, Transform> featuresFor) =>
        Descend(0, -GammaSteps, GammaSteps, MinGammaGain, step => Try(featuresFor(Math.ScaleB(firstGamma, step)))).Trial;

    /// <summary>The best lambda for some features.</summary>
    public Trial Try(Transform features)
    {
        var training = NormalEquations.Of<T>(features.Apply(Training), _targets, _run.Silent);
        var heldOut = NormalEquations.Of<T>(features.Apply(HeldOut), _targets, _run.Silent);
        Trial With(double lambda) => training.Solve(lambda, _run) is { } weights
            ? new(features, lambda, weights, heldOut.SquaredError(weights, _run))
            : new(features, lambda, null, double.PositiveInfinity);
        (_lambdaStep, var best) = _lambda is { } given
            ? (_lambdaStep, With(given))
            : Descend(
                _lambdaStep, MinLambdaStep, GreatestLambdaStep, minGain: 0, step => With(training.Scale * Math.Pow(10, step / 2.0)));
        _run.Progress?.Report(++_trials / (_trials + 3.0));
        return best;
    }

    /// <summary>Walks over whole numbers while the error falls by some share: in strides of 2, then of 1.</summary>
    private static (int Step, Trial Trial) Descend(int start, int least, int most, double minGain, Func<int, Trial> attempt)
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

    /// <summary>Settings, the weights that they give without the held-out rows, and the squared error on those.</summary>
    public sealed record Trial(Transform Features, double Lambda, LinearWeights? Weights, double Error);
}
