using System.Numerics;

namespace Lowdim.Cli;

internal sealed class ConvertCommand : Subcommand
{
    public const string Job = "Write data in another format.";

    private readonly InputsArgument _inputs = new();
    private readonly OutputFlags _output = new();
    private readonly PreparationFlags _preparation = new(canKeepMissing: true);

    public ConvertCommand()
        : base(
            "convert",
            Job,
            "lowdim convert table.csv.gz --label last --missing mean -o table.parquet",
            "lowdim convert expression.tsv --transpose --scale log1p -o samples.npy")
    {
        Add(_inputs);
        _output.AddTo(this);
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string path = _output.Claim(invocation)!;
        using var input = _preparation.Open(invocation, invocation.Get(_inputs));
        long rows = input.UseDouble ? Copy<double>(invocation, input) : Copy<float>(invocation, input);
        input.ReportReading();
        OutputFlags.Summarize(invocation, path, rows, input.Source.Columns, input.TypeName);
        return ExitCode.Done;
    }

    private long Copy<T>(Invocation invocation, PreparedInput input)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var source = input.Source;
        var options = input.OptionsFor(source) with { ColumnNames = input.Preparation.OutputNames };
        var run = invocation.Step("Converting");
        return _output.Write(invocation, options, source.Read<T>(source.BlockRows, run), run);
    }
}
