using System.Numerics;

namespace Lowdim;

/// <summary>Chooses between Fourier features and the linear kernel on held-out rows, and tells what would do better.</summary>
internal sealed class KernelChoice<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Features with a small gamma are nearly linear, and they keep a draw.
    private const double MinLinearGain = 0.01;

    // Up to here, four times as many features are quick to try. Beyond, half as many show where more would lead.
    private const int FewFeatures = 250;

    private readonly HeldOutSplit<T> _split;
    private readonly Targets _targets;
    private readonly RidgeOptions _options;
    private readonly RunOptions _run;
    private readonly RidgeTuning<T> _tuning;
    private readonly RidgeTrial _linear;

    public KernelChoice(HeldOutSplit<T> split, Targets targets, RidgeOptions options, RunOptions run)
    {
        (_split, _targets, _options, _run) = (split, targets, options, run.Silent);
        _tuning = new(split, targets, options.Lambda, run);
        _linear = _tuning.TryLinear();
        Features = options.FeaturesFor<T>(split.Training.AsSource(), run);
        if (options.Linear == true || (options.MayBeLinear && _tuning.NeedsMoreThan(options.Features, _linear)))
        {
            Best = _linear;
        }
        else
        {
            var fourier = options.Gamma is null
                ? _tuning.Search(Features.Gamma, gamma => Like(Features.Outputs, gamma))
                : _tuning.Try(Features);
            Features = (FourierFeatures)fourier.Features;
            Best = options.MayBeLinear && _linear.Error < fourier.Error * (1 - MinLinearGain) ? _linear : fourier;
        }

        Result = Judge(Best);
    }

    public RidgeTrial Best { get; }

    /// <summary>The best Fourier features, whether they won or not.</summary>
    public FourierFeatures Features { get; }

    public HeldOutResult Result { get; }

    /// <summary>Tries what the options ruled out, and warns of what does clearly better.</summary>
    public Diagnostic[] FindWarnings() =>
    [
        .. FindCost() is { } cost ? [new Diagnostic("projection-costs-accuracy", cost)] : Array.Empty<Diagnostic>(),
        .. _options.Gamma is null
            ? UnevenColumns.Check(_split, Result, scaled => new KernelChoice<T>(scaled, _targets, _options, _run).Result, _run)
            : [],
    ];

    private Phrase? FindCost()
    {
        int count = Features.Outputs;
        if (Best == _linear)
        {
            return null;
        }

        Phrase start = $"With {English.Count(count, "feature")}, held-out rows get {Result.Words}";
        if (!_options.MayBeLinear && _linear.Weights is not null && Judge(_linear) is var linear && Result.IsClearlyWorseThan(linear))
        {
            return $"{start}, and {linear.Percent} with a linear kernel on all columns. Give {Setting.LinearKernel}, or raise "
                + $"{Setting.Features}.";
        }

        int other = count <= FewFeatures ? 4 * count : count / 2;
        if (count == RidgeModel.MaxFeatures || _tuning.Try(Like(other, Features.Gamma)) is not { Weights: not null } trial)
        {
            return null;
        }

        var result = Judge(trial);
        return other > count && Result.IsClearlyWorseThan(result)
                ? Phrase.Of($"{start}, and {result.Percent} with {other}. Raise {Setting.Features}.")
            : other < count && result.IsClearlyWorseThan(Result)
                ? Phrase.Of($"{start}, up from {result.Percent} with half as many. More are likely to do better: raise {Setting.Features}.")
            : null;
    }

    private FourierFeatures Like(int count, double gamma) => FourierFeatures.Create(Features.Inputs, count, gamma, Features.Options);

    private HeldOutResult Judge(RidgeTrial trial) =>
        new(new RidgeModel(trial, Features, _targets.Classes).Predict(_split.HeldOut.Values, _run), _split.HeldOut.Labels!, _targets);
}
