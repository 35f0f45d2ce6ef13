using System.CommandLine;
using System.Numerics;

namespace Lowdim.Cli;

internal sealed class MdsCommand : Subcommand
{
    public const string Job = "Place points in a few dimensions so that their distances are kept, by classical scaling or kernel PCA.";

    private readonly InputsArgument _inputs = new();
    private readonly DimensionsFlag _count = new("The number of coordinates. Default: 2.");
    private readonly Option<bool> _distances = new("--distances")
    {
        Description = "The input is a square matrix of distances, not points.",
    };
    private readonly ScoreFlags _scores = new();
    private readonly KernelFlags _kernel = new();
    private readonly SeedFlag _seed = new();
    private readonly PreparationFlags _preparation = new() { Genotypes = new() };

    public MdsCommand()
        : base(
            "mds",
            Job,
            "lowdim mds cities.csv --distances --id first -o map.csv --report map.html",
            "lowdim mds points.npy -k 3 -o small.npy",
            "lowdim mds points.npy --kernel gaussian -o small.npy --save-model kernel.lowdim")
    {
        Add(_inputs);
        Add(_count);
        Add(_distances);
        _scores.AddTo(this);
        Array.ForEach<Option>([.. _kernel.All, _seed], Add);
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        var (count, seed) = ((int?)_count.Read(invocation) ?? 2, _seed.Read(invocation));
        var kernel = _kernel.Read(invocation, count, seed, [_distances]);
        if (kernel is null && invocation.IsGiven(_scores.Model))
        {
            throw new LowdimException("Classical scaling has no model to save. For points, pca gives the same coordinates and has one.");
        }

        using var files = new SideFiles(invocation);
        var output = new ScoreOutput(invocation, _scores, files);
        using var input = _preparation.Open(invocation, invocation.Get(_inputs));
        output.Check(input);
        input.KeepForRereading();
        return kernel is not null ? KernelRun.Run(invocation, kernel, input, output)
            : input.UseDouble ? Scale<double>(invocation, count, seed, input, output)
            : Scale<float>(invocation, count, seed, input, output);
    }

    private int Scale<T>(Invocation invocation, int count, ulong seed, PreparedInput input, ScoreOutput output)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var run = invocation.Step("Scaling");
        var mds = invocation.Get(_distances)
            ? Mds.FromDistances(input.Source, count, run)
            : Mds.FromPoints<T>(input.Source, count, seed, run);
        var summary = SpectrumWording.Of(mds, invocation.Get(_distances));
        output.Write<T>(input, mds.Coordinates.AsSource(), null, all => ScoreReport.Create(input.File.Name, summary, all));
        return summary.Tell(invocation, input, output);
    }
}
