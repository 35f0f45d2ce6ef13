using System.Text.Json.Nodes;

namespace Lowdim.Cli;

internal sealed class TrainRidgeCommand : TrainModelCommand<RidgeModel>
{
    private readonly FourierFlags _fourier = new("chosen on held-out rows", new RidgeOptions().Paired, offersLinear: true);
    private readonly ClassWeightFlag _classWeight = new();
    private readonly NumberFlag _lambda = new("--lambda", "L", "The penalty on the squared weights. Default: chosen on held-out rows.");
    private readonly ChoiceFlag _task = new(
        "--task", "What to learn. Default: auto, which classifies text and up to 30 whole numbers.", ["auto", "classify", "regress"]);

    public TrainRidgeCommand()
        : base(
            "ridge",
            "Regression or classification on random Fourier features, or on the columns themselves. It streams the rows.",
            "lowdim train ridge table.csv --label price --scale standard --save-model price.lowdim",
            "lowdim train ridge census.svm -k 500 --gamma 0.03 --lambda 1 --save-model income.lowdim")
    {
        _fourier.AddTo(this);
        Add(_lambda);
        Add(_task);
        Add(_classWeight);
        AddReadingFlags(cluster: new());
    }

    protected override RidgeModel Train<T>(Invocation invocation, PreparedInput input)
    {
        var fourier = _fourier.Read(invocation);
        var options = new RidgeOptions
        {
            Linear = _fourier.ReadLinear(invocation),
            Kernel = fourier.Kernel,
            Structured = fourier.Structured,
            Paired = fourier.Paired,
            Seed = fourier.Seed,
            Gamma = _fourier.Gamma.Read(invocation),
            Lambda = _lambda.Read(invocation),
            Task = (LearningTask)(_task.Read(invocation) ?? 0),
            ClassWeight = _classWeight.ReadWeight(invocation),
        };
        options = _fourier.Count.Read(invocation) is { } count ? options with { Features = (int)count } : options;
        input.File.KeepForRereading();
        var model = RidgeModel.Fit<T>(input.Source, options, invocation.Step("Training"));
        if (options.Task == LearningTask.Auto)
        {
            invocation.Note($"The labels are taken as {(model.Classes is null ? "quantities" : "classes")} (--task chooses).");
        }

        invocation.WarnOfNoEffect(model.Classes is null, "in a regression", _classWeight);
        ScoreWording.NoteCopies(invocation, model.Copies);
        return model;
    }

    protected override long CountExamples(RidgeModel model) => model.TrainingRows ?? 0;

    protected override ((string, string?)[], JsonObject) Describe(Invocation invocation, RidgeModel model)
    {
        string Setting(double value, NumberFlag flag) => $"{Figures.Short(value)} ({(flag.Read(invocation) is null ? "chosen" : "given")})";
        (string, string?)[] lines =
        [
            ("model",
                $"ridge {(model.Classes is null ? "regression" : "classifier")} from {English.Count(model.TrainingRows ?? 0, "row")}"),
            ("features", model.IsLinear
                ? $"the columns themselves, a linear kernel ({(_fourier.ReadLinear(invocation) is null ? "chosen" : "given")})"
                : FourierFlags.Describe(model.Features)),
            ("gamma", model.IsLinear ? null : Setting(model.Features.Gamma, _fourier.Gamma)),
            ("lambda", Setting(model.Lambda, _lambda)),
            ("held out", model.HeldOut is not { } score ? null
                : $"{ScoreWording.Text(score)}, on the {English.Count(score.Count, "row")} that made the choice"),
            ("by class", ScoreWording.ByClass(model.HeldOut)),
        ];
        var json = FourierFlags.ToJson(model.Features);
        return (lines, (model.IsLinear ? json.With(("kernel", FourierFlags.Linear), ("k", model.Dimensions)) : json).With(
            ("class_weight", ClassWeightFlag.NameOf(model)),
            ("copies", model.Copies),
            ("task", model.Classes is null ? "regress" : "classify"),
            ("lambda", model.Lambda),
            ("rows", model.TrainingRows),
            ("held_out", model.HeldOut is null ? null : ScoreWording.Json(model.HeldOut))));
    }
}
