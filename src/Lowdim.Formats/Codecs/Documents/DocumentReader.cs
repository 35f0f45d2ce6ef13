namespace Lowdim.Formats;

/// <summary>Reads documents as sparse rows of term frequencies.</summary>
internal sealed class DocumentReader : FormatReader
{
    // A block ends after so much text, which keeps its terms within some tens of megabytes.
    private const int BlockBytes = 1 << 20;

    private readonly ReadNotes _notes;
    private IReadOnlyList<(string Name, DocumentSource Documents)> _sources;
    private bool _mayBeEmpty;

    public DocumentReader(
        IReadOnlyList<(string Name, DocumentSource Documents)> sources, string format, ReadOptions options, ReadNotes notes)
    {
        (_sources, Format, _notes) = (sources, format, notes);
        var saved = TextOptions.FromFacts(options.SavedFact);
        Terms = saved ?? options.Text ?? new();
        Terms.Validate();
        (Columns, IsSparse, IdName, LabelName) = (Terms.Columns, true, sources[0].Documents.IdName, sources[0].Documents.LabelName);
        bool hasFields = sources[0].Documents is RecordDocuments;
        string? fault = options.Text?.AgreesWith(Terms) == false ? "the model cuts text into terms in its own way, which cannot be changed."
            : saved is null && options.SavedLayout is not null ? "it is read as text, but the model was fitted on numbers."
            : options.Transpose || options.Drop.Count > 0 ? "--transpose and --drop do not apply to text."
            : !hasFields && (options.Id is not (null or "none") || options.Label is not (null or "none"))
                ? "--id and --label need a table or JSON Lines, with the documents in the column that --text names."
            : sources.Any(source => (source.Documents.IdName, source.Documents.LabelName) != (IdName, LabelName))
                ? "the files differ in their id or label columns."
            : null;
        if (fault is not null)
        {
            throw new LowdimException($"{sources[0].Name}: {fault}");
        }

        foreach (var (key, value) in Terms.ToFacts().Concat(sources[0].Documents.Facts))
        {
            Facts[key] = value;
        }

        if (hasFields)
        {
            Facts["text_format"] = format;
        }
    }

    public string Format { get; }

    public TextOptions Terms { get; }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        var (counter, texts, tags) = (new TermRows<T>(Terms), new TextList.Builder(), new List<DocumentTag>());
        long rows = 0, empty = 0;
        using var all = _sources.SelectMany(source => source.Documents.Read(texts, run)).GetEnumerator();
        for (bool more = true; more; texts.Clear(), tags.Clear())
        {
            while (tags.Count < blockRows && texts.Bytes < BlockBytes && (more = all.MoveNext()))
            {
                tags.Add(all.Current);
            }

            if (tags.Count > 0)
            {
                var counts = counter.Count(texts.ToList(), run.Silent);
                (rows, empty) = (rows + counts.Rows, empty + Enumerable.Range(0, counts.Rows).Count(row => counts.RowIndices(row).IsEmpty));
                yield return new(counts)
                {
                    Ids = IdName is null ? null : tags.ConvertAll(tag => tag.Id!),
                    Labels = LabelName is null ? null : tags.ConvertAll(tag => tag.Label!),
                };
            }
        }

        Rows = rows > 0 || _mayBeEmpty ? rows : throw NoDocuments();
        if (empty > 0)
        {
            _notes.Warn($"no term is found in {Places.Count(empty, "document")}, which gives a row of zeros");
        }
    }

    public IEnumerable<Document> ReadDocuments(RunOptions run)
    {
        var texts = new TextList.Builder();
        bool any = false;
        foreach (var (name, documents) in _sources)
        {
            foreach (var tag in documents.Read(texts, run))
            {
                yield return new(tag.Id ?? $"{Path.GetFileName(name)}:{tag.Line}", texts.ToList()[0]);
                texts.Clear();
                any = true;
            }
        }

        if (!any && !_mayBeEmpty)
        {
            throw NoDocuments();
        }
    }

    public override long CountRows(RunOptions run) => Rows ?? ReadDocuments(run).LongCount();

    public override bool TrySeek(Shard shard)
    {
        var (first, count, within) = shard.Among(_sources.Count);
        if (within.Count > 1 && !_sources[first].Documents.TrySeek(within))
        {
            return false;
        }

        (_sources, Rows, _mayBeEmpty) = ([.. _sources.Skip(first).Take(count)], null, true);
        return true;
    }

    public override string PlaceOfRow(long row) => $"document {row + 1}{(_mayBeEmpty ? " of the shard" : "")}";

    private LowdimException NoDocuments() => new($"{_sources[0].Name}: it holds no document.");
}
