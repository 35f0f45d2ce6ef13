using System.Numerics;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>What all kinds of training share: opening the data, saving the model and telling of it.</summary>
internal abstract class TrainModelCommand<TModel> : Subcommand
    where TModel : Predictor
{
    private const int ClassesShown = 12;

    private readonly InputsArgument _inputs = new();
    private readonly SideFileFlag _model =
        new("--save-model", "FILE", "Where to save the model, for 'lowdim predict'.") { Required = true };
    private readonly PreparationFlags _preparation = new();

    protected TrainModelCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        Add(_inputs);
        Add(_model);
    }

    /// <summary>Whether blank lines part the rows into sequences.</summary>
    protected virtual bool ReadsSequences => false;

    public sealed override int Run(Invocation invocation)
    {
        using var file = _model.Start(invocation)!;
        using var input = _preparation.Open(invocation, invocation.Get(_inputs), sequences: ReadsSequences);
        var labels = new LabelColumn(invocation, input);
        var model = labels.Explain(() => input.UseDouble ? Train<double>(invocation, input) : Train<float>(invocation, input));
        new TrainedModel(model, input.Preparation).Save(file.Stream);
        Finish(invocation, input, model, file);
        input.ReportReading();
        labels.WarnOfLoneClasses(model.Classes?.Count ?? 0, CountExamples(model), ReadsSequences ? "sequence" : "row");
        invocation.Warn(model.Diagnostics);
        var (lines, json) = Describe(invocation, model);
        string? classes = model.Classes is not { } names ? null : $"{names.Count}: {English.Some(names, ClassesShown)}";
        invocation.Summarize(Results.Table([("saved", invocation.Get(_model)), .. lines, ("classes", classes)]), () => json.With(
            ("type", Name),
            ("columns", model.Inputs),
            ("classes", model.Classes is null ? null : Results.List(model.Classes)),
            ("model", invocation.Get(_model))));
        return ExitCode.Done;
    }

    /// <summary>Call it last in the constructor.</summary>
    protected void AddReadingFlags(ClientFlags? cluster = null)
    {
        _preparation.Cluster = cluster;
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    protected abstract TModel Train<T>(Invocation invocation, PreparedInput input)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>The number of rows, or of sequences, that the model learnt from.</summary>
    protected abstract long CountExamples(TModel model);

    protected abstract ((string Name, string? Value)[] Lines, JsonObject Json) Describe(Invocation invocation, TModel model);

    /// <summary>Puts the model in place, with any other output.</summary>
    protected virtual void Finish(Invocation invocation, PreparedInput input, TModel model, AtomicFile file)
    {
        OutputFlags.RequireUninterrupted(invocation);
        file.Commit(durable: true);
    }
}
