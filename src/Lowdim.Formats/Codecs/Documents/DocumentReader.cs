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
        var saved = TextOptions.FromConventions(key => options.Model?[key]);
        Terms = saved ?? options.Text ?? new();
        Terms.Validate();
        var first = sources[0].Documents.Schema;
        var fault = options.Text?.AgreesWith(Terms) == false ? "the model cuts text into terms in its own way, which cannot be changed."
            : saved is null && options.Model is not null ? "it is read as text, but the model was fitted on numbers."
            : options.Transpose || options.Drop.Count > 0 ? Phrase.Of($"{Setting.Transpose} and {Setting.Drop} do not apply to text.")
            : !first.IsFromFile && (options.Id is not (null or "none") || options.Label is not (null or "none"))
                ? Phrase.Of(
                    $"{Setting.Id} and {Setting.Label} need a file with columns, with the documents in the one that {Setting.Text} names.")
            : sources.Any(source => (source.Documents.Schema.IdName, source.Documents.Schema.LabelName) != (first.IdName, first.LabelName))
                ? "the files differ in their id or label columns."
            : null;
        Schema = fault is not null ? throw Place.Of(sources[0].Name).Mismatch(fault) : (Schema with
        {
            Columns = Terms.Columns,
            FileColumns = Terms.Columns,
            IsSparse = true,
            HoldsTerms = true,
            IdName = first.IdName,
            LabelName = first.LabelName,
            Conventions = Terms.ToConventions().Concat(first.Conventions).ToDictionary(),
        }).With(Convention.TextFormat, first.IsFromFile ? format : null);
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
                    Ids = Schema.IdName is null ? null : tags.ConvertAll(tag => tag.Id!),
                    Labels = Schema.LabelName is null ? null : tags.ConvertAll(tag => tag.Label!),
                };
            }
        }

        Rows = rows > 0 || _mayBeEmpty ? rows : throw NoDocuments();
        if (empty > 0)
        {
            _notes.Warn("empty-documents", $"no term is found in {English.Count(empty, "document")}, which gives a row of zeros");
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
