using System.CommandLine;
using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

internal sealed class MergeCommand : Subcommand
{
    public const string Job = "Check the parts of a sharded job, and join them.";

    private readonly Argument<string[]> _parts = new("part")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "The files that --shard wrote, in any order, or their folder.",
    };

    private readonly OutputFlags _output = new();

    public MergeCommand()
        : base("merge", Job, "lowdim merge parts/ -o small.npy")
    {
        Add(_parts);
        _output.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string path = _output.Claim(invocation, canWriteCodes: true)!;
        var parts = MergedParts.Open(invocation.Get(_parts), invocation.Step("Checking"));
        foreach (string part in parts.Paths)
        {
            invocation.Paths.AddInput(part);
        }

        if (parts.InputTimesDiffer)
        {
            invocation.Warn(
                "input-times-differ",
                "The shards saw different modification times on the input. If it was changed and not just copied, run them again.");
        }

        if (_output.NamesCodes(invocation))
        {
            using var output = new CodeOutput(invocation, path);
            var size = parts.WriteCompressed(output.Stream, invocation.Step("Merging"));
            output.Commit();
            using var first = CompressedRows.Open(parts.Paths[0]);
            CompressionWording.Tell(invocation, new(first.Header, size), path);
            return ExitCode.Done;
        }

        long rows = parts.NeedsDouble ? Merge<double>(invocation, parts) : Merge<float>(invocation, parts);
        OutputFlags.Summarize(invocation, path, rows, parts.Columns, PrecisionFlag.NameOf(parts.NeedsDouble));
        return ExitCode.Done;
    }

    private long Merge<T>(Invocation invocation, MergedParts parts)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var run = invocation.Step("Merging");
        var options = new WriteOptions(parts.Columns) { Rows = parts.Rows, IdName = parts.IdName, LabelName = parts.LabelName };
        return _output.Write(invocation, options, parts.Read<T>(parts.BlockRows, run), run);
    }
}
