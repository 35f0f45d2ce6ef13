using System.CommandLine;

namespace Lowdim.Cli;

internal sealed class IndexCommand : Subcommand
{
    public const string Job = "Build an index of rows or documents that reaches a given recall.";

    private readonly InputsArgument _inputs = new() { Arity = ArgumentArity.ZeroOrMore };
    private readonly SideFileFlag _output = new("--output", "INDEX", "The index file to write.") { Required = true, Aliases = { "-o" } };
    private readonly NumberFlag _recall = new("--recall", "R", "The share of the true neighbours to find; 1 is exact. Default: 0.95.");
    private readonly CountFlag _top = new("--top", "The number of neighbours to tune for. Default: 10.", 1, IndexOptions.MaxTop);
    private readonly ChoiceFlag _metric = new("--metric", "What makes a row near. Default: l2; for text, cosine.", MetricNames.All);
    private readonly ChoiceFlag _method =
        new("--method", "How to search. Default: the one that reaches the recall with the least work.", SearchNames.Methods);
    private readonly SeedFlag _seed = new();
    private readonly Option<bool> _add = new("--add") { Description = "Add the input to the index that is there, or start one." };
    private readonly RowListFlag _remove = new("--remove", "Remove the rows in this file: an id or a row number on each line.");
    private readonly ChoiceFlag _repeated =
        new("--repeated-ids", "What --add does with an id that is there already. Default: keep, and warn.", ["refuse", "replace", "keep"]);

    private readonly Option<bool> _compact = new("--compact") { Description = "Keep codes and no rows. Distances are then estimates." };
    private readonly ShardFlag _shard = new() { Description = "Index only part I, counting from 0, of N. Search a folder of all parts." };
    private readonly PreparationFlags _preparation = new();

