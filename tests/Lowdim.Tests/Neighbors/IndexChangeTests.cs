using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim.Tests;

/// <summary>An index that rows are added to, replaced in and removed from.</summary>
public sealed class IndexChangeTests : IDisposable
{
    private static readonly DenseMatrix<float> Rows = Embeddings.Draw(9000, seed: 1);
    private static readonly DenseMatrix<float> Queries = Embeddings.Draw(200, seed: 2);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(null, false, 4000)]
    [InlineData(null, true, 4000)]
    [InlineData(IndexMethod.Exact, false, 600)]
    [InlineData(IndexMethod.Signs, false, 300)]
    [InlineData(IndexMethod.Forest, false, 120)]
    [InlineData(IndexMethod.Tables, false, 120)]
    public void ItAgreesWithADictionaryUnderRandomChangesAndReopening(IndexMethod? method, bool compact, int steps)
    {
        var (random, values) = (new Random(steps), Rows.ToRows());
        var (rows, ids, next) = (new Dictionary<int, double[]>(), new Dictionary<string, int>(), 0);
        var index = NeighborIndex.Create<float>(Rows.Columns, new() { Method = method, Compact = compact });
        for (int step = 1; step <= steps; step++)
        {
            // One row in five is among a few, so there are copies.
            var (id, drawn) = ($"id {random.Next(steps)}", random.Next(random.Next(5) == 0 ? 8 : Rows.Rows));
            int any = random.Next(next + 1);
            switch (random.Next(10))
            {
                case 0:
                    Assert.Equal(ids.Remove(id, out int named) && rows.Remove(named), index.Remove(id));
                    break;
                case 1:
                    ids.Remove(rows.ContainsKey(any) ? index.Ids![any] : "");
                    Assert.Equal(rows.Remove(any), index.Remove(any));
                    break;
                case 2 when rows.ContainsKey(any):
                    index.Replace<float>(any, Rows.Row(drawn));
                    rows[any] = values[drawn];
                    break;
                default:
                    rows[ids.TryAdd(id, next) ? next++ : ids[id]] = values[drawn];
                    Assert.Equal(ids[id], index.Insert<float>(Rows.Row(drawn), id, label: id.ToUpperInvariant(), RepeatedId.Replace));
                    break;
            }

            if (step % (steps / 5) == 0)
            {
                AssertHolds(index, rows, ids, next);
                index.Save(_folder[$"{step}"]);
                index.Dispose();
                index = NeighborIndex.Open(_folder[$"{step}"]);
                AssertHolds(index, rows, ids, next);
            }
        }

        Assert.Equal(method ?? IndexMethod.Signs, index.Method);
        Assert.Equal(rows.Count, index.RemoveAll(RowFilter.Where(_ => true)));
        using var emptied = NeighborIndex.Load(new MemoryStream(Embeddings.BytesOf(index)));
        Assert.Empty(emptied.Search<float>(Rows.Row(0), 10));
        Assert.Equal(next, emptied.Insert<float>(Rows.Row(0)));
        Assert.Equal([new(next, 0)], emptied.Search<float>(Rows.Row(0), 10));
        index.Dispose();
    }

    [Theory]
    [InlineData(false, SearchMetric.L2)]
    [InlineData(true, SearchMetric.L2)]
    [InlineData(true, SearchMetric.Cosine)]
    [InlineData(false, SearchMetric.InnerProduct)]
    public void TheReportedRecallStaysTrueAsRowsGrowAndDrift(bool compact, SearchMetric metric)
    {
        using var index = NeighborIndex.Create<float>(Rows.Columns, new() { Compact = compact, Metric = metric });
        var rows = new Dictionary<int, double[]>();
        foreach (var (topic, count, length) in new[] { (1, 3000, 1), (2, 5000, 3) })
        {
            var (more, queries) = (Embeddings.Draw(count, seed: 10 + topic, topic), Embeddings.Draw(200, seed: 20 + topic, topic));
            Elementwise.Scale(more.Values.Span, length);
            Elementwise.Scale(queries.Values.Span, length);
            foreach (var (row, values) in more.ToRows().Index())
            {
                rows[index.Insert<float>(more.Row(row))] = values;
            }

            double recall = Embeddings.RecallOf(index.Search(queries, 10).Neighbors, queries, rows, metric);
            Assert.InRange(recall, 0.92, 1);
            Assert.InRange(index.Recall.Value - recall, -0.05, 0.035);
            Assert.Equal((IndexMethod.Signs, compact), (index.Method, index.CompactBits is not null));
        }
    }

    [Fact]
    public void ARefusedRowLeavesTheIndexAsItWas()
    {
        RowSource Named(params string[] ids) => new RowBlock<float>(Rows.Slice(700, ids.Length)) { Ids = ids }.AsSource();
        using var index = NeighborIndex.Build<float>(Named([.. Enumerable.Range(0, 600).Select(row => $"r{row}")]));
        byte[] before = Embeddings.BytesOf(index);
        static void Refused(string cause, Action action) => Assert.Contains(cause, Assert.Throws<LowdimException>(action).Message);

        Refused("'r5' is in the index already", () => index.InsertAll(Named("new", "r5")));
        Refused("'new' comes twice", () => index.InsertAll(Named("new", "other", "new")));
        Refused("have ids", () => index.Insert<float>(Rows.Row(0)));
        Refused("have labels", () => index.Insert<float>(Rows.Row(0), "new", "label"));
        Refused("3 columns", () => index.Insert<float>([1, 2, 3], "new"));
        Refused("NaN", () => index.Replace<float>(4, [.. Rows.Row(0)[1..], float.NaN]));
        Refused("no row 600", () => index.Replace<float>(600, Rows.Row(0)));
        Assert.Equal(before, Embeddings.BytesOf(index));

        Assert.Equal([600, 601], index.InsertAll(Named("r5", "r5"), RepeatedId.Keep));
        Assert.Equal([5, 602, 5], index.InsertAll(Named("r5", "new", "r5"), RepeatedId.Replace));
        Assert.Equal((601, 603), (index.Rows, index.NextRow));
        Assert.Equal([2, 5], index.Search<float>(Rows.Row(702), 2).Select(found => found.Row));
    }

    [Fact]
    public void ARemovedRowLeavesTheFileAndItsNumberIsNotUsedAgain()
    {
        using var index = NeighborIndex.Build(Rows.Slice(0, 1000));
        int before = Embeddings.BytesOf(index).Length;
        index.RemoveAll(RowFilter.Where(row => row % 10 == 9));
        byte[] bytes = Embeddings.BytesOf(index);
        using var added = index.Add(Rows.Slice(1000, 1).AsSource());

        Assert.Equal(-1, bytes.AsSpan().IndexOf(MemoryMarshal.AsBytes(Rows.Row(19))));
        Assert.InRange(bytes.Length, 0, 0.93 * before);
        Assert.Equal((900, 901), (index.Rows, added.Rows));
        Assert.All([998, 1000], row => Assert.Equal(new(row, 0), added.Search<float>(Rows.Row(row), 1)[0]));
        Assert.All(index.SearchSelf(3).Neighbors, (list, row) => Assert.Equal(row % 10 == 9 ? 0 : 3, list.Length));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task SearchesGoOnWhileRowsChange(bool compact)
    {
        const int Fixed = 1000;
        using var index = NeighborIndex.Build(Rows.Slice(0, Fixed), new() { Compact = compact });
        var even = RowFilter.Where(row => row % 2 == 0);
        var writer = Task.Factory.StartNew(
            () =>
            {
                for (int row = Fixed; row < 6000; row++)
                {
                    index.Insert<float>(Rows.Row(row));
                    index.Replace<float>(row % Fixed, Rows.Row(row % Fixed));
                    _ = row % 4 == 0 && index.Remove(row);
                }
            },
            TestContext.Current.CancellationToken,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        int searches = 0;
        Parallel.For(0, 2, thread =>
        {
            for (int row = 0; !writer.IsCompleted; row = (row + 2) % Fixed, Interlocked.Increment(ref searches))
            {
                var found = index.Search<float>(Rows.Row(row), 10, thread == 0 ? null : even);
                Assert.Equal((row, 10), (found[0].Row, found.DistinctBy(neighbor => neighbor.Row).Count()));
            }
        });
        await writer;

        Assert.Equal(6000 - 1250, index.Rows);
        Assert.InRange(searches, 10, int.MaxValue);
    }

    private static void AssertHolds(NeighborIndex index, Dictionary<int, double[]> rows, Dictionary<string, int> ids, int next)
    {
        Assert.Equal((rows.Count, next), (index.Rows, index.NextRow));
        Assert.Equal(rows.Keys.Order(), Enumerable.Range(0, next).Where(index.Contains));
        Assert.Equal(rows.Keys.Order(), index.Search<float>(Queries.Row(0), int.MaxValue).Select(found => found.Row).Order());
        Assert.All(ids, id => Assert.Equal(
            (id.Value, id.Key, id.Key.ToUpperInvariant()), (index.RowOf(id.Key), index.Ids![id.Value], index.Labels![id.Value])));
        Assert.InRange(Embeddings.RecallOf(index.Search(Queries, 10).Neighbors, Queries, rows), 0.9, 1);
        Assert.All(rows.Values, row => Assert.Equal(row, rows[index.Search<double>(row, 1)[0].Row]));
    }
}
