using Lowdim.Formats;

namespace Lowdim.Cluster;

/// <summary>The passes that workers make over one input, and the files that those leave.</summary>
public sealed class ClusterWork
{
    private const long ShardBytes = 256 << 20;
    private const int MinShards = 8;
    private const int MaxShards = 100_000;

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
            throw Place.Of(input.Name).Error($"{Hdf5Format.NotOnWorkers}");
        }

        // It must not follow the number of workers, or sums would be added in another order after a restart.
        long bySize = Math.Max(MinShards, input.Paths.Sum(path => RealPath.LengthOf(path) ?? 0) / ShardBytes);
        Shards = shards ?? (int)Math.Min(MaxShards, input.Compression is null ? bySize : input.Paths.Count);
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

    private string[] Run<T>(string pass, Action<ModelWriter> describe, RunOptions run)
    {
        string job = Job.Write<T>(_folder, _input, Shards, pass, describe);
        _jobs.Add(job);
        int found = 0;
        void Heard(int shard, ShardStatus? status)
        {
            lock (_warnings)
            {
                found += status?.State == ShardState.FoundDone ? 1 : 0;
                foreach (var warning in (status?.Diagnostics ?? []).Where(_warnings.Add).Select(ShardStatus.Unpack))
                {
                    _options.Report(new(warning.Code, warning.Text + ".", _input.Name));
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

        return [.. Enumerable.Range(0, Shards).Select(shard => Job.ResultOf(job, shard, ShardJob.ExtensionFor(pass, _input)))];
    }

    internal sealed record Workers(ClusterWork Work) : ShardExecutor
    {
        protected override IReadOnlyList<string> Run<T>(string pass, Action<ModelWriter> describe, RunOptions run) =>
            Work.Run<T>(pass, describe, run);
    }
}
