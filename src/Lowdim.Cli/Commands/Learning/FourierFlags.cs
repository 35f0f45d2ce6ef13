using System.CommandLine;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>The flags that choose Fourier features.</summary>
internal sealed class FourierFlags(string gammaDefault, bool pairedByDefault, bool offersLinear = false)
{
    public const string Linear = "linear";

    private static readonly string[] Kernels = SpectrumWording.Kernels;

    private readonly ChoiceFlag _kernel = offersLinear
        ? new("--kernel", "exp(-gamma |x-y|^2), exp(-gamma |x-y|_1) or x.y. Default: gaussian, or linear if that does better.",
            [.. Kernels, Linear])
        : new("--kernel", "exp(-gamma |x-y|^2) or exp(-gamma |x-y|_1). Default: gaussian.", Kernels);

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

    /// <summary>Whether the kernel that was named is the linear one, or null if none was named.</summary>
    public bool? ReadLinear(Invocation invocation)
    {
        bool? linear = _kernel.Read(invocation) is int kernel ? kernel == Kernels.Length : null;
        invocation.WarnOfNoEffect(linear == true, "with --kernel linear", Count, Gamma, _structured, _paired);
        return linear;
    }

    public FourierOptions Read(Invocation invocation) => new()
    {
        Kernel = ReadLinear(invocation) == false ? (KernelKind)_kernel.Read(invocation)!.Value : default,
        Structured = invocation.Get(_structured),
        Paired = _paired.Read(invocation) is int answer ? answer == 0 : pairedByDefault,
        Seed = _seed.Read(invocation),
    };
}
