using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>The flags that turn pca or mds into kernel PCA.</summary>
internal sealed class KernelFlags
{
    private readonly ChoiceFlag _kernel = new("--kernel", "Do kernel PCA with this kernel.", SpectrumWording.Kernels);
    private readonly NumberFlag _gamma = new("--gamma", "G", "The kernel's gamma. Default: 1 over the median distance.");
    private readonly CountFlag _landmarks = new(
        "--landmarks", "The rows that stand for all (Nystrom). Default: all up to 4000 rows, else 1000.", 2, int.MaxValue);

    public Option[] All => [_kernel, _gamma, _landmarks];

    /// <summary>The options, or null if no kernel was given. With one, <paramref name="excluded"/> flags are refused.</summary>
    public KernelPcaOptions? Read(Invocation invocation, int? components, ulong seed, Option[] excluded)
    {
        int? kernel = _kernel.Read(invocation);
        if ((kernel is null ? All : excluded).FirstOrDefault(invocation.IsGiven) is { } stray)
        {
            throw new LowdimException($"{stray.Name} {(kernel is null ? "needs" : "does not go with")} --kernel.");
        }

        return kernel is null ? null : new(components ?? throw new LowdimException("Give the number of components with -k."))
        {
            Kernel = (KernelKind)kernel,
            Gamma = _gamma.Read(invocation),
            Landmarks = (int?)_landmarks.Read(invocation),
            Seed = seed,
        };
    }
}
