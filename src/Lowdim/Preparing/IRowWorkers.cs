using System.Numerics;

namespace Lowdim;

/// <summary>A pass over prepared rows that can be made shard by shard.</summary>
internal enum WorkerPass
{
    Count,
    Pick,
    Moments,
    Frequencies,
    Products,
    Labels,
    Equations,
    Apply,
    Encode,
}

/// <summary>Other machines that read the same file as this one, a shard each at a time.</summary>
internal interface IRowWorkers
{
    /// <summary>Makes a pass in the precision <typeparamref name="T"/>, and gives what each shard found, in their order.</summary>
    /// <param name="pass">What to find.</param>
    /// <param name="preparation">How to prepare the rows.</param>
    /// <param name="describe">Adds whatever else the pass needs to know.</param>
    /// <param name="run">How to wait.</param>
    IEnumerable<ModelReader> Sum<T>(WorkerPass pass, Preparation preparation, Action<ModelWriter>? describe, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Has all rows prepared and transformed, by the transform that <paramref name="describe"/> adds.</summary>
    RowSource Apply<T>(Preparation preparation, Action<ModelWriter> describe, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>The same for a quantizer. It gives the paths of the shards' compressed files, in their order.</summary>
    IReadOnlyList<string> Encode<T>(Preparation preparation, Action<ModelWriter> describe, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;
}
