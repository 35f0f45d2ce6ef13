using System.Numerics;

namespace Lowdim;

/// <summary>Something that is summed over all blocks of some rows, and whose sums over consecutive runs of rows can be merged.</summary>
internal interface IBlockSum
{
    /// <summary>What a job and a log call it.</summary>
    string Name { get; }

    /// <summary>Reads all rows, in the precision <typeparamref name="T"/> where that matters, on this machine's threads.</summary>
    void Add<T>(RowSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;

    void Write(ModelWriter part);

    /// <summary>Adds what <see cref="Write"/> wrote of the rows that follow.</summary>
    void Merge(ModelReader part);

    /// <summary>Adds what it takes to start the same sum somewhere else.</summary>
    void Describe(ModelWriter job)
    {
    }
}

/// <summary>The steps between a file and a sum that an <see cref="Executor"/> can repeat somewhere else, in their only order.</summary>
internal enum Stage
{
    Read,
    Prepare,
    KeepLabelled,
    Transform,
}

/// <summary>
/// Where the passes over a source run. This one reads the rows here and shares each block among threads. Another can have shards of
/// the file summed anywhere, and merge them in order.
/// </summary>
internal record Executor
{
    public static Executor Threads { get; } = new();

    public virtual bool IsLocal => true;

    /// <summary>The executor for the rows after one more stage, which <paramref name="describe"/> adds to a job.</summary>
    public virtual Executor After(Stage stage, Action<ModelWriter> describe) => this;

    public virtual void Sum<T>(IBlockSum sum, RowSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => sum.Add<T>(rows, run);

    /// <summary>The number of rows in each shard, or null if there are no shards.</summary>
    public virtual long[]? CountShards(RunOptions run) => null;

    /// <summary>Has each shard write its transformed rows, and gives those. Null if there are no shards.</summary>
    public virtual RowSource? WriteRows<T>(RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => null;

    /// <summary>The same for the codes of a quantizer. It gives the paths of the compressed parts.</summary>
    public virtual IReadOnlyList<string>? WriteCodes<T>(RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => null;
}
