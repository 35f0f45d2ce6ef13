using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

internal sealed class CompressCommand : Subcommand
{
    public const string Job = "Shrink dense rows to a few bits a value, and keep their distances.";

    private readonly InputsArgument _inputs = new();
    private readonly TextFlag _output = new("--output", "FILE.lowdim", "The file to write. - is a pipe.", "-o") { Required = true };
    private readonly CompressFlags _flags = new();
    private readonly SideFileFlag _model = SideFileFlag.Model();
    private readonly SideFileFlag _report = SideFileFlag.Report();
    private readonly ShardFlag _shard = new();
    private readonly PreparationFlags _preparation = new() { Cluster = new() };

    public CompressCommand()
        : base(
            "compress",
            Job,
            "lowdim compress vectors.npy -o small.lowdim --eps 0.2 --certify",
            "lowdim compress vectors.npy -o small.lowdim --recall 0.95 --metric cosine",
            "lowdim compress vectors.npy -o small.lowdim --bits 4 --save-model codes.lowdim")
    {
        Add(_inputs);
        Add(_output);
        _flags.AddTo(this);
        Add(_model);
        Add(_report);
        Add(_shard);
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        var options = _flags.Read(invocation);
        bool isShard = _shard.Read(invocation) is not null;
        string path = invocation.Get(_output)!;
        string? fault =
            (isShard || _preparation.Cluster!.IsGiven(invocation)) && options.Bits is null
                ? "--shard and --cluster need --bits, since an eps or a recall is found on all rows together."
            : isShard && invocation.IsGiven(_report) ? "--report needs all rows, so it cannot go with --shard."
            : FormatRegistry.ByExtension(path) is { Name: not CompressedFormat.FormatName and var other }
                ? $"{path}: the output is a Lowdim file, not {other}. End its name in .lowdim; 'lowdim convert' gives the rows back."
            : null;
        OutputFlags.Claim(invocation, fault is null ? path : throw new LowdimException(fault));
        using var output = new CodeOutput(invocation, path);
        using var files = new SideFiles(invocation);
        files.Start(_model, _report);
        using var input = _preparation.Open(invocation, invocation.Get(_inputs));
        CompressionWording.RequireDense(input);
        input.KeepForRereading();

        // check reads text to its last digit, and must find the same pairs.
        bool checksText = options.KeepsEps && input.File.StoredType == "text" && !invocation.IsGiven(_preparation.Precision);
        var request = new Request(invocation, options, input, path, output, files);
        return input.UseDouble || checksText ? Compress<double>(request) : Compress<float>(request);
    }

    private int Compress<T>(Request request)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (invocation, options, input, path, output, files) = request;
        if (options.Certify)
        {
            var (source, run) = (input.Source, invocation.Step("Counting"));
            double seconds =
                PairWork.For<T>(source, source.CountRows(run), source.Columns, DistanceMetric.L2, run).Duration(run).TotalSeconds;
            invocation.NoteIfLong(seconds, () => $"Checking every pair takes about {ProgressBar.Duration(seconds)}.");
        }

        var plan = CompressionPlan.Fit<T>(input.Source, options, invocation.Step(options.KeepsEps ? "Checking pairs" : "Fitting"));
        IndexWording.NoteCopies(invocation, plan.CopyCount);
        if (!plan.Holds)
        {
            input.ReportReading();
            return CompressionWording.FailRecall(invocation, plan, options.Recall!.Value, input.Source.CountRows());
        }

        if (files[_model] is { } model)
        {
            new Model(plan.Quantizer, input.Preparation).Save(model.Stream);
        }

        var shard = _shard.Start<T>(invocation, path, CompressedFormat.FormatName, input, plan.Quantizer);
        if (shard is { WasDone: true })
        {
            files.Commit();
            return ExitCode.Done;
        }

        var outcome = CompressionOutcome.Of(plan, plan.Write(output.Stream, invocation.Step("Encoding")));
        IndexWording.ReportReading(invocation, input);
        if (options.KeepsEps && input.File.NeedsDouble && typeof(T) == typeof(float))
        {
            invocation.Warn(
                "rounded-input", $"Eps holds for the rows as float32, and may not for the {input.File.StoredType} of the file.");
        }

        if (files[_report] is { } report)
        {
            var curves = SizeCurves.Measure<T>(input.Source, options, invocation.Step("Plotting"));
            CompressionReport.Write(input.File.Name, outcome, curves, report.Stream);
        }

        output.Commit(files.All);
        shard?.Part.Finish(outcome.Size);
        CompressionWording.Tell(invocation, outcome, path, shard is null ? input.File : null);
        return ExitCode.Done;
    }

    private sealed record Request(
        Invocation Invocation, CompressionOptions Options, PreparedInput Input, string Path, CodeOutput Output, SideFiles Files);
}
