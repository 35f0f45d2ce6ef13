using Microsoft.Extensions.DependencyInjection;
using Orleans.Clustering.Redis;

namespace Lowdim.Cluster;

/// <summary>
/// Notices that a worker is no longer a member. Left alone, Orleans aborts the process of a silo that is declared dead, and lets
/// one that Redis has forgotten run on where no client finds it.
/// </summary>
internal sealed class EvictionWatch : IFatalErrorHandler
{
    private const string Dead = "The cluster has declared this worker dead";
    private const string Forgotten = "Redis no longer lists this worker";

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(10);

    private volatile string? _fault;
    private int _version;

    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
        _fault ??= exception is null ? Dead : $"This worker's membership has failed ({exception.GetType().Name})";

    /// <summary>Waits until the silo is out of the cluster, and says why. Null if it was cancelled first.</summary>
    public async Task<string?> WaitAsync(IServiceProvider silo, CancellationToken cancellation)
    {
        var (table, self) = (silo.GetRequiredService<IMembershipTable>(), silo.GetRequiredService<ILocalSiloDetails>().SiloAddress);
        while (!cancellation.IsCancellationRequested)
        {
            if ((_fault ?? await FaultInTable(table, self, cancellation)) is { } cause)
            {
                return cause;
            }

            await Task.Delay(Period, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return null;
    }

    private async Task<string?> FaultInTable(IMembershipTable table, SiloAddress self, CancellationToken cancellation)
    {
        try
        {
            var row = await table.ReadRowAsync(self, cancellation).WaitAsync(LongestRead, cancellation);
            (int before, _version) = (_version, row.Version.Version);

            // A silo ignores a list that is older than one it has seen, and with it every worker that joins.
            return row.Members is not [var (entry, _)] ? Forgotten
                : _version < before ? "Redis has gone back to an older list of workers"
                : entry.Status == SiloStatus.Active ? null
                : Dead;
        }
        catch (RedisClusteringException)
        {
            // Redis answers, but the whole list is gone. A silo cannot stop before it has signed off in one, so one is begun.
            await table.InitializeMembershipTableAsync(tryInitTableVersion: true, cancellation)
                .WaitAsync(LongestRead, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return Forgotten;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // While Redis is gone, the clients that know this worker can still use it.
            return null;
        }
    }
}
