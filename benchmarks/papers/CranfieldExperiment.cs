using Lowdim.Testing;

namespace Lowdim.Papers;

/// <summary>What projection does to document retrieval, and what exact re-scoring gives back.</summary>
internal static class CranfieldExperiment
{
    private const int Seeds = 3;

    public static void Run()
    {
        var cranfield = new Cranfield(Data.Find("cranfield"));
        var terms = new TextOptions { HashBits = 24 };
        var counts = terms.Count<float>(cranfield.Documents.Select(document => document.Text));
        var tfidf = Preparation.Fit(counts.AsSource(), new() { Scale = [Scaling.Idf, Scaling.Unit] });
        var (documents, queries) = (tfidf.Apply(counts), tfidf.Apply(terms.Count<float>(cranfield.Queries.Select(query => query.Text))));
        double Ranked(RowMatrix<float> rows, RowMatrix<float> asked) =>
            cranfield.MeanAveragePrecision(ExactSearch.Find(rows, asked, rows.Rows, SearchMetric.Cosine));

        Console.WriteLine($"Mean average precision over the full ranking, by projection alone: the mean of {Seeds} seeds.\n");
        Table.Start("k", "gaussian", "sparse");
        foreach (int k in new[] { 256, 1024, 4096 })
        {
            Table.Row([$"{k}", .. new[] { ProjectionKind.Gaussian, ProjectionKind.Sparse }.Select(kind => Enumerable.Range(0, Seeds)
                .Select(seed => Projection.Create(kind, terms.Columns, k, (ulong)seed))
                .Average(map => Ranked(map.Apply(documents), map.Apply(queries)))).Select(precision => $"{precision:F3}")]);
        }

        Console.WriteLine($"\nExact tf-idf gives {Ranked(documents, queries):F3}.\n\nOver the top 100, from an index at recall 0.95:\n");
        Table.Start("method", "tuned for the top", "candidates", "recall of the top 100", "mean average precision");
        foreach (var (method, top) in new (IndexMethod?, int)[]
        {
            (IndexMethod.Exact, 10), (null, 10), (IndexMethod.Signs, 100), (IndexMethod.Forest, 100), (IndexMethod.Tables, 100),
        })
        {
            using var index = DocumentIndex.Build(cranfield.Documents, options: new() { Method = method, Top = top });
            var found = index.Search(cranfield.Queries, 100, measureRecall: true);
            string name = $"{index.Index.Method}".ToLowerInvariant() + (method is null ? " (the default)" : "");
            Table.Row(name, $"{top}", $"{index.Index.Candidates}", $"{found.Recall!.Value:F3}",
                $"{cranfield.MeanAveragePrecision(found.Neighbors):F3}");
        }
    }
}
