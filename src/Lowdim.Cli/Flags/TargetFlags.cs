using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>The flags that tie a dimension to an error.</summary>
internal sealed class TargetFlags
{
    public const double DefaultEps = 0.2;

    public DimensionsFlag Dimensions { get; } = new("The number of columns to project to.", max: long.MaxValue);

    public EpsFlag Eps { get; } = new();

    public NumberFlag Confidence { get; } = new("--confidence", "P", "The probability that every pair keeps eps. Default: 0.99.");

    public KindFlag Kind { get; } = new("The kind of projection");

    public void AddTo(Command command)
    {
        command.Add(Dimensions);
        command.Add(Eps);
        command.Add(Confidence);
        command.Add(Kind);
    }

    public double ReadConfidence(Invocation invocation) => Confidence.Read(invocation) switch
    {
        null => DimensionPlan.DefaultConfidence,
        double confidence and > 0 and < 1 => confidence,
        var other => throw new LowdimException($"--confidence takes a number above 0 and below 1, such as 0.99, not {other}."),
    };
}
