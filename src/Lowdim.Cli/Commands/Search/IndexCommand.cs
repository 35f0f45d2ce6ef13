using System.CommandLine;

namespace Lowdim.Cli;

internal sealed class IndexCommand : Subcommand
{
    public const string Job = "Build an index of rows or documents that reaches a given recall.";

    private readonly InputsArgument _inputs = new();
    private readonly SideFileFlag _output = new("--output", "INDEX", "The index file to write.") { Required = true, Aliases = { "-o" } };
    private readonly NumberFlag _recall = new("--recall", "R", "The share of the true neighbours to find; 1 is exact. Default: 0.95.");
    private readonly CountFlag _top = new("--top", "The number of neighbours to tune for. Default: 10.", 1, IndexOptions.MaxTop);
    private readonly ChoiceFlag _metric = new("--metric", "What makes a row near. Default: l2; for text, cosine.", MetricNames.All);
    private readonly ChoiceFlag _method =
        new("--method", "How to search. Default: the one that reaches the recall with the least work.", SearchNames.Methods);
    private readonly SeedFlag _seed = new();
    private readonly Option<bool> _add = new("--add") { Description = "Add the input to the index that is there, and measure it again." };
    private readonly PreparationFlags _preparation = new();

    public IndexCommand()
        : base(
            "index",
            Job,
            "lowdim index vectors.npy -o vectors.lowdim --metric cosine --recall 0.99",
            "lowdim index more.npy -o vectors.lowdim --add",
            "lowdim index docs/ -o docs.lowdim")
    {
        Array.ForEach<Option>([_output, _recall, _top, _metric, _method, _seed, _add], Add);
        Add(_inputs);
        _preparation.AddTo(this, followsModel: true);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string path = invocation.Get(_output)!;
        var options = ReadOptions(invocation);
        using var file = _output.Start(invocation)!;
        if (invocation.Get(_add))
        {
            file.Reserve(() => invocation.Note($"Waiting for another run that adds to {path}."), invocation.Interruption.Token);
        }

        var (index, before) = invocation.Get(_add) ? AddTo(invocation, path) : (Build(invocation, options), 0);
        if (index.Documents is { } documents)
        {
            documents.Save(file.Stream);
        }
        else
        {
            index.Rows.Save(file.Stream);
        }

        OutputFlags.RequireUninterrupted(invocation);
        file.Commit(durable: true);
        RowWarnings.OfRepeatedIds(invocation, index, before);
        IndexWording.Summarize(invocation, index, before, path);
        return ExitCode.Done;
    }

    private IndexOptions ReadOptions(Invocation invocation)
    {
        var options = new IndexOptions { Method = (IndexMethod?)_method.Read(invocation), Seed = _seed.Read(invocation) };
        options = options with
        {
            Metric = (SearchMetric?)_metric.Read(invocation) ?? options.Metric,
            Recall = _recall.Read(invocation) ?? options.Recall,
            Top = (int?)_top.Read(invocation) ?? options.Top,
        };
        options.Validate();
        return options;
    }

    private OpenedIndex Build(Invocation invocation, IndexOptions options)
    {
        var file = _preparation.Input.Open(invocation, invocation.Get(_inputs));
        if (file.Text is { } terms)
        {
            invocation.WarnOfNoEffect(when: true, "on an index of documents", _preparation.ForNumbers);
            return OpenedIndex.WithDocuments(invocation, file, documents =>
                _metric.Read(invocation) is null or (int)SearchMetric.Cosine
                    ? new OpenedIndex(DocumentIndex.Build(documents, terms, options, invocation.Step("Indexing")))
                    : throw new LowdimException("Documents are ranked by the cosine of tf-idf. Leave out --metric."));
        }

        using var input = _preparation.Prepare(invocation, file);
        var run = invocation.Step("Indexing");
        var index = input.UseDouble
            ? NeighborIndex.Build<double>(input.Source, options, run)
            : NeighborIndex.Build<float>(input.Source, options, run);
        IndexWording.ReportReading(invocation, input);
        return new(index, null);
    }

    // The old index is closed before its file is replaced, as Windows demands.
    private (OpenedIndex Index, int RowsBefore) AddTo(Invocation invocation, string path)
    {
        if (Array.Find<TextFlag>([_recall, _top, _metric, _method, _seed], flag => invocation.Get(flag) is not null) is { } given)
        {
            throw new LowdimException($"--add keeps the settings of the index, so {given.Name} cannot be given with it.");
        }

        using var old = OpenedIndex.Open(path, verify: true);
        if (old.Documents is { } stored)
        {
            invocation.WarnOfNoEffect(when: true, "on an index of documents", _preparation.ForNumbers);
            var file = _preparation.Input.OpenText(invocation, invocation.Get(_inputs), stored.Text);
            return (new(OpenedIndex.WithDocuments(invocation, file, more => stored.Add(more, invocation.Step("Indexing")))), old.Rows.Rows);
        }

        invocation.WarnOfNoEffect(when: true, "with --add, as the index keeps its precision", _preparation.Precision);
        using var input = _preparation.Open(invocation, invocation.Get(_inputs), old.Rows.Preparation);
        var index = old.Rows.Add(input.Source, invocation.Step("Indexing"));
        IndexWording.ReportReading(invocation, input);
        return (new(index, null), old.Rows.Rows);
    }
}
