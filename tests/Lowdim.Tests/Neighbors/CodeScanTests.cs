namespace Lowdim.Tests;

[Trait("Category", "Kernel")]
public class CodeScanTests
{
    private const int Top = 7;

    public static TheoryData<int, SearchMetric> WidthsAndMetrics => new MatrixTheoryData<int, SearchMetric>(
        [1, 2, 3, 4, 5, 6, 7, 8], [SearchMetric.L2, SearchMetric.InnerProduct]);

    [Theory]
    [MemberData(nameof(WidthsAndMetrics))]
    public void AScanGivesWhatALoopOverTheEstimatesGives(int bits, SearchMetric metric)
    {
        foreach (var (count, columns) in new[] { (1, 5), (33, 1), (300, 67), (270, 530) })
        {
            // With an offset, zero rows and a few long ones.
            var values = Samples.Dense<float>(count + 6, columns, seed: bits);
            var all = Samples.Of<float>(count + 6, columns, (i, j) => (i % 50) switch { 7 => 0, 9 => 300, _ => 1 } * (values[i, j] + 2));
            var (rows, queries) = (all.Slice(0, count), all.Slice(count - 1, 7));
            Quantizer[] quantizers =
                [Quantizer.Create(columns, bits), Quantizer.Create<float>(all.Row(1), bits), QuantizerTests.WithAxes(all, bits)];
            foreach (var quantizer in quantizers)
            {
                using var file = CompressionPlan.For<float>(rows.AsSource(), quantizer).Reopened();
                byte[] codes = new byte[count * quantizer.CodeBytes];
                quantizer.Encode(rows, codes);
                var found = file.Search(queries, Top, metric).Neighbors;
                for (int query = 0; query < queries.Rows; query++)
                {
                    Assert.Equal(ByEstimates(quantizer, codes, queries.Row(query), metric), found[query].Select(near => near.Distance));
                    Assert.Equal(found[query], file.Search<float>(queries.Row(query), Top, metric));
                }
            }
        }
    }

    // A query along a row's own levels gives the greatest sums that the kernel meets.
    [Theory]
    [InlineData(4)]
    [InlineData(8)]
    public void SumsOfSixteenBitsDoNotOverflow(int bits)
    {
        var (quantizer, rows) = (Quantizer.Create(2048, bits), Samples.Dense<float>(40, 2048));
        using var file = CompressionPlan.For<float>(rows.AsSource(), quantizer).Reopened();
        foreach (var queries in new[] { rows, Quantizer.Create(2048, 1).Apply(rows) })
        {
            Assert.Equal(Enumerable.Range(0, 40), file.Search(queries, 1).Neighbors.Select(list => list[0].Row));
        }
    }

    [Theory]
    [InlineData(SearchMetric.L2)]
    [InlineData(SearchMetric.Cosine)]
    [InlineData(SearchMetric.InnerProduct)]
    public void NoRowIsRuledOutThatBelongsAmongTheNearest(SearchMetric metric)
    {
        // Close twins are refined, and a search for all rows rules none out.
        var (values, noise) = (CodeFiles.Steep(400, 48), Samples.Dense<float>(400, 48, seed: 2));
        var rows =
            Samples.Of<float>(400, 48, (i, j) => i == 3 ? 0 : 0.2 + (i < 100 ? values[i / 2, j] + (1e-3 * noise[i, j]) : values[i, j]));
        using var file = CompressionPlan.Fit(rows, new() { Eps = 0.3 }).Reopened();
        Assert.InRange(file.Size.RefinedRows, 90, 399);
        var queries = rows.Slice(0, 130);
        var all = file.Search(queries, 400, metric).Neighbors;
        Assert.Equal(all.Select(list => list[..Top]), file.Search(queries, Top, metric).Neighbors);
    }

    [Theory]
    [InlineData(SearchMetric.L2, 0.01)]
    [InlineData(SearchMetric.Cosine, 0.004)]
    [InlineData(SearchMetric.InnerProduct, 0.15)]
    public void DistancesAreThoseOfTheMetric(SearchMetric metric, double tolerance)
    {
        var (rows, queries) = (Samples.Dense<float>(50, 100), Samples.Dense<float>(5, 100, seed: 2));
        using var file = CompressionPlan.Fit(rows, new() { Bits = 8, Metric = metric }).Reopened();
        var (stored, asked) = (rows.ToRows(), queries.ToRows());
        Assert.All(file.Search(queries, 99).Neighbors, (list, query) =>
        {
            Assert.Equal(50, list.DistinctBy(near => near.Row).Count());
            Assert.All(list, near =>
                Assert.Equal(PlainSearch.Distance(stored[near.Row], asked[query], metric), near.Distance, 2 * tolerance));
        });
    }

    private static double[] ByEstimates(Quantizer quantizer, byte[] codes, ReadOnlySpan<float> query, SearchMetric metric)
    {
        float[] prepared = new float[quantizer.PreparedQueryLength];
        quantizer.PrepareQuery(query, prepared);
        return [.. codes.Chunk(quantizer.CodeBytes).Select(code => metric == SearchMetric.L2
            ? Math.Sqrt(Math.Max(0, quantizer.EstimateSquaredDistance(prepared, code).Value))
            : 0 - quantizer.EstimateInnerProduct(prepared, code).Value).Order().Take(Top)];
    }
}