    public IndexCommand()
        : base(
            "index",
            Job,
            "lowdim index vectors.npy -o vectors.lowdim --metric cosine --recall 0.99",
            "lowdim index vectors.npy -o small.lowdim --compact",
            "lowdim index more.npy -o vectors.lowdim --add",
            "lowdim index -o vectors.lowdim --remove ids.txt",
            "lowdim index docs/ -o docs.lowdim")
    {
        Array.ForEach<Option>([_output, _recall, _top, _metric, _method, _seed, _compact, _shard, _add, _repeated, _remove], Add);
        Add(_inputs);
        _preparation.AddTo(this, followsModel: true);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string path = invocation.Get(_output)!;
        var (options, adds, removes) = (ReadOptions(invocation), invocation.Get(_add), invocation.IsGiven(_remove));
        string[] inputs = invocation.GetOptional(_inputs) ?? [];
        if (inputs is [] ? adds || !removes : removes && !adds)
        {
            throw new LowdimException(inputs is [] ? "Give the input: the files to index." : "With --remove, an input needs --add.");
        }

        invocation.WarnOfNoEffect(!adds, "without --add", _repeated);
        using var file = _output.Start(invocation)!;
        if (adds || removes)
        {
            file.Reserve(() => invocation.Note($"Waiting for another run that changes {path}."), invocation.Interruption.Token);
        }

        bool isThere = removes || (adds && Path.Exists(RealPath.ForOpening(path)));
        if (adds && !isThere)
        {
            invocation.Note($"{path} is not there, so this starts it.");
        }

        // The old index is closed before its file is replaced, as Windows demands.
        Action summarize;
        using (var old = isThere ? OpenedIndex.Open(path, verify: true) : null)
        {
            var (changed, change) = old is null ? (Build(invocation, inputs, options), null) : Change(invocation, inputs, old, options);
            using var index = changed;
            if (index.Rows.Recall.Value < index.Rows.Options.Recall && old is null)
            {
                return IndexWording.FailRecall(invocation, index.Rows);
            }

            index.Save(file.Stream);
            long bytes = file.Stream.CanSeek ? file.Stream.Position : 0;
            summarize = () => IndexWording.Summarize(invocation, index, change, path, bytes);
        }

        OutputFlags.RequireUninterrupted(invocation);
        file.Commit(durable: true);
        summarize();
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
            Compact = invocation.Get(_compact),
        };
        options.Validate();
        return options;
    }

    private OpenedIndex Build(Invocation invocation, string[] inputs, IndexOptions options)
    {
        var file = _preparation.Input.Open(invocation, inputs);
        if (file.Text is { } terms)
        {
            invocation.WarnOfNoEffect(when: true, "on an index of documents", _preparation.ForNumbers);
            return OpenedIndex.WithDocuments(invocation, file, documents =>
                invocation.IsGiven(_shard) ? throw new LowdimException("Documents share one idf, so their index cannot have shards.")
                : _metric.Read(invocation) is null or (int)SearchMetric.Cosine
                    ? new OpenedIndex(DocumentIndex.Build(documents, terms, options, invocation.Step("Indexing")))
                : throw new LowdimException("Documents are ranked by the cosine of tf-idf. Leave out --metric."));
        }

        using var input = _preparation.Prepare(invocation, file);
        if (_shard.Read(invocation) is { } shard)
        {
            options = options with { Shard = new(shard.Index, shard.Count, file.StoredBytes ?? 0) };
            file.SelectShard(shard, invocation.Step("Finding the shard"));
        }

        var run = invocation.Step("Indexing");
        var index = input.UseDouble
            ? NeighborIndex.Build<double>(input.Source, options, run)
            : NeighborIndex.Build<float>(input.Source, options, run);
        IndexWording.ReportReading(invocation, input);
        return new(index, null);
    }

    private (OpenedIndex Index, IndexChange? Change) Change(Invocation invocation, string[] inputs, OpenedIndex old, IndexOptions asked)
    {
        var index = old.Rows;
        var own = index.Options;
        (Option Flag, bool Differs)[] settings =
        [
            (_recall, asked.Recall != own.Recall), (_top, asked.Top != own.Top), (_metric, asked.Metric != own.Metric),
            (_method, asked.Method != own.Method), (_seed, asked.Seed != own.Seed), (_compact, !own.Compact), (_shard, true),
        ];
        if (Array.Find(settings, setting => setting.Differs && invocation.IsGiven(setting.Flag)).Flag is { } given)
        {
            throw new LowdimException(
                $"{(inputs is [] ? "--remove" : "--add")} keeps the settings of the index, so {given.Name} cannot be changed with it.");
        }

        var unwanted = _remove.Read(invocation, index.Ids, index.Contains);
        int removed = unwanted is null ? 0 : index.RemoveAll(unwanted, invocation.Step("Removing"));
        var (firstNew, repeated) = (index.NextRow, (RepeatedId?)_repeated.Read(invocation));
        var (changed, replaced) = inputs is [] ? (old, 0)
            : old.Documents is { } documents ? AddDocuments(invocation, inputs, documents, repeated ?? RepeatedId.Keep)
            : (old, AddRows(invocation, inputs, index, repeated ?? RepeatedId.Keep));
        if (repeated is null)
        {
            RowWarnings.OfRepeatedIds(invocation, changed, firstNew);
        }

        if (changed.Rows.Recall.Value < index.Options.Recall)
        {
            invocation.Warn(
                "coarse-codes", "The codes have become too coarse for the recall that was asked for. Index all rows again to restore it.");
        }

        return (changed, new(changed.Rows.NextRow - firstNew, replaced, removed));
    }

    /// <summary>Returns how many rows were replaced.</summary>
    private int AddRows(Invocation invocation, string[] inputs, NeighborIndex index, RepeatedId repeated)
    {
        invocation.WarnOfNoEffect(when: true, "with --add, as the index keeps its precision", _preparation.Precision);
        using var input = _preparation.Open(invocation, inputs, index.Preparation);
        int firstNew = index.NextRow, rows = index.InsertAll(input.Source, repeated, invocation.Step("Indexing")).Count;
        IndexWording.ReportReading(invocation, input);
        return rows - (index.NextRow - firstNew);
    }

    private (OpenedIndex Index, int Replaced) AddDocuments(Invocation invocation, string[] inputs, DocumentIndex index, RepeatedId repeated)
    {
        invocation.WarnOfNoEffect(when: true, "on an index of documents", _preparation.ForNumbers);
        var file = _preparation.Input.OpenText(invocation, inputs, index.Text);
        var (added, replaced) = OpenedIndex.WithDocuments(invocation, file, more => index.Add(more, repeated, invocation.Step("Indexing")));
        return (new(added), replaced);
    }
}
