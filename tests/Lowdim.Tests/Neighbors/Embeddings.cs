namespace Lowdim.Tests;

/// <summary>Rows like embeddings, and the recall of an index by a plain loop over them.</summary>
internal static class Embeddings
{
    public const int Columns = 64;

    /// <summary>Rows near a subspace of 12 dimensions that the <paramref name="topic"/> picks, away from the origin.</summary>
    public static DenseMatrix<float> Draw(int rows, int seed, int topic = 1, double noise = 0.3)
    {
        var signal = Samples.PlainProduct(Samples.Dense<double>(rows, 12, seed), Samples.Dense<double>(12, Columns, 1000 + topic));
        var (jitter, center) = (Samples.Dense<double>(rows, Columns, seed + 500), Samples.Dense<double>(1, Columns, 2000 + topic));
        return Samples.Of<float>(rows, Columns, (row, column) => signal[row, column] + (noise * jitter[row, column]) + center[0, column]);
    }

    public static Dictionary<int, double[]> ByNumber(DenseMatrix<float> rows) =>
        rows.ToRows().Index().ToDictionary(row => row.Index, row => row.Item);

    /// <summary>The share of the true top 10 among the <paramref name="rows"/> that was found. It fails on any other row.</summary>
    public static double RecallOf(
        IReadOnlyList<Neighbor[]> found, DenseMatrix<float> queries, Dictionary<int, double[]> rows, SearchMetric metric = default) =>
        queries.ToRows().Zip(found).AsParallel().Average(pair =>
        {
            var (query, list) = pair;
            int top = Math.Min(10, rows.Count);
            Assert.Equal(top, list.DistinctBy(neighbor => neighbor.Row).Count());
            double last = rows.Values.Select(row => PlainSearch.Distance(query, row, metric)).Order().ElementAt(top - 1);
            return list.Count(neighbor => PlainSearch.Distance(query, rows[neighbor.Row], metric) <= last) / (double)top;
        });

    public static byte[] BytesOf(NeighborIndex index)
    {
        using var stream = new MemoryStream();
        index.Save(stream);
        return stream.ToArray();
    }
}
