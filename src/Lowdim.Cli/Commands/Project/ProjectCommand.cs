using System.Numerics;

namespace Lowdim.Cli;

internal sealed class ProjectCommand : Subcommand
{
    public const string Job = "Shrink rows by random projection, and measure what that did to their distances.";

    private readonly InputsArgument _inputs = new();
    private readonly OutputFlags _output = new();
    private readonly ProjectFlags _flags = new();
    private readonly SideFileFlag _model = SideFileFlag.Model();
    private readonly SideFileFlag _report = SideFileFlag.Report();
    private readonly ShardFlag _shard = new();
    private readonly PreparationFlags _preparation = new() { Cluster = new() };

    public ProjectCommand()
        : base(
            "project",
            Job,
            "lowdim project vectors.npy -o small.npy --eps 0.2 --save-model map.lowdim",
            "lowdim project table.csv.gz --label last -k 64 -o small.csv",
            "lowdim project vectors.npy -o small.npy --eps 0.3 --smallest --report small.html")
    {
        Add(_inputs);
        _output.AddTo(this);
        _flags.AddTo(this);
        Add(_model);
        Add(_report);
        Add(_shard);
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        var request = _flags.Read(invocation);
        if (_shard.Read(invocation) is not null && (request.Dimensions is null || request.Certify || invocation.Get(_report) is not null))
        {
            throw new LowdimException("--shard needs -k, and cannot certify or report, since those need all rows. 'lowdim plan' gives k.");
        }

        string path = _output.Claim(invocation)!;
        using var model = _model.Start(invocation);
        using var report = _report.Start(invocation);
        using var input = _preparation.Open(invocation, invocation.Get(_inputs));
        if (request.Certify || report is not null)
        {
            input.File.KeepForRereading();
        }

        var outcome = input.UseDouble
            ? Project<double>(invocation, request, input, path, model, report)
            : Project<float>(invocation, request, input, path, model, report);
        input.ReportReading();
        return outcome?.Tell(invocation) ?? ExitCode.Done;
    }

    /// <summary>Returns what happened, or null for a shard that was already done.</summary>
    private ProjectOutcome? Project<T>(
        Invocation invocation, ProjectRequest request, PreparedInput input, string path, AtomicFile? model, AtomicFile? report)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var choice = ProjectionChoice.Make<T>(invocation, request, input);
        var (map, certification) = (choice.Map, choice.Certification);
        if (certification is { Certificate: null })
        {
            return new ProjectOutcome(request, choice, certification.Distortion, input, Path: null).TriedInDouble(invocation);
        }

        if (model is not null)
        {
            new Model(map, input.Preparation) { Certificate = certification?.Certificate }.Save(model.Stream);
        }

        // A shard's promise is about all rows, where the file tells their number.
        request = request with { Rows = request.Rows ?? input.Source.Rows };
        var shard = _shard.Start<T>(invocation, path, _output.FormatName(invocation), input, map);
        if (shard is { WasDone: true })
        {
            model?.Commit(durable: true);
            return null;
        }

        var (reduced, run) = (new WatchedRows(input.Source, map), invocation.Step("Projecting"));
        using var writer = _output.Start(invocation, input.OptionsFor(reduced), reduced.Read<T>(int.MaxValue, run), run);
        if (writer.Rows == 0 && shard is null)
        {
            throw new LowdimException($"{input.File.Name}: there are no rows to project.");
        }

        var outcome = new ProjectOutcome(request, choice, certification?.Distortion ?? reduced.Distortion!, input, path);
        outcome = report is null ? outcome : Report<T>(invocation, outcome, writer.Name, report);
        outcome = outcome.TriedInDouble(invocation, report is null ? reduced.KeptRows : null);
        OutputFlags.Commit(invocation, writer, model, report);
        shard?.Part.Finish(writer, run);
        return outcome;
    }

    /// <summary>Writes the page, and returns the outcome with the full check in place of the quick one.</summary>
    private static ProjectOutcome Report<T>(Invocation invocation, ProjectOutcome outcome, string outputName, AtomicFile report)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (map, source) = (outcome.Choice.Map, outcome.Input.Source);
        var options = new DistortionOptions
        {
            Eps = outcome.Eps is > 0 and < 1 ? outcome.Eps : null,
            Metric = map.Kind.Metric(),
            Confidence = outcome.Request.Confidence,
            Seed = map.Seed,
        };
        var distortion = outcome.Choice.Certification?.Distortion
            ?? Distortion.Measure<T>(source, map.Apply(source), options, invocation.Step("Checking"));
        var page = new DistortionReport(outcome.Input, outputName, map.Outputs, map.Kind, options) { Map = outcome.Request.Map };
        page.Write<T>(invocation, distortion, report.Stream);
        return outcome with { Distortion = distortion };
    }
}
