using System.CommandLine;

namespace Lowdim.Cli;

internal sealed class PredictCommand : Subcommand
{
    public const string Job = "Use a trained model on new rows, and score it if they have labels.";

    private readonly ModelArgument _model = new();
    private readonly InputsArgument _inputs = new();
    private readonly OutputFlags _output = new(required: false);
    private readonly Option<bool> _paths =
        new("--paths") { Description = "For a hidden Markov model, write the likeliest state of each frame." };
    private readonly PreparationFlags _preparation = new();

    public PredictCommand()
        : base(
            "predict",
            Job,
            "lowdim predict price.lowdim new.csv -o prices.csv",
            "lowdim predict digits.lowdim test.csv --json",
            "lowdim predict states.lowdim frames.txt --paths -o states.csv")
    {
        Add(_model);
        Add(_inputs);
        _output.AddTo(this);
        Add(_paths);
        _preparation.AddTo(this, fits: false, followsModel: true);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string? path = _output.Claim(invocation);
        invocation.Paths.AddInput(invocation.Get(_model));
        var model = TrainedModel.Load(invocation.Get(_model));
        var chain = model.Predictor as HiddenMarkovModel;
        if (invocation.Get(_paths) && (chain is null || path is null))
        {
            throw new LowdimException("--paths needs a hidden Markov model, and -o for the states.");
        }

        using var input = _preparation.Open(invocation, invocation.Get(_inputs), model.Preparation, sequences: chain is not null);
        var output = new PredictionOutput(invocation, _output, input);
        if (chain is not null)
        {
            PredictionOutput.WarnOfUnmarkedSequences(invocation, input);
        }

        if (invocation.Get(_paths))
        {
            long frames = output.Decode(chain!);
            input.ReportReading();
            invocation.Summarize(
                $"Wrote the states of {English.Count(frames, "frame")} to {Results.NameOf(path!)}.",
                () => new() { ["rows"] = frames, ["output"] = path });
            return ExitCode.Done;
        }

        var score = output.Predict(model.Predictor);
        input.ReportReading();
        Tell(invocation, score, chain is null ? "row" : "sequence", path);
        return ExitCode.Done;
    }

    private static void Tell(Invocation invocation, PredictionScore score, string thing, string? path)
    {
        invocation.Warn(score.Diagnostics);
        string text = Results.Table(
            ("predicted", English.Count(score.Count, thing)
                + path switch { null => " (-o writes them)", "-" => "", _ => $", written to {path}" }),
            ("score", score.Labeled == 0 ? null : ScoreWording.Text(score)),
            ("by class", ScoreWording.ByClass(score)),
            ("log-likelihood", score.LogLikelihood is { } total ? $"{total:F1}" : null));
        invocation.Tell(path, text, () => ScoreWording.Json(score).With(("output", path)));
    }
}
