using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>The files that one decomposition writes. They are started before the work, and all appear at its end.</summary>
internal sealed class ScoreOutput
{
    private readonly Invocation _invocation;
    private readonly ScoreFlags _flags;
    private readonly SideFiles _files;

    public ScoreOutput(Invocation invocation, ScoreFlags flags, SideFiles files)
    {
        (_invocation, _flags, _files) = (invocation, flags, files);
        if (invocation.Get(flags.Labels) is { } labels)
        {
            invocation.Paths.AddInput(File.Exists(labels) ? labels : throw new LowdimException(
                $"{labels}: there is no such file. --labels takes a table of ids and labels; for a column of the input, give --label."));
        }
        else if ((invocation.Get(flags.LabelsColumn) ?? invocation.Get(flags.LabelsId)) is not null)
        {
            throw new LowdimException("--labels-column and --labels-id describe the file of --labels, which is not given.");
        }

        Path = flags.Output.Claim(invocation);
        files.Start(flags.Model, flags.Report);
    }

    public string? Path { get; }

    public bool WantsReport => _files[_flags.Report] is not null;

    /// <summary>The line of the summary that says what was written.</summary>
    public string? Wrote { get; private set; }

    /// <summary>Refuses what would otherwise fail only after the work.</summary>
    public void Check(PreparedInput input)
    {
        if (_invocation.Get(_flags.Labels) is not null && input.File.IdName is null)
        {
            throw new LowdimException($"{input.File.Name}: --labels joins on ids, and the rows have none. Name their column with --id.");
        }
    }

    /// <summary>Writes the scores, the model and the page that <paramref name="report"/> makes, and puts all files in place.</summary>
    public void Write<T>(PreparedInput input, RowSource scores, Transform? transform, Func<RowBlock<T>, HtmlPage> report)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var run = _invocation.Step("Scoring");
        var options = input.OptionsFor(scores);
        string? labels = _invocation.Get(_flags.Labels);
        if (WantsReport || labels is not null)
        {
            var all = scores.ReadAll<T>(run);
            if (labels is not null)
            {
                (all, options) = (all with { Labels = Join(labels, all.Ids!) }, options with { LabelName = "label" });
            }

            scores = all.AsSource();
            if (_files[_flags.Report] is { } page)
            {
                report(all).Write(page.Stream);
            }
        }

        if (_files[_flags.Model] is { } model)
        {
            new Model(transform!, input.Preparation).Save(model.Stream);
        }

        if (Path is null)
        {
            _files.Commit();
            return;
        }

        long rows = _flags.Output.Write(_invocation, options, scores.Read<T>(int.MaxValue, run), run, _files.All);
        Wrote = $"{rows} x {scores.Columns} {input.TypeName} scores to {Results.NameOf(Path)}";
    }

    private IReadOnlyList<string> Join(string path, IReadOnlyList<string> ids)
    {
        var file = LabelFile.Join(path, ids, _invocation.Get(_flags.LabelsColumn), _invocation.Get(_flags.LabelsId));
        _invocation.Note($"{path}: {file.Choice} (--labels-id and --labels-column override).");
        _invocation.WarnAbout(
            path,
            file.Unmatched == 0 ? file.Diagnostics
                : [.. file.Diagnostics, new("unlabelled-rows", $"it has no label for {file.Unmatched} of the {ids.Count} rows")]);
        return file.Labels;
    }
}
