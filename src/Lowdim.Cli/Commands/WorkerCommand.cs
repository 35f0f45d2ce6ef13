using System.Net;
using Lowdim.Cluster;

namespace Lowdim.Cli;

internal sealed class WorkerCommand : Subcommand
{
    public const string Job = "Join a cluster, and do shards for its clients until stopped.";

    private readonly ClusterFlags _cluster = new(required: true);
    private readonly TextFlag _root = new("--root", "FOLDER", "The only folder below which to read and write.") { Required = true };
    private readonly TextFlag _listen = new(
        "--listen", "ADDRESS", "This machine's IP address. Default: loopback; any other needs mutual TLS.");
    private readonly CountFlag _port = new("--port", "The first of two ports to listen on. Default: any free ones.", 1, 65_534);

    public WorkerCommand()
        : base("worker", Job,
            "lowdim worker --cluster localhost:6379 --root /data")
    {
        Array.ForEach([.. _cluster.All, _root, _listen, _port], Add);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        invocation.WarnOfNoEffect(when: true, "on a worker, which has no result", Json);
        string listen = invocation.Get(_listen) ?? "127.0.0.1";
        var options = new WorkerOptions(invocation.Get(_cluster.Address)!, invocation.Get(_root)!)
        {
            CertificatePath = invocation.Get(_cluster.Certificate),
            AuthorityPath = invocation.Get(_cluster.Authority),
            Listen = IPAddress.TryParse(listen, out var address)
                ? address
                : throw new LowdimException($"--listen takes an IP address, not '{listen}'."),
            Port = (int?)_port.Read(invocation),
            Log = invocation.Note,
        };
        Worker.RunAsync(options, invocation.Step("Working") with { Progress = null }).GetAwaiter().GetResult();
        return ExitCode.Interrupted;
    }
}
