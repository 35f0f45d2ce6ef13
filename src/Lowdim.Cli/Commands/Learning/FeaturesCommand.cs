using System.Numerics;

namespace Lowdim.Cli;

internal sealed class FeaturesCommand : Subcommand
{
    public const string Job = "Make random Fourier features, whose dot products estimate a Gaussian or Laplacian kernel.";

    private readonly InputsArgument _inputs = new();
    private readonly OutputFlags _output = new();
    private readonly FourierFlags _flags = new("1 over the median distance of sampled rows", pairedByDefault: true);
    private readonly SideFileFlag _model = SideFileFlag.Model();
    private readonly PreparationFlags _preparation = new() { Cluster = new() };

    public FeaturesCommand()
        : base(
            "features",
            Job,
            "lowdim features images.npy -k 4096 --structured -o features.npy --save-model features.lowdim",
            "lowdim features table.csv --label last --scale standard --kernel laplacian --gamma 0.1 -o features.csv")
    {
        Add(_inputs);
        _output.AddTo(this);
        _flags.AddTo(this);
        Add(_model);
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string path = _output.Claim(invocation)!;
        using var model = _model.Start(invocation);
        using var input = _preparation.Open(invocation, invocation.Get(_inputs));
        input.File.KeepForRereading();
        var (features, error, rows) = input.UseDouble ? Make<double>(invocation, input, model) : Make<float>(invocation, input, model);
        input.ReportReading();
        if (error is { RootMeanSquare: > 0 } && Math.Min(error.MeanKernel, 1 - error.MeanKernel) < 1e-4)
        {
            invocation.Warn(
                "flat-kernel",
                $"At this gamma the kernel is near {Math.Round(error.MeanKernel)} for all pairs. Without --gamma it follows the data.");
        }

        bool given = _flags.Gamma.Read(invocation) is not null;
        string text = Results.Table(
            ("wrote", $"{rows} x {features.Outputs} {input.TypeName} values to {Results.NameOf(path)}"),
            ("features", FourierFlags.Describe(features)),
            ("gamma", $"{Figures.Short(features.Gamma)} ({(given ? "given" : "1 over the median distance")})"),
            ("kernel error", error is null ? null
                : $"{error.RootMeanSquare:G3} typical (root mean square), {error.Worst:G3} at worst, "
                    + $"on {English.Count(error.Pairs, "sampled pair")}"));
        invocation.Summarize(text, () => FourierFlags.ToJson(features).With(
            ("gamma_from", given ? "given" : "median"),
            ("pairs", error?.Pairs ?? 0),
            ("kernel_error", error?.RootMeanSquare),
            ("worst_kernel_error", error?.Worst),
            ("mean_kernel", error?.MeanKernel),
            ("rows", rows),
            ("columns", features.Inputs),
            ("dtype", input.TypeName),
            ("output", path)));
        return ExitCode.Done;
    }

    private (FourierFeatures, KernelError?, long) Make<T>(Invocation invocation, PreparedInput input, AtomicFile? model)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (options, count, gamma) = (_flags.Read(invocation), _flags.ReadCount(invocation), _flags.Gamma.Read(invocation));

        // Making them once before any reading refuses bad settings at once.
        var features = FourierFeatures.Create(input.Source.Columns, count, gamma ?? 1, options);
        var sample = KernelSample.Draw<T>(input.Source, options.Seed, invocation.Step("Sampling"));
        features = gamma is null ? FourierFeatures.Create(features.Inputs, count, sample.MedianGamma(options.Kernel), options) : features;
        if (model is not null)
        {
            new Model(features, input.Preparation).Save(model.Stream);
        }

        var error = sample.Measure(features, invocation.Step("Checking"));
        var (result, run) = (features.Apply(input.Source), invocation.Step("Transforming"));
        return (features, error, _output.Write(invocation, input.OptionsFor(result), result.Read<T>(int.MaxValue, run), run, model));
    }
}
