using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>The flags that choose the codes.</summary>
internal sealed class CompressFlags
{
    private readonly CountFlag _bits = new("--bits", "The bits for each value, 1 to 8.", 1, Quantizer.MaxBits);
    private readonly EpsFlag _eps = new();
    private readonly Option<bool> _certify = new("--certify") { Description = "Check every pair against eps, however long that takes." };
    private readonly NumberFlag _recall = new("--recall", "R", "Take the fewest bits that find this share of the 10 nearest rows.");
    private readonly ChoiceFlag _metric = new("--metric", "What --recall and a later search go by. Default: l2.", MetricNames.OfCodes);
    private readonly ChoiceFlag _fitAxes = new(
        "--fit-axes", "Whether to try principal axes, which can be more exact but are slower. Default: yes.", ["yes", "no"]);
    private readonly SeedFlag _seed = new();

    public void AddTo(Command command) => Array.ForEach<Option>([_bits, _eps, _certify, _recall, _metric, _fitAxes, _seed], command.Add);

    public CompressionOptions Read(Invocation invocation)
    {
        var options = new CompressionOptions
        {
            Bits = (int?)_bits.Read(invocation),
            Eps = _eps.Read(invocation),
            Certify = invocation.Get(_certify),
            Recall = _recall.Read(invocation),
            Metric = (SearchMetric)(_metric.Read(invocation) ?? 0),
            FitAxes = _fitAxes.Read(invocation) != 1,
            Seed = _seed.Read(invocation),
        };
        string? fault = options switch
        {
            _ when new Option[] { _bits, _eps, _recall }.Count(invocation.IsGiven) > 1 => "Give only one of --bits, --eps and --recall.",
            { Certify: true, KeepsEps: false } => "--certify checks an eps, so it goes with --eps and not with --bits or --recall.",
            { Recall: <= 0 or > 1 } => $"--recall takes a number above 0 and up to 1, such as 0.95, not {options.Recall}.",
            _ => null,
        };
        return fault is null ? options : throw new LowdimException(fault);
    }
}
