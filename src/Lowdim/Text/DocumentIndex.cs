using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>
/// Ranks documents by the cosine of their tf-idf and a query's. Projection only proposes candidates, since it ranks short queries
/// poorly; their scores are exact. The index holds the texts. It serves any number of threads at once.
/// </summary>
/// <example><code>
/// using var index = DocumentIndex.Build(files.Select(path => new Document(path, File.ReadAllText(path))));
/// var matches = index.Search("boundary layer separation", top: 10);
/// </code></example>
public sealed class DocumentIndex : IDisposable
{
    internal const string TypeName = "document-index";

    // Two terms in one column would make a false match, and here more columns cost little.
    private const int DefaultHashBits = 24;

    // Recall is tuned on queries of so many terms of a held-out document.
    private const int QueryTerms = 8;

    private readonly NeighborIndex _index;
    private readonly TextList _texts;

    private DocumentIndex(NeighborIndex index, TextOptions textOptions, TextList texts) =>
        (_index, Text, _texts) = (index, textOptions, texts);

    /// <summary>How texts are cut into terms.</summary>
    public TextOptions Text { get; }

    /// <summary>
    /// The index of the tf-idf rows, whose ids are the names: for its recall, the graph of documents, near-duplicates,
    /// and to remove documents.
    /// </summary>
    public NeighborIndex Index => _index;

    // The texts go by its slots.
    private RowCatalog Catalog => _index.Content.Catalog;

    /// <summary>Indexes documents. The metric is cosine, whatever the options say, and there are 24 hash bits by default.</summary>
    /// <exception cref="LowdimException">There are no documents, over 2 GB of them, or an option is out of range.</exception>
    public static DocumentIndex Build(
        IEnumerable<Document> documents, TextOptions? textOptions = null, IndexOptions? options = null, RunOptions? run = null) =>
        Build(documents, textOptions, options, earlier: null, run);

    private static DocumentIndex Build(
        IEnumerable<Document> documents, TextOptions? textOptions, IndexOptions? options, RowCatalog? earlier, RunOptions? run)
    {
        ArgumentNullException.ThrowIfNull(documents);
        textOptions = (textOptions ?? new()) with { HashBits = textOptions?.HashBits ?? DefaultHashBits };
        options = (options ?? new()) with { Metric = SearchMetric.Cosine, QueryEntries = QueryTerms };
        options.Validate();
        run ??= RunOptions.Default;
        var (counter, names, builder) = (new TermRows<float>(textOptions), new List<string>(), new TextList.Builder());
        foreach (var document in documents)
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            names.Add(document.Id);
            builder.Add(document.Text);
        }

