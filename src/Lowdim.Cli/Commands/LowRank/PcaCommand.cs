using System.CommandLine;
using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>The commands pca and svd, which differ in whether they centre.</summary>
internal sealed class PcaCommand : Subcommand
{
    public const string PcaJob = "Find the directions of greatest variance, and give each row's scores on them.";
    public const string SvdJob = "Find the leading singular values and vectors, without centring.";

    private readonly InputsArgument _inputs = new();
    private readonly DimensionsFlag _count = new("The number of components.");
    private readonly ScoreFlags _scores = new();
    private readonly SideFileFlag _components = new("--save-components", "FILE", "Write the k x d components, one a row.");
    private readonly SideFileFlag _spectrum = new(
        "--save-spectrum", "FILE", "Write each singular value with the variance and the share that it explains.");
    private readonly SideFileFlag _mean = new("--save-mean", "FILE", "Write the mean of the prepared columns, as one row.");
    private readonly SeedFlag _seed = new();
    private readonly KernelFlags _kernel = new();
    private readonly PreparationFlags _preparation = new() { Genotypes = new(), Cluster = new() };
    private readonly PcaFlags _flags;

    private PcaCommand(string name, string description, bool center, params string[] examples)
        : base(name, description, examples)
    {
        _flags = new(center);
        Add(_inputs);
        Add(_count);
        _scores.AddTo(this);
        Array.ForEach<Option>(
            [.. _flags.All, _seed, _components, _spectrum, .. center ? [_mean, .. _kernel.All] : Array.Empty<Option>()], Add);
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    public static PcaCommand Pca() => new(
        "pca",
        PcaJob,
        center: true,
        "lowdim pca images.npy -k 50 -o scores.npy --save-model pca.lowdim",
        "lowdim pca table.csv --label last --scale standard --variance 0.95 -o scores.csv --report pca.html",
        "lowdim pca people.bed -k 10 --scale genotype -o axes.csv --labels populations.txt --report people.html",
        "lowdim pca people.bed -k 2 --sketch 100,1000,5000 --report sketches.html");

    public static PcaCommand Svd() => new(
        "svd",
        SvdJob,
        center: false,
        "lowdim svd terms.mtx -k 100 -o documents.npy --save-components topics.npy --save-spectrum values.csv");

    public override int Run(Invocation invocation)
    {
        var (count, seed) = ((int?)_count.Read(invocation), _seed.Read(invocation));
        var kernel = Options.Contains(_mean) ? _kernel.Read(invocation, count, seed, [.. _flags.All, _components, _spectrum, _mean]) : null;
        var options = kernel is null ? _flags.Read(invocation, count, seed) : null;
        using var files = new SideFiles(invocation);
        var output = new ScoreOutput(invocation, _scores, files);
        files.StartData(Options.Contains(_mean) ? [_components, _spectrum, _mean] : [_components, _spectrum]);
        bool compares = _flags.ReadSketches(invocation).Length > 1;
        if (compares && !output.WantsReport)
        {
            throw new LowdimException("Several sizes of --sketch are for comparing in a --report. Give one size, or a report.");
        }

        using var input = _preparation.Open(invocation, invocation.Get(_inputs));
        output.Check(input);
        if (options is not { Sketch: not null, SampleRows: null } || compares)
        {
            input.KeepForRereading();
        }

        return options is null ? KernelRun.Run(invocation, kernel!, input, output)
            : input.UseDouble ? Decompose<double>(invocation, options, input, output, files)
            : Decompose<float>(invocation, options, input, output, files);
    }

    private int Decompose<T>(Invocation invocation, PcaOptions options, PreparedInput input, ScoreOutput output, SideFiles files)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (pca, scores) = Lowdim.Pca.FitAndApply<T>(input.Source, options, invocation.Step("Decomposing"));
        WriteParts<T>(invocation, pca, input.Preparation.OutputNames, files);
        var summary = SpectrumWording.Of(pca, options);
        output.Write<T>(input, scores, pca, all =>
        {
            var page = ScoreReport.Create(input.File.Name, summary, all);
            if (_flags.ReadSketches(invocation) is [_, _, ..] sizes)
            {
                summary.Extra["sketches"] = SketchComparison.AddTo(page, invocation, input.Source, options, sizes, all);
            }

            return page;
        });
        return summary.Tell(invocation, input, output);
    }

    private void WriteParts<T>(Invocation invocation, Pca pca, IReadOnlyList<string>? names, SideFiles files)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static RowBlock<double> Row(params double[] values) => new(new DenseMatrix<double>(1, values.Length, values));
        var wide = new WriteOptions(pca.Inputs) { ColumnNames = names };
        files.Write<T>(_components, wide with { Rows = pca.Outputs }, () => [new(pca.GetComponents<T>(invocation.Step("Exporting")))]);
        files.Write<T>(_mean, wide with { Rows = 1 }, () => [new(Row([.. pca.Mean!]).Values.Copy<T>())]);
        files.Write(
            _spectrum,
            new(3) { Rows = pca.Outputs, ColumnNames = ["singular_value", "explained_variance", "explained_variance_ratio"] },
            () => pca.SingularValues.Select((value, j) => Row(value, pca.ExplainedVariance[j], pca.ExplainedVarianceRatio[j])));
    }
}
