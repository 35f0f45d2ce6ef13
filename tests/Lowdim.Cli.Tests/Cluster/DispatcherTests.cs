using System.Reflection;
using Lowdim.Cluster;
using Orleans.Messaging;

namespace Lowdim.Cli.Tests;

/// <summary>Jobs that can never finish though workers keep answering. The workers are stand-ins, so this takes no network.</summary>
public class DispatcherTests
{
    [Fact]
    public async Task AShardThatEndsEveryWorkerEndsTheJob()
    {
        var error = await Assert.ThrowsAsync<LowdimException>(() => Run(() => throw new TimeoutException(), (_, _) => { }));
        Assert.Contains("Shard 0/1 lost its worker 20 times", error.Message);
    }

    [Fact]
    public Task ACallbackThatFailsEndsTheJob() =>
        Assert.ThrowsAsync<IOException>(() => Run(() => new(ShardState.Done), (_, _) => throw new IOException()));

    private static Task Run(Func<ShardStatus> work, Action<int, ShardStatus?> heard)
    {
        IList<Uri> gateways = [.. Enumerable.Range(1, 30).Select(generation => new Uri($"gwy.tcp://127.0.0.1:2/{generation}"))];
        var worker = Stub.Of<IWorkerGrain>(arguments => Task.FromResult(arguments[0] is null ? new(ShardState.Ready) : work()));
        var (grains, members) = (Stub.Of<IGrainFactory>(_ => worker), Stub.Of<IGatewayListProvider>(_ => Task.FromResult(gateways)));
        return new Dispatcher(grains, members, new("127.0.0.1:1"), "job", shards: 1) { Heard = heard }
            .Run(RunOptions.Default).WaitAsync(TimeSpan.FromMinutes(2));
    }

    /// <summary>Gives one answer to every method of an interface.</summary>
    public class Stub : DispatchProxy
    {
        private Func<object?[], object> _answer = null!;

        public static T Of<T>(Func<object?[], object> answer)
            where T : class
        {
            var stub = Create<T, Stub>();
            ((Stub)(object)stub)._answer = answer;
            return stub;
        }

        protected override object Invoke(MethodInfo? targetMethod, object?[]? args) => _answer(args!);
    }
}
