using Lowdim.Formats;

namespace Lowdim.Cluster;

/// <summary>One shard of a job, on a worker that may touch only its root folder.</summary>
internal static class ShardWork
{
    public static ShardStatus Run(Job job, int index, RootFolder root, RunOptions run)
    {
        Array.ForEach(job.Inputs, root.RequireInput);
        using var input = DataFile.Open(job.Inputs, job.Reading, isConfined: true);
        if (input.Fingerprint.Content != job.InputPrint)
        {
            throw new LowdimException($"{input.Name} is not the same here as on the client. It has changed, or the storage is not shared.");
        }

        string path = root.Require(Job.ResultOf(job.Location, index, ShardJob.ExtensionFor(job.Pass, input)));
        root.Require(path + PartManifest.Extension);
        var shard = new Shard(index, job.Shards);
        var rows = job.UseDouble ? job.Work.Run<double>(input, shard, path, run) : job.Work.Run<float>(input, shard, path, run);
        var policy = job.Work.Preparation.Missing;
        Diagnostic[] missing = rows?.MissingValues > 0 && policy != MissingPolicy.Keep
            ? [new("missing-values", $"it has missing values, which were treated as {Setting.Missing.Is(policy)} says")]
            : [];
        return new(rows is null
            ? ShardState.FoundDone : ShardState.Done, 1, [.. input.Notes.Warnings.Concat(missing).Select(ShardStatus.Pack)]);
    }
}
