namespace Lowdim.VectorData.Tests;

public sealed class ProcessTests : StoreTest
{
    [Fact]
    public async Task AKilledWriterLeavesEveryAcknowledgedBatchAndNoPartOfAnother()
    {
        var random = new Random(1);
        Dictionary<int, int> expected = [];
        int next = 0;
        for (int round = 0; round < 6; round++)
        {
            using var writer = new OtherProcess(FilePath);
            writer.Write(0, next, int.MaxValue);
            for (int steps = random.Next(1, 60); steps > 0; steps--)
            {
                Assert.Equal(next, await writer.NextAnswerAsync());
                Workload.Run(expected, 0, next++);
            }

            await Task.Delay(random.Next(20));
            writer.Kill();
            while (await writer.NextAnswerAsync() is not null)
            {
                Workload.Run(expected, 0, next++);
            }

            var items = Store.GetCollection<int, Item>("items");
            var found = await Workload.VersionsAsync(items);
            if (!found.ToHashSet().SetEquals(expected))
            {
                // The kill may fall between a commit and its acknowledgement.
                Workload.Run(expected, 0, next++);
            }

            Assert.Equal(expected, found);
            await Workload.AssertSearchableAsync(items, expected);

            // Odd rounds meet a store that was open at the kill, and even ones recover the file.
            if (round % 2 == 1)
            {
                Reopen();
            }
        }

        Assert.Equal("ok", Sql("PRAGMA integrity_check"));
    }

    [Fact]
    public async Task TwoProcessesSeeEachOthersWritesAtOnce()
    {
        using var other = new OtherProcess(FilePath);
        var items = await CreateAsync<int, Item>();
        Dictionary<int, int> expected = [];
        for (int step = 0; step < 50; step++)
        {
            other.Write(1, step, step + 1);
            Assert.Equal(step, await other.NextAnswerAsync());
            Workload.Run(expected, 1, step);
            await Workload.AssertSearchableAsync(items, expected);

            await Workload.RunAsync(items, 0, step);
            Workload.Run(expected, 0, step);
            foreach (int version in expected.Where(pair => pair.Key < Workload.Keys).Select(pair => pair.Value).OrderDescending().Take(2))
            {
                Assert.Equal(version, await other.NearestAsync(version));
            }
        }
    }

    [Fact]
    public async Task ProcessesThatCreateAndWriteAFileTogetherLoseNothing()
    {
        const int Steps = 100;
        using OtherProcess first = new(FilePath), second = new(FilePath);
        first.Write(0, 0, Steps);
        second.Write(1, 0, Steps);
        Dictionary<int, int> expected = [];
        for (int step = 0; step < Steps; step++)
        {
            Assert.Equal((step, step), (await first.NextAnswerAsync(), await second.NextAnswerAsync()));
            Workload.Run(expected, 0, step);
            Workload.Run(expected, 1, step);
        }

        var items = Store.GetCollection<int, Item>("items");
        Assert.Equal(expected, await Workload.VersionsAsync(items));
        await Workload.AssertSearchableAsync(items, expected);
        Assert.Equal(expected.Values.Max(), await first.NearestAsync(expected.Values.Max()));
    }
}