        var counts = new RowBlock<float>(counter.Count(builder.ToList(), run.Part(0, 0.1))) { Ids = names }.AsSource();
        var tfidf = Preparation.Fit(counts, new() { Scale = [Scaling.Idf, Scaling.Unit] }, run.Silent).Apply(counts);
        var index = NeighborIndex.Build<float>(tfidf, tfidf.Preparation, options, earlier, run.Part(0.1, 0.9));
        return new(index, textOptions, builder.ToList());
    }

    /// <summary>Whether a model file holds a document index.</summary>
    /// <exception cref="LowdimException">The file is not a model, or is damaged.</exception>
    internal static bool IsIn(string path)
    {
        using var file = ModelReader.Open(path);
        return file.Type == TypeName;
    }

    /// <summary>Opens a saved index as <see cref="NeighborIndex.Open(string, bool)"/> does.</summary>
    /// <exception cref="LowdimException">The file is not an index of documents, is damaged, or is from a newer version.</exception>
    public static DocumentIndex Open(string path, bool verify = true) => NeighborIndex.Open(path, TypeName, verify, (file, index) =>
        TextOptions.FromConventions(file.GetSection("text").GetString) is { } terms && terms.Columns == index.Columns
            && index.Ids is not null
            ? new DocumentIndex(index, terms, TextList.Read(file, "texts", index.Rows, mapped: true))
            : throw file.Damaged("its terms do not fit its rows"), QueryTerms);

    /// <summary>Up to <paramref name="top"/> documents, best first. Those that share no term with the query are left out.</summary>
    public IReadOnlyList<DocumentMatch> Search(string query, int top = 10) => SearchAmong(filter: null, query, top);

    /// <summary>The same among the documents that a filter allows.</summary>
    public IReadOnlyList<DocumentMatch> SearchAmong(RowFilter? filter, string query, int top = 10)
    {
        using var lease = _index.Hold();
        using var hold = _index.Content.Read();
        var alone = new RunOptions { Threads = 1 };
        var counts = Text.Count<float>([query], alone);
        var (weights, hasher) = ((SparseMatrix<float>)_index.Preparation.Apply(counts, alone), new TermHasher(Text));
        return [.. _index.SearchAmong(filter, counts.AsSource(), top, run: alone).Neighbors[0]
            .Where(found => found.Distance < 1 && counts.Entries > 0)
            .Select(found => new DocumentMatch(
                found.Row,
                _index.Ids![found.Row],
                1 - found.Distance,
                Snippets.Best(_texts[Catalog.SlotOf(found.Row)!.Value], hasher, weights.RowIndices(0), weights.RowValues(0))))];
    }

    /// <summary>For each query, min(<paramref name="top"/>, documents) rows. A distance is 1 minus the score.</summary>
    public SearchResults Search(IEnumerable<Document> queries, int top, bool measureRecall = false, RunOptions? run = null) =>
        SearchAmong(filter: null, queries, top, measureRecall, run);

    internal SearchResults SearchAmong(RowFilter? filter, IEnumerable<Document> queries, int top, bool measureRecall, RunOptions? run)
    {
        Document[] all = [.. queries];
        var counts = Text.Count<float>(all.Select(query => query.Text), run?.Silent).AsSource();
        var results = _index.SearchAmong(filter, counts, top, measureRecall, run);
        return results with { QueryIds = Array.ConvertAll(all, query => query.Id) };
    }

    /// <summary>A new index with more documents. It equals one built from all of them at once, idf included, and costs as much.</summary>
    public DocumentIndex Add(IEnumerable<Document> documents, RunOptions? run = null) => Add(documents, RepeatedId.Keep, run).Index;

    internal (DocumentIndex Index, int Replaced) Add(IEnumerable<Document> documents, RepeatedId repeated, RunOptions? run)
    {
        using var lease = _index.Hold();
        using var changes = _index.Content.Changes.EnterScope();
        List<Document> all = [.. Catalog.LiveSlots().Select(slot => new Document(Catalog.IdAt(slot)!, _texts[slot]))];
        var (placeOf, replaced) = (all.Index().DistinctBy(one => one.Item.Id).ToDictionary(one => one.Item.Id, one => one.Index), 0);
        foreach (var document in documents)
        {
            if (repeated == RepeatedId.Keep || placeOf.TryAdd(document.Id, all.Count))
            {
                all.Add(document);
                continue;
            }

            all[placeOf[document.Id]] = repeated == RepeatedId.Replace ? document
                : throw new LowdimException($"The id '{Excerpt.Of(document.Id)}' is in the index already, so nothing was added.");
            replaced++;
        }

        return (Build(all, Text, _index.Options, Catalog, run), replaced);
    }

    /// <summary>Saves the index. A failure or a crash leaves the file that was there.</summary>
    public void Save(string path) => _index.Save(TypeName, file => WithTexts(file).Save(path));

    /// <summary>Writes the index to a stream, which stays open.</summary>
    public void Save(Stream stream) => _index.Save(TypeName, file => WithTexts(file).Save(stream));

    /// <inheritdoc cref="NeighborIndex.Dispose"/>
    public void Dispose() => _index.Dispose();

    private ModelWriter WithTexts(ModelWriter file)
    {
        file.AddSection("text", new(Text.ToConventions().Select(fact => KeyValuePair.Create(fact.Key, (JsonNode?)fact.Value))));
        (Catalog.Count == _texts.Count ? _texts : TextList.Of(Catalog.LiveSlots().Select(slot => _texts[slot]))).Write(file, "texts");
        return file;
    }
}
