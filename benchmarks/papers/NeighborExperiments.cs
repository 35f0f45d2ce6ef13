namespace Lowdim.Papers;

/// <summary>Whether queries that an index has never seen get the recall that it was asked for.</summary>
internal static class NeighborExperiments
{
    private static readonly double[] Recalls = [0.9, 0.95, 0.99];

    public static void Recall()
    {
        var sift = Data.Load(Data.Find("sift/sift-dataset-5k.tsv.gz"), new() { Id = "last" }).Values;
        var arxiv = Data.Load(Data.Find("embeddings/arxiv_embeddings.npy")).Values;
        var danish = Data.Load(Data.Find("embeddings/danish_newspapers.parquet")).Values;
        danish = Preparation.Fit(danish.AsSource(), new() { Missing = MissingPolicy.DropRows }).Apply(danish);
        IndexMethod?[] every = [null, IndexMethod.Forest, IndexMethod.Tables];
        Console.WriteLine("Recall of the top 10 on unseen queries, and in brackets on the index's own held-out rows.\n");
        Table.Start(["rows", "queries", "metric", "method", .. Recalls.Select(recall => $"asked {recall}")]);
        Measure(
            "Fashion-MNIST", Data.Load(Data.Fashion()).Values, Data.Load(Data.Fashion("t10k-images-idx3")).Values, SearchMetric.L2, [null]);
        Measure("SIFT", sift.Slice(0, 4500), sift.Slice(4500, 500), SearchMetric.L2, every);
        Measure("SIFT", sift.Slice(0, 4500), sift.Slice(4500, 500), SearchMetric.L1, [null, IndexMethod.Tables]);
        Measure("SIFT, other images as queries", sift, Data.Load(Data.Find("sift/siftsmall_query.fvecs")).Values, SearchMetric.L2, [null]);
        Measure("arXiv embeddings", arxiv.Slice(0, 1600), arxiv.Slice(1600, 400), SearchMetric.Cosine, every);
        Measure("arXiv embeddings", arxiv.Slice(0, 1600), arxiv.Slice(1600, 400), SearchMetric.InnerProduct, [null]);
        Measure("Danish newspaper embeddings", danish.Slice(0, 1100), danish.Slice(1100, danish.Rows - 1100), SearchMetric.Cosine, [null]);
    }

    private static void Measure(string name, RowMatrix<float> rows, RowMatrix<float> queries, SearchMetric metric, IndexMethod?[] methods)
    {
        foreach (var method in methods)
        {
            var results = Array.ConvertAll(Recalls, recall =>
            {
                using var index = NeighborIndex.Build(rows, new() { Metric = metric, Recall = recall, Method = method });
                return (index.Method, Own: index.Recall.Value, Unseen: index.Search(queries, 10, measureRecall: true).Recall!);
            });
            string chosen = string.Join(", ", results.Select(result => $"{result.Method}".ToLowerInvariant()).Distinct());
            Table.Row([
                $"{name}, {rows.Rows} x {rows.Columns}", $"{results[0].Unseen.Queries}", $"{metric}".ToLowerInvariant(),
                method is null
                    ? $"{chosen} (chosen)"
                    : chosen, .. results.Select(result => $"{result.Unseen.Value:F3} ({result.Own:F3})")]);
        }
    }
}
