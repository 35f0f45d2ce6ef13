using System.CommandLine;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>The flags that choose Fourier features.</summary>
internal sealed class FourierFlags(string gammaDefault, bool pairedByDefault)
{
    private static readonly string[] Kernels = SpectrumWording.Kernels;

    private readonly ChoiceFlag _kernel = new("--kernel", "exp(-gamma |x-y|^2) or exp(-gamma |x-y|_1). Default: gaussian.", Kernels);
    private readonly Option<bool> _structured = new("--structured") { Description = "Use Hadamard rotations: far faster on wide rows." };
    private readonly ChoiceFlag _paired = new(
        "--paired", $"Whether a frequency gives two features, its cosine and sine. Default: {(pairedByDefault ? "yes" : "no")}.",
        ["yes", "no"]);

    private readonly SeedFlag _seed = new();

    public DimensionsFlag Count { get; } = new("The number of features. Default: 1000.");

    public NumberFlag Gamma { get; } = new("--gamma", "G", $"How fast the kernel falls with distance. Default: {gammaDefault}.");

    public static string Describe(FourierFeatures features) =>
        $"{features.Outputs} for the {Kernels[(int)features.Options.Kernel]} kernel{(features.Options.Structured ? ", structured" : "")}";

    public static JsonObject ToJson(FourierFeatures features) => new()
    {
        ["k"] = features.Outputs,
        ["kernel"] = Kernels[(int)features.Options.Kernel],
        ["gamma"] = features.Gamma,
        ["structured"] = features.Options.Structured,
        ["paired"] = features.Options.Paired,
        ["seed"] = features.Options.Seed,
    };

    public void AddTo(Command command) => Array.ForEach<Option>([Count, _kernel, Gamma, _structured, _paired, _seed], command.Add);

    public int ReadCount(Invocation invocation) => (int?)Count.Read(invocation) ?? new RidgeOptions().Features;

    public FourierOptions Read(Invocation invocation) => new()
    {
        Kernel = (KernelKind)(_kernel.Read(invocation) ?? 0),
        Structured = invocation.Get(_structured),
        Paired = _paired.Read(invocation) is int answer ? answer == 0 : pairedByDefault,
        Seed = _seed.Read(invocation),
    };
}
