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

    /// <summary>
    /// Joins the cluster and works until <see cref="RunOptions.CancellationToken"/> is cancelled. It moves the process's
    /// temporary folder below the root, so give it a process of its own.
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

        membership.RequireReachable();
        string temporary = Directory.CreateDirectory(root.Require(Path.Combine(root.Name, ".lowdim-temporary"))).FullName;
        Environment.SetEnvironmentVariable(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR", temporary);
        int port = options.Port ?? FreePorts(options.Listen);
        using var host = Hosts.Create().UseOrleans(silo =>
        {
            silo.UseRedisClustering(membership.Configure).Configure<Orleans.Configuration.ClusterOptions>(membership.Configure);
            silo.ConfigureEndpoints(options.Listen, port, port + 1, listenOnAnyHostAddress: false);

            // A worker that joins waits for all listed ones that seem alive, so those that were killed must go stale soon.
            silo.Configure<ClusterMembershipOptions>(rules => rules.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5));
            silo.Services.AddSingleton(new ShardRunner(root, run, options.Log));
            if (tls is not null)
            {
                silo.UseTls(tls.Configure);
            }
        }).Build();

        await Join(host, membership, run.CancellationToken);
        options.Log?.Invoke($"Ready on {new IPEndPoint(options.Listen, port)} in the cluster at {membership.Server}, below {root.Name}.");
        await Task.Delay(Timeout.Infinite, run.CancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await host.StopAsync(LongestStop);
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
                + "Check that both ports are free, and that the other workers can be reached and have the same authority.",
                error);
        }
    }

    private static int FreePorts(IPAddress address)
    {
        for (int attempt = 0; ; attempt++)
        {
            using Socket first = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp),
                second = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                // Below the ports that the system hands to outgoing connections.
                int port = Random.Shared.Next(11_000, 30_000);
                first.Bind(new IPEndPoint(address, port));
                second.Bind(new IPEndPoint(address, port + 1));
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode != SocketError.AddressAlreadyInUse || attempt == 100)
            {
                throw new LowdimException($"No port can be opened on {address}: {error.Message}.", error);
            }
            catch (SocketException)
            {
            }
        }
    }
}
