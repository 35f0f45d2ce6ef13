using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>The flags that pca and svd turn into <see cref="PcaOptions"/>.</summary>
internal sealed class PcaFlags(bool center)
{
    private readonly NumberFlag _variance = new(
        "--variance", "SHARE", "In place of -k: the fewest components that explain this share, such as 0.95.");
    private readonly Option<bool> _whiten = new("--whiten")
    {
        Description = center ? "Give every score variance 1." : "Write the left singular vectors U, and not U times the singular values.",
    };

    private readonly ChoiceFlag _solver = new("--solver", "The method. Default: by the shape of the data.", SpectrumWording.Solvers);
    private readonly NumberFlag _tolerance = new("--tolerance", "SHARE", "The residual to reach. Default: 0.0001.");
    private readonly CountFlag _iterations = new(
        "--max-iterations", "The most steps of the randomized solver. Default: 300.", 1, int.MaxValue);
    private readonly ListFlag _sketch = new(
        "--sketch",
        "M",
        "Project to M columns in one pass first. Of several sizes the largest is used, and the report shows all beside the exact answer.");

    private readonly KindFlag _kind = new("The kind of projection for --sketch");
    private readonly CountFlag _sampleRows = new("--sample-rows", "Fit on this many rows, and score all.", 2, int.MaxValue);
    private readonly CountFlag _memory = new(
        "--memory", "The megabytes of data that may be loaded; more is read in passes. Default: 1024.", 0, 1 << 30)
    { HelpName = "MB" };

    /// <summary>The flags that only a linear decomposition has.</summary>
    public Option[] All => [_variance, _whiten, _solver, _tolerance, _iterations, _sketch, _kind, _sampleRows, _memory];

    /// <summary>The sizes of sketch, from the smallest.</summary>
    public int[] ReadSketches(Invocation invocation) => [.. _sketch.ReadCounts(invocation).Distinct().Order()];

    public PcaOptions Read(Invocation invocation, int? components, ulong seed)
    {
        var usual = new PcaOptions();
        var options = new PcaOptions
        {
            Components = components,
            Variance = _variance.Read(invocation),
            Center = center,
            Whiten = invocation.Get(_whiten),
            Solver = (PcaSolver)(_solver.Read(invocation) ?? 0),
            Tolerance = _tolerance.Read(invocation) ?? usual.Tolerance,
            MaxIterations = (int?)_iterations.Read(invocation) ?? usual.MaxIterations,
            Sketch = ReadSketches(invocation) is [.., int largest] ? largest : null,
            SketchKind = _kind.Read(invocation),
            SampleRows = (int?)_sampleRows.Read(invocation),
            Seed = seed,
            MemoryBytes = (_memory.Read(invocation) << 20) ?? usual.MemoryBytes,
        };
        options.Validate();
        invocation.WarnOfNoEffect(
            options.Solver is PcaSolver.Covariance or PcaSolver.Gram, "on a solver that does not iterate", _iterations);
        return options;
    }
}
