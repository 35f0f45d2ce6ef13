namespace Lowdim.Tests;

/// <summary>An index of codes alone, and building one from rows that are not held in memory.</summary>
public sealed class CompactIndexTests
{
    private static readonly DenseMatrix<float> Rows = Embeddings.Draw(4000, seed: 1);
    private static readonly DenseMatrix<float> Queries = Embeddings.Draw(300, seed: 2);

    [Theory]
    [InlineData(SearchMetric.L2)]
    [InlineData(SearchMetric.Cosine)]
    [InlineData(SearchMetric.InnerProduct)]
    public void NewQueriesGetTheRecallAndCloseEstimatesFromASmallFile(SearchMetric metric)
    {
        byte[] bytes = Embeddings.BytesOf(NeighborIndex.Build(Rows, new() { Compact = true, Metric = metric }));
        using var index = NeighborIndex.Load(new MemoryStream(bytes));
        var results = index.Search(Queries, 10);

        double recall = Embeddings.RecallOf(results.Neighbors, Queries, Embeddings.ByNumber(Rows), metric);
        Assert.InRange(recall, 0.935, 0.995);
        Assert.Equal(recall, index.Recall.Value, 0.02);
        Assert.InRange(bytes.Length, 0, Rows.Values.Length * sizeof(float) * 0.32);
        var (stored, asked) = (Rows.ToRows(), Queries.ToRows());
        Assert.All(results.Neighbors, (list, query) => Assert.All(list, found =>
        {
            double exact = PlainSearch.Distance(asked[query], stored[found.Row], metric);
            Assert.Equal(exact, found.Distance, 0.1 * Math.Abs(exact));
        }));
    }

    [Fact]
    public void AHigherRecallTakesMoreBits()
    {
        int?[] bits = [.. new[] { 0.7, 0.9, 0.98 }.Select(recall => NeighborIndex.Build(Rows, new() { Compact = true, Recall = recall }))
            .Select(index => index.CompactBits)];

        Assert.Equal(bits.Distinct().Order(), bits);
        Assert.Null(NeighborIndex.Build(Rows.Slice(0, 499), new() { Compact = true }).CompactBits);
    }

    [Fact]
    public void TheErrorBoundsTellWhenQueriesGetLessThanTheRecall()
    {
        using var index = NeighborIndex.Build(Rows, new() { Compact = true, Recall = 0.9 });

        // These differ in little but the noise across the subspace, which is small beside the errors of the codes.
        var across = Samples.Dense<float>(300, Embeddings.Columns, seed: 9);
        var plane = Samples.Dense<double>(12, Embeddings.Columns, 1001);
        var (inverse, noise) = (PseudoInverseOf(plane), across.Copy<double>());
        var within = Samples.PlainProduct(Samples.PlainProduct(noise, inverse), plane);
        var far = Samples.Of<float>(300, Embeddings.Columns, (row, column) => 60 * (noise[row, column] - within[row, column]));
        foreach (var queries in new[] { Queries, far })
        {
            var results = index.Search(queries, 10);
            double recall = Embeddings.RecallOf(results.Neighbors, queries, Embeddings.ByNumber(Rows));

            Assert.True(recall >= 0.88 || results.ExpectedRecall < 0.88, $"{recall} where {results.ExpectedRecall} was expected");
            Assert.Equal(queries == far, results.ExpectedRecall < 0.88);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void RowsThatPassTheMemoryBudgetGiveTheSameBytes(bool compact)
    {
        var block = new RowBlock<float>(Rows) { Ids = [.. Enumerable.Range(0, Rows.Rows).Select(row => $"r{row}")] };
        var options = new IndexOptions { Compact = compact };
        using var spooled = NeighborIndex.Build(block, options with { MaxBytesHeld = 50_000 }, new() { Threads = 3 });
        using var held = NeighborIndex.Build(block, options);
        Assert.All([spooled, held], index => index.Remove("r7"));

        Assert.Equal(Embeddings.BytesOf(held), Embeddings.BytesOf(spooled));
    }

    [Fact]
    public void RowsInSeveralPartsAreReadAsOne()
    {
        var rows = new StoredRows<float>(Rows.Slice(0, 1500), Rows.Slice(1500, 1500), Rows.Slice(3000, 1000));

        Samples.AssertSameBytes(Rows.Slice(1400, 1700), rows.Of([.. Enumerable.Range(1400, 1700)]).Slice(0, 1700).ToDense());
        Assert.Equal([2_147_483_520, 2_147_483_520, 256], StoredRows<float>.PartLengths(1 << 25, 128));
    }

    [Fact]
    public void WhatNeedsTheRowsIsRefused()
    {
        using var index = NeighborIndex.Build(Rows.Slice(0, 600), new() { Compact = true });
        static void Refused(string cause, Action action) => Assert.Contains(cause, Assert.Throws<LowdimException>(action).Message);

        Refused("only their codes", () => index.FindPairs(1));
        Refused("only their codes", () => index.Search(Queries, 10, measureRecall: true));
        Refused("below 1", () => NeighborIndex.Build(Rows, new() { Compact = true, Recall = 1 }));
        Refused("l1", () => NeighborIndex.Build(Rows, new() { Compact = true, Metric = SearchMetric.L1 }));
        Refused("sparse", () => NeighborIndex.Build(Rows.ToSparse(), new() { Compact = true }));
        Refused("signs", () => NeighborIndex.Build(Rows, new() { Compact = true, Method = IndexMethod.Forest }));
    }

    private static DenseMatrix<double> PseudoInverseOf(DenseMatrix<double> matrix)
    {
        var inverse = MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfRowArrays(matrix.ToRows()).PseudoInverse();
        return Samples.Of<double>(matrix.Columns, matrix.Rows, (row, column) => inverse[row, column]);
    }
}
