namespace Lowdim.Tests;

/// <summary>Searches among some rows, and in several indexes as one.</summary>
public sealed class FilterTests : IDisposable
{
    private static readonly DenseMatrix<float> Rows = Embeddings.Draw(12_000, seed: 1);
    private static readonly DenseMatrix<float> Queries = Embeddings.Draw(150, seed: 2);
    private static readonly Dictionary<int, double[]> ByNumber = Embeddings.ByNumber(Rows);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(IndexMethod.Signs, false, SearchMetric.L2)]
    [InlineData(IndexMethod.Signs, true, SearchMetric.L2)]
    [InlineData(IndexMethod.Signs, false, SearchMetric.InnerProduct)]
    [InlineData(IndexMethod.Signs, true, SearchMetric.Cosine)]
    [InlineData(IndexMethod.Forest, false, SearchMetric.L2)]
    public void TheRecallHoldsForAnyShareOfTheRowsAndForFarOnes(IndexMethod method, bool compact, SearchMetric metric)
    {
        using var index = NeighborIndex.Build(Rows, new() { Method = method, Compact = compact, Metric = metric });
        var corner = ByNumber.OrderBy(row => row.Value[0]).Take(600).Select(row => row.Key).ToHashSet();
        Func<int, bool>[] filters =
        [
            row => row % 2 == 0, row => row % 10 == 3, row => row % 60 == 0, row => row % 1000 == 7, row => row is 5 or 9, corner.Contains,
        ];
        foreach (var allows in filters)
        {
            var filter = RowFilter.Where(allows);
            var results = index.SearchAmong(filter, Queries.AsSource(), 10);

            var allowed = ByNumber.Where(row => allows(row.Key)).ToDictionary();
            Assert.InRange(Embeddings.RecallOf(results.Neighbors, Queries, allowed, metric), 0.93, 1);
            Assert.Equal(results.Neighbors[3], index.Search<float>(Queries.Row(3), 10, filter));
        }

        Assert.Empty(index.Search<float>(Queries.Row(0), 10, RowFilter.OfRows([-1, Rows.Rows])));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void IdsLabelsAndCopiesAreFilteredRowByRowAndAfterAChange(bool compact)
    {
        var thrice = Samples.Of<float>(3000, Rows.Columns, (row, column) => Rows[row % 1000, column]);
        string[] ids = [.. Enumerable.Range(0, 3000).Select(row => $"r{row}")];
        string[] labels = [.. Enumerable.Range(0, 3000).Select(row => $"part {row / 1000}")];
        using var index = NeighborIndex.Build(new RowBlock<float>(thrice) { Ids = ids, Labels = labels }, new() { Compact = compact });
        int[] Found(RowFilter filter, int top) => [.. index.Search<float>(Rows.Row(7), top, filter).Select(found => found.Row)];
        var later = RowFilter.OfLabels("part 1", "part 2");

        Assert.Equal([1007, 2007], Found(later, 2));
        Assert.Equal([2007], Found(RowFilter.Where(row => index.Labels![row] == "part 2"), 1));
        Assert.Equal([1007, 1500], Found(RowFilter.OfIds(["r1500", "r7", "none", "r1007"]).And(later), 10));
        index.Remove("r1007");
        index.Insert<float>(Rows.Row(7), "new", "part 1");
        Assert.Equal([2007, 3000], Found(later, 2));
    }

    [Fact]
    public void AFolderOfIndexesAnswersAsOneWithItsRowsNumberedThrough()
    {
        foreach (var (name, first, count) in new[] { ("part-2", 0, 3000), ("part-10", 3000, 8700), ("part-11", 11_700, 300) })
        {
            string[] ids = [.. Enumerable.Range(first, count).Select(row => $"r{row}")];
            NeighborIndex.Build(new RowBlock<float>(Rows.Slice(first, count)) { Ids = ids }).Save(_folder[name + ".lowdim"]);
        }

        string folder = Path.GetDirectoryName(_folder["any"])!;
        using var shards = ShardedIndex.Open(folder);
        var results = shards.SearchAmong(filter: null, Queries.AsSource(), 10);

        Assert.InRange(Embeddings.RecallOf(results.Neighbors, Queries, ByNumber), 0.94, 1);
        Assert.Equal(results.Neighbors[4], shards.Search<float>(Queries.Row(4), 10));
        Assert.Equal(Enumerable.Range(0, Rows.Rows).Select(row => $"r{row}"), shards.Ids!);
        Assert.Equal([3000, 11_999], shards.Search<float>(Rows.Row(3000), 5, RowFilter.OfRows([11_999, 3000])).Select(found => found.Row));

        NeighborIndex.Build(Rows.Slice(0, 10), new() { Metric = SearchMetric.Cosine }).Save(_folder["part-12.lowdim"]);
        Assert.Contains("another metric", Assert.Throws<LowdimException>(() => ShardedIndex.Open(folder)).Message);
    }
}
