using System.Globalization;
using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>Makes a command do one shard of its work, unless that is already done.</summary>
internal sealed class ShardFlag() : TextFlag("--shard", "I/N", "Do only part I, counting from 0, of N. 'lowdim merge' joins the parts.")
{
    public Shard? Read(Invocation invocation) => invocation.Get(this) is not { } text ? null
        : text.Split('/') is [var index, var count] && NumberOf(index) is int i && NumberOf(count) is int n ? new(i, n)
        : throw Refusal(text, "two whole numbers, such as 0/8");

    /// <summary>Narrows the input to the shard. The result is null without the flag.</summary>
    public ShardRun<T>? Start<T>(Invocation invocation, string path, string? format, PreparedInput input, Transform transform)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Read(invocation) is not { } shard)
        {
            return null;
        }

        if (path is "-" or "/dev/stdout" || invocation.Connection is not null)
        {
            throw new LowdimException(invocation.Connection is null
                ? "--shard writes a file with a manifest beside it. Give -o a file name."
                : "--cluster makes shards of its own, so --shard cannot go with it.");
        }

        var part = new PartFile<T>(path, new(transform, input.Preparation), input.File, shard, format);
        var run = invocation.Step("Finding the shard");
        if (part.FindFinishedRows(run) is long rows)
        {
            invocation.Summarize(
                $"Shard {shard} is already in {path}, with {English.Count(rows, "row")}.",
                () => new() { ["rows"] = rows, ["output"] = path, ["already_done"] = true });
            return new(part, WasDone: true);
        }

        if (!input.File.SelectShard(shard, run))
        {
            invocation.Note($"{input.File.Name}: a shard cannot seek in this file, so it reads past the rows before its own.");
        }

        return new(part, WasDone: false);
    }

    private static int? NumberOf(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}

/// <summary>A shard's part, and whether an earlier run had finished it.</summary>
internal sealed record ShardRun<T>(PartFile<T> Part, bool WasDone)
    where T : unmanaged, IFloatingPointIeee754<T>;
