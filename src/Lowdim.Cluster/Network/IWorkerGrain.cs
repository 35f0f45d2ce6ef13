using System.Text.Json;

namespace Lowdim.Cluster;

internal enum ShardState
{
    /// <summary>The worker is there, and nothing was asked of it.</summary>
    Ready,

    /// <summary>It is working on this shard, or finishing another client's.</summary>
    Working,
    Done,

    /// <summary>The shard's result was there already.</summary>
    FoundDone,

    /// <summary>The job or its data is at fault, so another worker would fail too.</summary>
    Failed,

    /// <summary>The call reached another worker, because the one that was meant is gone.</summary>
    Gone,
}

[GenerateSerializer]
[Alias("lowdim.status")]
internal sealed record ShardStatus(ShardState State, double Progress = 0, string[]? Diagnostics = null)
{
    /// <summary>A diagnostic travels in its parts, so that the client can word it.</summary>
    public static string Pack(Diagnostic one) => JsonSerializer.Serialize(Tuple.Create(one.Code, one.Whole.Parts));

    public static Diagnostic Unpack(string packed)
    {
        var (code, parts) = JsonSerializer.Deserialize<Tuple<string, List<Phrase.Part>>>(packed)!;
        return new(code, new(parts));
    }
}

/// <summary>One worker, keyed by its address. Only paths and numbers travel here; the data stays on shared storage.</summary>
[Alias("lowdim.worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>
    /// Starts a shard unless it has been started, and answers within about a second. Asking again and again keeps every call
    /// short, so a dead worker is noticed at once however long a shard takes. Without a job it only answers.
    /// </summary>
    [Alias("run")]
    Task<ShardStatus> Run(string? job, int shard);
}
