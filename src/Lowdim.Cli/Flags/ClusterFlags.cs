using System.CommandLine;
using System.Runtime.CompilerServices;
using Lowdim.Cluster;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>The flags that say how to reach a cluster.</summary>
internal class ClusterFlags(bool required)
{
    public TextFlag Address { get; } = new("--cluster", "HOST:PORT", "The Redis server that lists the workers.") { Required = required };

    public TextFlag Certificate { get; } = new(
        "--tls-certificate", "FILE", "For mutual TLS, this machine's certificate and key as PKCS #12.");

    public TextFlag Authority { get; } = new(
        "--tls-authority", "FILE", "For mutual TLS, the certificate that signed those of all members.");

    public virtual Option[] All => [Address, Certificate, Authority];
}

/// <summary>The flags that have workers make a command's passes over its input.</summary>
internal sealed class ClientFlags() : ClusterFlags(required: false)
{
    private readonly TextFlag _work = new("--work", "FOLDER", "Shared storage for the shards' results. Default: OUTPUT.work.");
    private readonly CountFlag _shards = new(
        "--cluster-shards", "The shards in a pass on a cluster. Default: by the input's size.", 1, 1_000_000);

    public override Option[] All => [.. base.All, _work, _shards];

    public bool IsGiven(Invocation invocation) => invocation.Get(Address) is not null;

    public void Attach(Invocation invocation, DataFile file)
    {
        if (IsGiven(invocation))
        {
            Connect(invocation, file);
        }
        else if (Array.Find(All, flag => invocation.Get((TextFlag)flag) is not null) is { } stray)
        {
            throw new LowdimException($"{stray.Name} goes with --cluster.");
        }
    }

    // Only this method names the cluster's types, so Orleans is loaded only if it runs.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Connect(Invocation invocation, DataFile file)
    {
        string folder = invocation.Get(_work) ?? (invocation.Paths.FirstOutput is { } output ? output + ".work"
            : throw new LowdimException(
                "--cluster needs --work, a folder on the shared storage, as there is no output file to work beside."));
        var options = new ClusterOptions(invocation.Get(Address)!)
        {
            CertificatePath = invocation.Get(Certificate),
            AuthorityPath = invocation.Get(Authority),
            Log = invocation.Note,
            Diagnose = warning => invocation.Warn(warning),
        };
        int? shards = (int?)_shards.Read(invocation);
        var client = ClusterClient.ConnectAsync(options, invocation.Interruption.Token).GetAwaiter().GetResult();
        invocation.Connection = client;
        invocation.CleanUp = client.Attach(file, folder, shards).RemoveFiles;
    }
}
