using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using Orleans.Clustering.Redis;
using Orleans.Messaging;
using Orleans.Runtime.Placement;

namespace Lowdim.Cluster;

/// <summary>Hands the shards of one job to workers, one each at a time, as they become free, join or die.</summary>
internal sealed class Dispatcher(IGrainFactory grains, IGatewayListProvider members, Membership membership, string job, int shards)
{
    /// <summary>How long a client goes on without an answer from Redis, or without one from any worker.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>How often a shard may lose its worker. Else one that ends workers, which a supervisor restarts, never ends.</summary>
    public const int MaxLosses = 20;

    private static readonly TimeSpan LookAround = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestListing = TimeSpan.FromSeconds(10);

    private readonly ConcurrentQueue<int> _waiting = new(Enumerable.Range(0, shards));
    private readonly ConcurrentDictionary<SiloAddress, double> _progress = new();
    private readonly TaskCompletionSource _end = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly int[] _losses = new int[shards];
    private long _lastAnswer = Stopwatch.GetTimestamp();
    private int _done;

    /// <summary>Receives each shard's last status, and null for each shard that goes back to wait for another worker.</summary>
    public required Action<int, ShardStatus?> Heard { get; init; }

    public async Task Run(RunOptions run)
    {
        var lanes = new Dictionary<SiloAddress, Task>();
        long lastListed = Stopwatch.GetTimestamp();
        try
        {
            while (!_end.Task.IsCompleted)
            {
                run.CancellationToken.ThrowIfCancellationRequested();
                var workers = await ListWorkers();
                lastListed = workers is null ? lastListed : Stopwatch.GetTimestamp();

                // A lane that failed may hold a shard, which no other would then take.
                await Task.WhenAll(lanes.Values.Where(lane => lane.IsFaulted));
                foreach (var worker in (workers ?? []).Where(worker => lanes.GetValueOrDefault(worker)?.IsCompleted != false))
                {
                    lanes[worker] = Task.Run(() => Feed(worker), CancellationToken.None);
                }

                await Task.WhenAny(_end.Task, Task.Delay(LookAround, run.CancellationToken));
                run.Progress?.Report((_done + _progress.Values.Sum()) / shards);
                if (!_end.Task.IsCompleted
                    && (Stopwatch.GetElapsedTime(lastListed) > Patience || Stopwatch.GetElapsedTime(_lastAnswer) > Patience))
                {
                    throw workers is null ? membership.Unreachable() : new LowdimException(
                        $"No worker has answered for {Patience.TotalSeconds} s, with {_done} of {shards} shards done. "
                        + "Start workers, and run this again to go on from there.");
                }
            }

            await _end.Task;
        }
        finally
        {
            _end.TrySetResult();
        }
    }

    // A worker is listed as gwy.tcp://ADDRESS:PORT/GENERATION, with its port for clients, which follows its own.
    private static SiloAddress WorkerAt(Uri gateway) => SiloAddress.New(
        IPAddress.Parse(gateway.DnsSafeHost), gateway.Port - 1, int.Parse(gateway.Segments[^1], CultureInfo.InvariantCulture));

    private async Task<SiloAddress[]?> ListWorkers()
    {
        try
        {
            var listing = members.GetGateways().WaitAsync(LongestListing);
            return await Task.WhenAny(listing, _end.Task) == listing ? [.. (await listing).Select(WorkerAt)] : [];
        }
        catch (RedisClusteringException)
        {
            // Redis has restarted empty, and no worker has joined again yet.
            return [];
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }

    private async Task Feed(SiloAddress worker)
    {
        // A worker that died stays listed for a while, and must not hold up a shard.
        for (bool alive = await Ask(worker, null, 0) is not null; alive && !_end.Task.IsCompleted;)
        {
            if (!_waiting.TryDequeue(out int shard))
            {
                await Task.WhenAny(_end.Task, Task.Delay(LookAround));
                alive = _end.Task.IsCompleted || await Ask(worker, null, 0) is not null;
                continue;
            }

            ShardStatus? status;
            while ((status = await Ask(worker, job, shard)) is { State: ShardState.Working } && !_end.Task.IsCompleted)
            {
                _progress[worker] = status.Progress;
            }

            _progress.TryRemove(worker, out _);
            alive = status is not null;
            Settle(worker, shard, status);
        }
    }

    private void Settle(SiloAddress worker, int shard, ShardStatus? status)
    {
        if (_end.Task.IsCompleted)
        {
            return;
        }

        if (status is { State: ShardState.Failed, Diagnostics: [var packed] })
        {
            var error = ShardStatus.Unpack(packed);
            _end.TrySetException(Place.Of($"Shard {shard}/{shards}, on the worker at {worker.Endpoint}").Error(error.Text, error.Code));
            return;
        }

        if (status is null && ++_losses[shard] == MaxLosses)
        {
            _end.TrySetException(new LowdimException(
                $"Shard {shard}/{shards} lost its worker {MaxLosses} times. "
                + "Find out why workers end, such as a lack of memory, and run this again."));
            return;
        }

        Heard(shard, status);
        if (status is null)
        {
            _waiting.Enqueue(shard);
        }
        else if (Interlocked.Increment(ref _done) == shards)
        {
            _end.TrySetResult();
        }
    }

    /// <summary>The worker's answer, or null if it gave none, for whatever reason.</summary>
    private async Task<ShardStatus?> Ask(SiloAddress worker, string? path, int shard)
    {
        try
        {
            RequestContext.Set(IPlacementDirector.PlacementHintKey, worker);
            var status = await grains.GetGrain<IWorkerGrain>(worker.ToParsableString()).Run(path, shard);
            if (status.State != ShardState.Gone)
            {
                _lastAnswer = Stopwatch.GetTimestamp();
                return status;
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
        }

        return null;
    }
}
