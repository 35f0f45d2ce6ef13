using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// Makes each pass shard by shard, from a job that describes the stages and the sum. A subclass says where the shards run, and
/// <see cref="ShardJob"/> is what runs there. Their results are merged in order, so they do not depend on where that was.
/// </summary>
internal abstract record ShardExecutor : Executor
{
    private long[]? _counts;

    /// <summary>Rows that are not yet prepared are only ever read here.</summary>
    public override bool IsLocal => Last == Stage.Read;

    private Stage Last { get; init; }

    private Action<ModelWriter>? Stages { get; init; }

    public override Executor After(Stage stage, Action<ModelWriter> describe) => stage > Last && (stage == Stage.Prepare || !IsLocal)
        ? this with { Last = stage, Stages = Stages + describe, _counts = null }
        : Threads;

    public override void Sum<T>(IBlockSum sum, RowSource rows, RunOptions run)
    {
        if (IsLocal)
        {
            base.Sum<T>(sum, rows, run);
        }
        else
        {
            Merge<T>(sum, run);
        }
    }

    public override long[]? CountShards(RunOptions run) => IsLocal ? null : _counts ??= CountEach(run);

    public override RowSource? WriteRows<T>(RunOptions run) => MergedParts.Open(Run<T>(ShardJob.Rows, Stages!, run), run.Silent);

    public override IReadOnlyList<string>? WriteCodes<T>(RunOptions run) =>
        MergedParts.Open(Run<T>(ShardJob.Codes, Stages!, run), run.Silent).Paths;

    /// <summary>Has <see cref="ShardJob.Run"/> called for every shard, and gives the paths of their results in order.</summary>
    protected abstract IReadOnlyList<string> Run<T>(string pass, Action<ModelWriter> describe, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;

    private long[] CountEach(RunOptions run)
    {
        var rows = new ShardRows();
        Merge<double>(rows, run);
        return [.. rows.Counts];
    }

    private void Merge<T>(IBlockSum sum, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (string path in Run<T>(sum.Name, Stages + sum.Describe, run))
        {
            using var part = ModelReader.Open(path);
            sum.Merge(part);
        }
    }
}

/// <summary>The number of rows in each shard.</summary>
internal sealed class ShardRows : IBlockSum
{
    public string Name => "Count";

    public List<long> Counts { get; } = [];

    public void Add<T>(RowSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => Counts.Add(rows.CountRows(run));

    public void Write(ModelWriter part) => part.AddArray<long>("rows", Counts.ToArray());

    public void Merge(ModelReader part) => Counts.AddRange(part.ReadArray<long>("rows"));
}
