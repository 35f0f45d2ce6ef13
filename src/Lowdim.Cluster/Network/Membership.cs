using System.Text.RegularExpressions;
using Orleans.Clustering.Redis;
using StackExchange.Redis;

namespace Lowdim.Cluster;

/// <summary>The Redis server in which Orleans keeps its list of workers.</summary>
internal sealed partial class Membership
{
    private readonly ConfigurationOptions _redis;

    public Membership(string address)
    {
        // The address is not shown, in case it was refused for holding a password.
        var parts = AddressForm().Match(address) is { Success: true } match ? match.Groups : throw new LowdimException(
            $"{Setting.Cluster} takes HOST:PORT of a Redis server, or HOST:PORT/NAME. A password goes in LOWDIM_REDIS_PASSWORD.");
        (Server, Name) = (parts["server"].Value, parts["name"].Success ? parts["name"].Value : "lowdim");
        _redis = new()
        {
            EndPoints = { Server },
            Password = Environment.GetEnvironmentVariable("LOWDIM_REDIS_PASSWORD") is { Length: > 0 } password ? password : null,
            ConnectRetry = 1,
        };
    }

    public string Server { get; }

    public string Name { get; }

    /// <summary>Fails at once, and in plain words, where Orleans would try for minutes.</summary>
    public void RequireReachable()
    {
        try
        {
            using var connection = ConnectionMultiplexer.Connect(_redis.Clone());
            connection.GetDatabase().Ping();
        }
        catch (Exception error) when (error is RedisException or TimeoutException)
        {
            throw Unreachable();
        }
    }

    public LowdimException Unreachable() =>
        new($"Redis at {Server} does not answer, or refuses the password in LOWDIM_REDIS_PASSWORD. Check that it runs.");

    public void Configure(RedisClusteringOptions options) => options.ConfigurationOptions = _redis.Clone();

    public void Configure(Orleans.Configuration.ClusterOptions options) => (options.ClusterId, options.ServiceId) = (Name, "lowdim");

    [GeneratedRegex(@"^(?<server>([\w.-]+|\[[\da-fA-F:]+\]):\d{1,5})(/(?<name>[\w.-]+))?$")]
    private static partial Regex AddressForm();
}
