using System.Net;

namespace Lowdim.Cluster;

/// <summary>
/// How to reach a cluster. Passwords come from the environment alone: <c>LOWDIM_REDIS_PASSWORD</c> and
/// <c>LOWDIM_CERTIFICATE_PASSWORD</c>.
/// </summary>
/// <param name="Address">
/// The Redis server that lists the workers, as <c>HOST:PORT</c>, or <c>HOST:PORT/NAME</c> if it serves several clusters.
/// </param>
public record ClusterOptions(string Address)
{
    /// <summary>For mutual TLS, a PKCS #12 file with this machine's certificate and key.</summary>
    public string? CertificatePath { get; init; }

    /// <summary>For mutual TLS, the certificate of the authority that signed those of all members.</summary>
    public string? AuthorityPath { get; init; }

    /// <summary>Receives a line for each event that a person may want to know of.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>Receives, once each, what workers met in the input that may make a result wrong.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Receives the same with their codes.</summary>
    public Action<Diagnostic>? Diagnose { get; init; }

    internal void Report(Diagnostic warning)
    {
        Warn?.Invoke(warning.Message);
        Diagnose?.Invoke(warning);
    }
}

/// <summary>The settings of one worker.</summary>
/// <param name="Address">As for <see cref="ClusterOptions"/>.</param>
/// <param name="Root">The only folder below which the worker reads and writes.</param>
public sealed record WorkerOptions(string Address, string Root) : ClusterOptions(Address)
{
    /// <summary>The address at which others reach the worker. Any but loopback needs mutual TLS.</summary>
    public IPAddress Listen { get; init; } = IPAddress.Loopback;

    /// <summary>The port for other workers; clients use the next one. By default two free ones are found.</summary>
    public int? Port { get; init; }
}
