using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Lowdim.Cluster;

/// <summary>A member of a cluster, which does shards for whichever client asks.</summary>
public static class Worker
{
    private static readonly TimeSpan LongestJoin = TimeSpan.FromSeconds(90);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestLeave = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Joins the cluster and works until <see cref="RunOptions.CancellationToken"/> is cancelled. If the cluster forgets it or
    /// declares it dead, it joins again. It moves the process's temporary folder below the root, so give it a process of its own.
    /// </summary>
    /// <exception cref="LowdimException">The settings are unsafe or wrong, or the cluster cannot be joined.</exception>
    public static async Task RunAsync(WorkerOptions options, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        run ??= RunOptions.Default;
        var (membership, tls, root) = (new Membership(options.Address), MutualTls.Load(options), new RootFolder(options.Root));
        if (options.Listen.Equals(IPAddress.Any) || options.Listen.Equals(IPAddress.IPv6Any)
            || (tls is null && !IPAddress.IsLoopback(options.Listen)))
        {
            throw new LowdimException(tls is null
                ? Phrase.Of($"Listening on {options.Listen} needs mutual TLS. Give {Setting.TlsCertificate} and {Setting.TlsAuthority}.")
                : $"{Setting.Listen} takes the one address at which the others reach this machine.");
        }

        // A worker that is alone may serve all the same.
        if (tls?.FindFault(isWorker: true) is { } fault)
        {
            options.Log?.Invoke($"{fault} Other members may refuse this worker.");
        }

        membership.RequireReachable();
        string temporary = Directory.CreateDirectory(root.Require(Path.Combine(root.Name, ".lowdim-temporary"))).FullName;
        Environment.SetEnvironmentVariable(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR", temporary);
        var runner = new ShardRunner(root, run, options.Log);
        for (int? port = options.Port; !run.CancellationToken.IsCancellationRequested;)
        {
            // Orleans never takes a member back, so each turn is a new one. A shard that is under way goes on.
            port = FreePorts(options.Listen, port);
            var (endpoint, watch) = (new IPEndPoint(options.Listen, port.Value), new EvictionWatch());
            var host = CreateHost(membership, tls, endpoint, runner, watch);
            try
            {
                await Join(host, membership, run.CancellationToken);
                options.Log?.Invoke($"Ready on {endpoint} in the cluster at {membership.Server}, below {root.Name}.");
                if (await watch.WaitAsync(host.Services, run.CancellationToken) is { } cause)
                {
                    options.Log?.Invoke($"{cause}, so it joins again.");
                }
            }
            finally
            {
                await Leave(host, run.CancellationToken.IsCancellationRequested ? LongestStop : LongestLeave);
            }
        }
    }

    private static IHost CreateHost(Membership membership, MutualTls? tls, IPEndPoint endpoint, ShardRunner runner, EvictionWatch watch) =>
        Hosts.Create().UseOrleans(silo =>
        {
            silo.UseRedisClustering(membership.Configure).Configure<Orleans.Configuration.ClusterOptions>(membership.Configure);
            silo.ConfigureEndpoints(endpoint.Address, endpoint.Port, endpoint.Port + 1, listenOnAnyHostAddress: false);

            // A worker that joins waits for all listed ones that seem alive, so those that were killed must go stale soon.
            silo.Configure<ClusterMembershipOptions>(rules => rules.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5));
            silo.Services.AddSingleton(runner).AddSingleton<IFatalErrorHandler>(watch);
            if (tls is not null)
            {
                silo.UseTls(tls.Configure);
            }
        }).Build();

    // Without Redis a silo never stops, whatever time it is given.
    private static async Task Leave(IHost host, TimeSpan limit)
    {
        await host.StopAsync(limit).WaitAsync(limit + LongestStop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Run(host.Dispose).WaitAsync(LongestStop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static async Task Join(IHost host, Membership membership, CancellationToken cancellation)
    {
        try
        {
            await host.StartAsync(cancellation).WaitAsync(LongestJoin, cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            throw new LowdimException(
                $"The cluster at {membership.Server} cannot be joined ({error.GetBaseException().GetType().Name}). "
                + "Check that Redis runs, and that the other workers can be reached and have the same authority.",
                error);
        }
    }

    // Orleans would share a port that is in use, with another worker or with a silo of this one that did not stop.
    private static int FreePorts(IPAddress address, int? wanted)
    {
        for (int attempt = 0; ; attempt++)
        {
            using Socket first = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp),
                second = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                // Below the ports that the system hands to outgoing connections.
                int port = wanted ?? Random.Shared.Next(11_000, 30_000);
                first.Bind(new IPEndPoint(address, port));
                second.Bind(new IPEndPoint(address, port + 1));
                return port;
            }
            catch (SocketException error)
                when (wanted is not null || error.SocketErrorCode != SocketError.AddressAlreadyInUse || attempt == 100)
            {
                string ports = wanted is null ? "No port can" : $"The ports {wanted} and {wanted + 1} cannot";
                throw new LowdimException($"{ports} be opened on {address}: {error.Message}.", error);
            }
            catch (SocketException)
            {
            }
        }
    }
}
