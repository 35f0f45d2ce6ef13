using System.CommandLine;
using System.Globalization;
using System.Numerics;

namespace Lowdim.Cli;

internal sealed class CheckCommand : Subcommand
{
    public const string Job = "Measure what an embedding did to the distances between rows, whoever made it.";

    private readonly Argument<string> _original = new("original") { Description = "The data as it was." };
    private readonly Argument<string> _reduced = new("reduced") { Description = "The same rows, in order, after any embedding." };
    private readonly NumberFlag _eps = new("--eps", "E", "Exit with 1 if a pair's ratio is outside 1 - E to 1 + E.");
    private readonly TextFlag _pairs = new("--pairs", "all|N", "The pairs to check. Default: all if that takes about a minute at most.");
    private readonly ChoiceFlag _metric = new("--metric", "The distance: l2, or l1 for a Cauchy sketch. Default: l2.", ["l2", "l1"]);
    private readonly NumberFlag _confidence = new("--confidence", "P", "The confidence of the bound that a sample gives. Default: 0.99.");
    private readonly KindFlag _kind = new("The kind of projection that --report compares with");
    private readonly SeedFlag _seed = new();
    private readonly SideFileFlag _report = SideFileFlag.Report();
    private readonly PreparationFlags _preparation = new();
    private readonly InputFlags _reducedInput = new("--reduced-");

    public CheckCommand()
        : base(
            "check",
            Job,
            "lowdim check vectors.npy small.npy --eps 0.2 --report check.html",
            "lowdim check table.csv small.csv --label last --reduced-label last")
    {
        Add(_original);
        Add(_reduced);
        Array.ForEach<Option>([_eps, _pairs, _metric, _confidence, _kind, _seed, _report], Add);
        _preparation.AddTo(this);
        _reducedInput.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        var options = new DistortionOptions
        {
            Eps = _eps.Read(invocation),
            Pairs = ReadPairs(invocation),
            Metric = (DistanceMetric)(_metric.Read(invocation) ?? 0),
            Confidence = _confidence.Read(invocation) ?? DimensionPlan.DefaultConfidence,
            Seed = _seed.Read(invocation),
        };
        var kind = _kind.Read(invocation);
        using var report = _report.Start(invocation);
        invocation.WarnOfNoEffect(report is null, "without --report", _kind);
        using var original = _preparation.Open(invocation, [invocation.Get(_original)]);
        original.File.KeepForRereading();
        var file = _reducedInput.Open(invocation, [invocation.Get(_reduced)]);
        using var reduced = PreparedInput.Of(invocation, file, _ => Preparation.None(file.Columns));
        file.KeepForRereading();

        // Text is read to its last digit, so that rounding it is not mistaken for the truth.
        bool useDouble = original.UseDouble || reduced.UseDouble || original.File.StoredType == "text" || file.StoredType == "text";
        kind ??= options.Metric == DistanceMetric.L1 ? ProjectionKind.Cauchy : ProjectionKinds.Auto(original.Source.IsSparse);
        var subject = new DistortionReport(original, file.Name, file.Columns, kind.Value, options);
        var distortion = useDouble
            ? Check<double>(invocation, subject, reduced, report)
            : Check<float>(invocation, subject, reduced, report);
        if (FloatRounding.Explain(distortion, reduced.Source, original.Source.Columns, invocation.Step("Checking")) is { } rounding)
        {
            invocation.Warn(rounding);
        }

        RowWarnings.OfAnotherOrder(invocation, original, reduced);
        original.ReportReading();
        reduced.ReportReading();
        RowWarnings.OfShiftedNumbers(invocation, original);
        OutputFlags.RequireUninterrupted(invocation);
        report?.Commit();
        if (!distortion.Exhaustive && options.Pairs is null)
        {
            invocation.Note(
                $"There are too many pairs to check quickly, so {distortion.NeighborRows} random rows were compared with all the others. "
                + "--pairs all checks every pair.");
        }

        string worst = string.Join('\n', distortion.WorstPairs.Take(DistortionWording.PairsShown).Select(DistortionWording.Pair));
        string table = Results.Table(
            [.. DistortionWording.Lines(distortion, options.Confidence), ("worst pairs", worst == "" ? null : worst)]);
        invocation.Answer($"{DistortionWording.Verdict(distortion)}\n\n{table}", () => DistortionWording.Details(distortion));
        return distortion.Holds == false ? ExitCode.GuaranteeFailed : ExitCode.Done;
    }

    private static Distortion Check<T>(Invocation invocation, DistortionReport subject, PreparedInput reduced, AtomicFile? report)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var distortion = Distortion.Measure<T>(subject.Original.Source, reduced.Source, subject.Options, invocation.Step("Checking"));
        if (report is not null)
        {
            subject.Write<T>(invocation, distortion, report.Stream);
        }

        return distortion;
    }

    private long? ReadPairs(Invocation invocation) => invocation.Get(_pairs) switch
    {
        null => null,
        "all" => DistortionOptions.AllPairs,
        var text => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long pairs) && pairs > 0
            ? pairs
            : throw new LowdimException($"--pairs takes all or a whole number from 1, not '{text}'."),
    };
}
