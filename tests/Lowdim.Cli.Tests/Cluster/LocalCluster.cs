using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using StackExchange.Redis;

namespace Lowdim.Cli.Tests;

/// <summary>A Redis server and some workers, each a process of its own on loopback.</summary>
internal sealed class LocalCluster : IDisposable
{
    public const string Password = "a-secret-of-the-test";

    private readonly List<Watched> _started = [];
    private readonly string _redis;

    public LocalCluster()
    {
        string? redis = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "redis-server")).FirstOrDefault(File.Exists);
        Assert.SkipWhen(redis is null, "redis-server is not installed.");
        using (var listener = new TcpListener(IPAddress.Loopback, 0))
        {
            listener.Start();
            Address = $"127.0.0.1:{((IPEndPoint)listener.LocalEndpoint).Port}";
        }

        _redis = redis;
        Redis = StartRedis();
    }

    public TempFolder Root { get; } = new();

    public string Address { get; }

    public Watched Redis { get; private set; }

    /// <summary>Kills Redis, and starts it again without its data.</summary>
    public void RestartRedis()
    {
        Redis.Kill();
        Redis = StartRedis();
    }

    /// <summary>Changes the list of workers, given its key.</summary>
    public void EditList(Action<IDatabase, string> edit)
    {
        using var connection = ConnectionMultiplexer.Connect(new ConfigurationOptions { EndPoints = { Address }, Password = Password });
        edit(connection.GetDatabase(), "lowdim/members/lowdim");
    }

    public Watched StartWorker(params string[] flags) => Lowdim(["worker", "--root", Root.Root, "--threads", "1", .. flags]);

    /// <summary>Starts the command with this cluster's address.</summary>
    public Watched Lowdim(params string[] arguments) => Start(Cli.Host, [Cli.Assembly, .. arguments, "--cluster", Address]);

    public void Dispose()
    {
        _started.ForEach(process => process.Dispose());
        Root.Dispose();
    }

    private Watched StartRedis() =>
        Start(_redis, "--bind", "127.0.0.1", "--port", Address.Split(':')[1], "--requirepass", Password, "--save", "")
            .WaitFor("Ready to accept");

    private Watched Start(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LOWDIM_REDIS_PASSWORD"] = Password },
        };
        _started.Add(new(Process.Start(start)!));
        return _started[^1];
    }
}
