using System.CommandLine;

namespace Lowdim.Cli;

internal sealed class CompareCommand : Subcommand
{
    public const string Job = "Cross-validate classifiers on labelled rows after random projection and after PCA, against k.";

    private readonly InputsArgument _inputs = new();
    private readonly ListFlag _dimensions = new(
        "--dimensions", "LIST", "The values of k. Default: those of 2,5,10,25,50,100,200,500 that fit.");
    private readonly CountFlag _folds = new("--folds", "The number of folds. Default: 5.", 2, int.MaxValue);
    private readonly KindFlag _kind = new("The kind of projection");
    private readonly ClassWeightFlag _classWeight = new();
    private readonly SeedFlag _seed = new();
    private readonly SideFileFlag _report = SideFileFlag.Report();
    private readonly PreparationFlags _preparation = new();

    public CompareCommand()
        : base(
            "compare",
            Job,
            "lowdim compare table.csv --label last --report compare.html",
            "lowdim compare table.csv --label last --scale standard -k 10,50,200 --folds 10")
    {
        _dimensions.Aliases.Add("-k");
        Add(_inputs);
        Array.ForEach<Option>([_dimensions, _folds, _kind, _classWeight, _seed, _report], Add);
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        var options = new ComparisonOptions
        {
            Dimensions = _dimensions.ReadCounts(invocation) is [_, ..] list ? list : null,
            Kind = _kind.Read(invocation),
            ClassWeight = _classWeight.ReadWeight(invocation),
            Seed = _seed.Read(invocation),
        };
        options = options with { Folds = (int?)_folds.Read(invocation) ?? options.Folds };
        using var report = _report.Start(invocation);
        var (opened, later) = _preparation.OpenUnfitted(invocation, invocation.Get(_inputs));
        using var input = opened;
        (options, var run) = (options with { Preparation = later }, invocation.Step("Comparing"));
        var labels = new LabelColumn(invocation, input);
        var comparison = labels.Explain(() => input.UseDouble
            ? Comparison.Measure<double>(input.Source, options, run)
            : Comparison.Measure<float>(input.Source, options, run));
        input.ReportReading();
        labels.WarnOfLoneClasses(comparison.Classes, comparison.Rows, "row");
        ScoreWording.NoteCopies(invocation, comparison.Copies);
        invocation.Warn(comparison.Diagnostics);
        if (later.Missing is not null && input.Source.MissingValues > 0)
        {
            invocation.Warn(
                "missing-values",
                $"{input.File.Name}: filled {English.Count(input.Source.MissingValues, "missing value")} with the training folds' means.");
        }

        if (report is not null)
        {
            ComparisonReport.Write(comparison, options.Folds, input.File.Name, report.Stream);
            OutputFlags.RequireUninterrupted(invocation);
            report.Commit(durable: true);
        }

        invocation.Answer(
            $"{Results.Grid(ComparisonWording.Rows(comparison))}\n\n{ComparisonWording.Caption(comparison, options.Folds)}",
            () => ComparisonWording.Json(comparison, options.Folds));
        return ExitCode.Done;
    }
}
