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
            "lowdim apply codes.lowdim more.npy -o more.lowdim",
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
        bool inverse = invocation.Get(_inverse);
        string path = _output.Claim(invocation, canWriteCodes: !inverse)!;
        var model = _model.Load(invocation);
        bool encodes = _output.NamesCodes(invocation);
        if (encodes && model.Transform is not Quantizer)
        {
            throw new LowdimException($"{path}: only a model from 'lowdim compress' makes codes. End the name in .npy or .csv.");
        }

        if (inverse && (_shard.Read(invocation) is not null || _preparation.Cluster!.IsGiven(invocation)))
        {
            throw new LowdimException("--inverse runs on one machine, without --shard or --cluster. Invert each part by itself.");
        }

        using var input = _preparation.Open(invocation, invocation.Get(_inputs), inverse ? null : model.Preparation);
        if (encodes)
        {
            var quantizer = (Quantizer)model.Transform;
            return input.UseDouble || (quantizer.Center.IsDouble && !invocation.IsGiven(_preparation.Precision))
                ? Encode<double>(invocation, quantizer, input, path)
                : Encode<float>(invocation, quantizer, input, path);
        }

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
        var shard = _shard.Start<T>(invocation, path, _output.FormatName(invocation), input, model.Transform);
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

    private int Encode<T>(Invocation invocation, Quantizer quantizer, PreparedInput input, string path)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CompressionWording.RequireDense(input);
        var shard = _shard.Start<T>(invocation, path, _output.FormatName(invocation), input, quantizer);
        if (shard is not { WasDone: true })
        {
            using var output = new CodeOutput(invocation, path);
            var plan = CompressionPlan.For<T>(input.Source, quantizer);
            var size = plan.Write(output.Stream, invocation.Step("Encoding"));
            output.Commit();
            shard?.Part.Finish(size);
            IndexWording.ReportReading(invocation, input);
            invocation.Note("These rows get codes alone: no pair is checked against an eps, and no row is refined.");
            CompressionWording.Tell(invocation, CompressionOutcome.Of(plan, size), path, shard is null ? input.File : null);
        }

        return ExitCode.Done;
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
