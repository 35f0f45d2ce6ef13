using System.CommandLine;
using System.Numerics;

namespace Lowdim.Cli;

internal sealed class ApplyCommand : Subcommand
{
    public const string Job = "Treat new rows exactly as a saved model treated the old.";

    private readonly ModelArgument _model = new();
    private readonly InputsArgument _inputs = new();
    private readonly OutputFlags _output = new();
    private readonly Option<bool> _inverse = new("--inverse") { Description = "Go back: give the shortest rows that reduce to these." };
    private readonly ShardFlag _shard = new();
    private readonly PreparationFlags _preparation = new() { Cluster = new() };

    public ApplyCommand()
        : base(
            "apply",
            Job,
            "lowdim apply map.lowdim more.npy -o more-small.npy",
            "lowdim apply map.lowdim small.npy --inverse -o back.npy")
    {
        Add(_model);
        Add(_inputs);
        _output.AddTo(this);
        Add(_inverse);
        Add(_shard);
        _preparation.AddTo(this, fits: false, followsModel: true);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string path = _output.Claim(invocation)!;
        var model = _model.Load(invocation);
        bool inverse = invocation.Get(_inverse);
        if (inverse && (_shard.Read(invocation) is not null || _preparation.Cluster!.IsGiven(invocation)))
        {
            throw new LowdimException("--inverse runs on one machine, without --shard or --cluster. Invert each part by itself.");
        }

        using var input = _preparation.Open(invocation, invocation.Get(_inputs), inverse ? null : model.Preparation);
        long? rows = (inverse, input.UseDouble) switch
        {
            (true, true) => Invert<double>(invocation, model, input),
            (true, false) => Invert<float>(invocation, model, input),
            (false, true) => Apply<double>(invocation, model, input, path),
            (false, false) => Apply<float>(invocation, model, input, path),
        };
        if (rows is not null)
        {
            input.ReportReading();
            var (full, reduced) = (model.Transform.Inputs, model.Transform.Outputs);
            OutputFlags.Summarize(invocation, path, rows.Value, inverse ? full : reduced, input.TypeName, (full, reduced));
        }

        return ExitCode.Done;
    }

    /// <summary>Returns the rows written, or null if they are a shard that was already done.</summary>
    private long? Apply<T>(Invocation invocation, Model model, PreparedInput input, string path)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shard = _shard.Start<T>(invocation, _output, path, input, model.Transform);
        if (shard is { WasDone: true })
        {
            return null;
        }

        var (result, run) = (model.Transform.Apply(input.Source), invocation.Step("Applying"));
        using var writer = _output.Start(invocation, input.OptionsFor(result), result.Read<T>(int.MaxValue, run), run);
        OutputFlags.Commit(invocation, writer);
        shard?.Part.Finish(writer, run);
        return writer.Rows;
    }

    private long Invert<T>(Invocation invocation, Model model, PreparedInput input)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (inputs, outputs) = (model.Transform.Inputs, model.Transform.Outputs);
        if (input.Source.Columns != outputs)
        {
            throw new LowdimException(
                $"{input.File.Name} has {input.Source.Columns} columns, but --inverse takes the {outputs} that the model gives.");
        }

        var options = input.OptionsFor(
            input.Source) with
        { Columns = inputs, IsSparse = false, ColumnNames = model.Preparation.OutputNames };
        var run = invocation.Step("Inverting");
        return _output.Write(invocation, options, model.Invert<T>(input.Source, run), run);
    }
}
