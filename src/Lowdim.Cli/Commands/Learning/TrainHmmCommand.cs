using System.Text.Json.Nodes;

namespace Lowdim.Cli;

internal sealed class TrainHmmCommand : TrainModelCommand<HiddenMarkovModel>
{
    private readonly CountFlag _states = new("--states", "The number of hidden states, or of those for each class.", 1, int.MaxValue)
    { Required = true };

    private readonly CountFlag _components = new("--components", "The Gaussians in each state. Default: 1.", 1, int.MaxValue, "-m");
    private readonly ChoiceFlag _topology = new(
        "--topology", "Whether any state can follow any, or only the next. Default: ergodic.", ["ergodic", "left-right"]);

    private readonly EmFlags _em = new(new HmmOptions(1).Covariance);

    public TrainHmmCommand()
        : base(
            "hmm",
            "A hidden Markov model of sequences, marked by --id or by blank lines. With labels, a classifier.",
            "lowdim train hmm frames.txt --states 4 --save-model states.lowdim",
            "lowdim train hmm poses.csv --id take --label action --states 5 --topology left-right -k 20 --save-model actions.lowdim")
    {
        Add(_states);
        Add(_components);
        Add(_topology);
        _em.AddTo(this);
        AddReadingFlags();
    }

    protected override bool ReadsSequences => true;

    protected override HiddenMarkovModel Train<T>(Invocation invocation, PreparedInput input)
    {
        var options = new HmmOptions((int)_states.Read(invocation)!)
        {
            Components = (int?)_components.Read(invocation) ?? 1,
            Topology = (HmmTopology)(_topology.Read(invocation) ?? 0),
        };
        PredictionOutput.WarnOfUnmarkedSequences(invocation, input);
        input.File.KeepForRereading();
        return HiddenMarkovModel.Fit<T>(input.Source, _em.Fill(invocation, options), invocation.Step("Training"));
    }

    protected override long CountExamples(HiddenMarkovModel model) => model.TrainingSequences ?? 0;

    protected override ((string, string?)[], JsonObject) Describe(Invocation invocation, HiddenMarkovModel model)
    {
        string data = $"{English.Count(model.TrainingSequences ?? 0, "sequence")} of {English.Count(model.History!.Rows, "frame")} in all";
        string states = $"{English.Count(model.States, "state")}{(model.Classes is null ? "" : " a class")}";
        return (
            [("model", $"{states} with {EmFlags.NameOf(model.Covariance)} covariance, from {data}"),
                .. EmFlags.Describe(model, model.History)],
            EmFlags.ToJson(model, model.Covariance, model.History).With(("states", model.States), ("sequences", model.TrainingSequences)));
    }
}
