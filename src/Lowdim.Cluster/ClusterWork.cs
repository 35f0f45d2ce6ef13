using Lowdim.Formats;

namespace Lowdim.Cluster;

/// <summary>The passes that workers make over one input, and the files that those leave.</summary>
public sealed class ClusterWork : IRowWorkers
{
    private const long ShardBytes = 256 << 20;
    private const int FewestShards = 8;
    private const int MostShards = 100_000;

    private readonly ClusterClient _client;
    private readonly DataFile _input;
    private readonly string _folder;
    private readonly ClusterOptions _options;
    private readonly List<string> _jobs = [];
    private readonly HashSet<string> _warnings = [];

    internal ClusterWork(ClusterClient client, DataFile input, string folder, int? shards, ClusterOptions options)
    {
        (_client, _input, _folder, _options) = (client, input, folder, options);
        _ = input.Fingerprint;
        if (input.Format == "hdf5")
        {
            throw new LowdimException($"{input.Name}: {Hdf5Format.NotOnWorkers}");
        }

        // It must not follow the number of workers, or sums would be added in another order after a restart.
        long bySize = Math.Max(FewestShards, input.Paths.Sum(path => new FileInfo(path).Length) / ShardBytes);
        Shards = shards ?? (int)Math.Min(MostShards, input.Compression is null ? bySize : input.Paths.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(Shards, 1, nameof(shards));
    }

    /// <summary>The number of shards in each pass.</summary>
    public int Shards { get; }

    /// <summary>Removes what the passes wrote, and the work folder if that leaves it empty. Call it once the result is safe.</summary>
    public void RemoveFiles()
    {
        try
        {
            _jobs.Distinct().ToList().ForEach(job => Directory.Delete(Path.GetDirectoryName(job)!, recursive: true));
            _jobs.Clear();
            if (Directory.Exists(_folder) && !Directory.EnumerateFileSystemEntries(_folder).Any())
            {
                Directory.Delete(_folder);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _options.Log?.Invoke($"{_folder} could not be removed: {error.Message}");
        }
    }

    IEnumerable<ModelReader> IRowWorkers.Sum<T>(WorkerPass pass, Preparation preparation, Action<ModelWriter>? describe, RunOptions run)
    {
        string job = Run<T>(pass, preparation, describe, run);
        for (int shard = 0; shard < Shards; shard++)
        {
            using var sums = ModelReader.Open(Job.ResultOf(job, shard));
            yield return sums;
        }
    }

    RowSource IRowWorkers.Apply<T>(Preparation preparation, Action<ModelWriter> describe, RunOptions run) =>
        PartsOf<T>(WorkerPass.Apply, preparation, describe, run);

    IReadOnlyList<string> IRowWorkers.Encode<T>(Preparation preparation, Action<ModelWriter> describe, RunOptions run) =>
        PartsOf<T>(WorkerPass.Encode, preparation, describe, run).Paths;

    private MergedParts PartsOf<T>(WorkerPass pass, Preparation preparation, Action<ModelWriter> describe, RunOptions run)
    {
        string job = Run<T>(pass, preparation, describe, run);
        return MergedParts.Open(
            [.. Enumerable.Range(0, Shards).Select(shard => Job.ResultOf(job, shard, ShardWork.ExtensionFor(pass, _input)))], run.Silent);
    }

    private string Run<T>(WorkerPass pass, Preparation preparation, Action<ModelWriter>? describe, RunOptions run)
    {
        string job = Job.Write<T>(_folder, _input, Shards, pass, preparation, describe);
        _jobs.Add(job);
        int found = 0;
        void Heard(int shard, ShardStatus? status)
        {
            lock (_warnings)
            {
                found += status?.State == ShardState.FoundDone ? 1 : 0;
                foreach (string warning in (status?.Messages ?? []).Where(_warnings.Add))
                {
                    _options.Warn?.Invoke($"{_input.Name}: {warning}.");
                }

                if (status is null)
                {
                    _options.Log?.Invoke($"The worker on shard {shard}/{Shards} stopped answering, so the shard is run again.");
                }
            }
        }

        Task.Run(() => _client.DispatcherFor(job, Shards, Heard).Run(run)).GetAwaiter().GetResult();
        if (found > 0)
        {
            _options.Log?.Invoke($"{found} of {Shards} shards were already done.");
        }

        return job;
    }
}
