using System.Diagnostics;

namespace Lowdim.Cluster;

/// <summary>Works on one shard at a time, away from the threads of Orleans. Only the worker's one grain calls it.</summary>
internal sealed class ShardRunner(RootFolder root, RunOptions run, Action<string>? log)
{
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromSeconds(10);

    private Attempt? _current;
    private Job? _lastJob;

    public async Task<ShardStatus> Run(string job, int shard)
    {
        if (_current is { } other && (other.Job, other.Shard) != (job, shard))
        {
            if (Stopwatch.GetElapsedTime(other.LastAsked) > AbandonedAfter)
            {
                await other.Cancellation.CancelAsync();
            }

            if (!await EndsSoon(other))
            {
                return new(ShardState.Working);
            }

            _current = null;
        }

        var attempt = _current ??= Start(job, shard);
        attempt.LastAsked = Stopwatch.GetTimestamp();
        if (!await EndsSoon(attempt))
        {
            return new(ShardState.Working, attempt.Progress);
        }

        _current = null;
        return await attempt.Result;
    }

    private static async Task<bool> EndsSoon(Attempt attempt) =>
        await Task.WhenAny(attempt.Result, Task.Delay(LongestAnswer)) == attempt.Result;

    private Attempt Start(string job, int shard)
    {
        var attempt = new Attempt(job, shard, CancellationTokenSource.CreateLinkedTokenSource(run.CancellationToken));
        attempt.Result = Task.Factory.StartNew(() => Work(attempt), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return attempt;
    }

    private ShardStatus Work(Attempt attempt)
    {
        try
        {
            // A job's path holds the hash of its content, so the one at hand, with its cached map, is still right.
            var job = _lastJob = _lastJob?.Location == attempt.Job ? _lastJob : Job.Read(root.Require(attempt.Job));
            string name = $"shard {attempt.Shard}/{job.Shards} of {job.Pass} in {attempt.Job}";
            log?.Invoke($"Started {name}.");
            var status = ShardWork.Run(
                job, attempt.Shard, root, run with { Progress = attempt, CancellationToken = attempt.Cancellation.Token });
            log?.Invoke($"Finished {name}.");
            return status;
        }
        catch (OperationCanceledException)
        {
            return new(ShardState.Gone);
        }
        catch (Exception error)
        {
            var failure = (error as LowdimException)?.Diagnostic ?? new(
                ErrorCode.BadInput, error is IOException or UnauthorizedAccessException
                    ? error.Message : $"{error.GetType().Name}: {error.Message}");
            log?.Invoke($"Failed on shard {attempt.Shard} in {attempt.Job}: {failure.Message}");
            return new(ShardState.Failed, Diagnostics: [ShardStatus.Pack(failure)]);
        }
    }

    private sealed record Attempt(string Job, int Shard, CancellationTokenSource Cancellation) : IProgress<double>
    {
        public Task<ShardStatus> Result { get; set; } = null!;

        public long LastAsked { get; set; }

        public double Progress { get; private set; }

        public void Report(double value) => Progress = value;
    }
}
