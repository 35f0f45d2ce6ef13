using System.Diagnostics;
using Lowdim.Formats;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;

namespace Lowdim.Cluster;

/// <summary>A connection to workers that see the same storage, under the same paths, as this machine.</summary>
/// <example><code>
/// using var cluster = await ClusterClient.ConnectAsync(new("localhost:6379"));
/// using var file = DataFile.Open("/data/vectors");
/// var work = cluster.Attach(file, "/data/work");
/// var pca = Pca.Fit&lt;float&gt;(Preparation.Fit(file).Apply(file), new() { Components = 50 });
/// work.RemoveFiles();
/// </code></example>
public sealed class ClusterClient : IDisposable
{
    private static readonly TimeSpan LongestConnect = TimeSpan.FromSeconds(15);

    private readonly IHost _host;
    private readonly Membership _membership;
    private readonly ClusterOptions _options;

    private ClusterClient(IHost host, Membership membership, ClusterOptions options) =>
        (_host, _membership, _options) = (host, membership, options);

    /// <summary>Connects, waiting up to 15 seconds for a first worker.</summary>
    /// <exception cref="LowdimException">Redis does not answer, or no worker accepts the connection.</exception>
    public static async Task<ClusterClient> ConnectAsync(ClusterOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        var (membership, tls, started) = (new Membership(options.Address), MutualTls.Load(options), Stopwatch.GetTimestamp());
        membership.RequireReachable();
        var host = Hosts.Create().UseOrleansClient(client =>
        {
            client.UseRedisClustering(membership.Configure).Configure<Orleans.Configuration.ClusterOptions>(membership.Configure);
            client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(10));
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2));
            client.UseConnectionRetryFilter(async (_, token) =>
            {
                await Task.Delay(TimeSpan.FromMilliseconds(500), token);
                return Stopwatch.GetElapsedTime(started) < LongestConnect;
            });
            if (tls is not null)
            {
                client.UseTls(tls.Configure);
            }
        }).Build();
        try
        {
            await host.StartAsync(cancellationToken).WaitAsync(Dispatcher.Patience, cancellationToken);
            return new(host, membership, options);
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested)
        {
            Close(host);
            string fault = tls?.FindFault(isWorker: false) is { } found ? $"\n{found}" : "";
            throw new LowdimException(
                $"No worker of the cluster at {membership.Server} accepts a connection. Start one with {Setting.StartWorker}; "
                + $"if they use mutual TLS, give {Setting.TlsCertificate} and {Setting.TlsAuthority} from the same authority.{fault}",
                error);
        }
    }

    /// <summary>
    /// From now on the workers make the passes over <paramref name="input"/>: for fitting a <see cref="Preparation"/>, and on
    /// its prepared rows for applying a transform, for <see cref="Pca"/> and for <see cref="RidgeModel"/>.
    /// </summary>
    /// <param name="input">Files on the shared storage.</param>
    /// <param name="workFolder">A folder there for the shards' results. A job that is run again uses those that it finds.</param>
    /// <param name="shards">The number of shards. By default one for every 256 MB and at least 8, or one for each packed file.</param>
    /// <exception cref="LowdimException">The input is a pipe or an HDF5 file.</exception>
    public ClusterWork Attach(DataFile input, string workFolder, int? shards = null)
    {
        ArgumentNullException.ThrowIfNull(input);
        var work = new ClusterWork(this, input, Path.GetFullPath(RealPath.ForOpening(workFolder)), shards, _options);
        input.RunOn(new ClusterWork.Workers(work));
        return work;
    }

    /// <summary>Closes the connection. The workers go on.</summary>
    public void Dispose() => Close(_host);

    internal Dispatcher DispatcherFor(string job, int shards, Action<int, ShardStatus?> heard) => new(
        _host.Services.GetRequiredService<IGrainFactory>(), _host.Services.GetRequiredService<IGatewayListProvider>(),
            _membership, job, shards)
    {
        Heard = heard,
    };

    private static void Close(IHost host) => Task.WaitAny([Task.Run(host.Dispose)], TimeSpan.FromSeconds(2));
}
