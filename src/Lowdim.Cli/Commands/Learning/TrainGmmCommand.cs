using System.Text.Json.Nodes;

namespace Lowdim.Cli;

internal sealed class TrainGmmCommand : TrainModelCommand<MixtureModel>
{
    private readonly CountFlag _components = new(
        "--components", "The number of Gaussians, or of those for each class.", 1, int.MaxValue, "-m")
    { Required = true };

    private readonly EmFlags _em = new(new MixtureOptions(1).Covariance);
    private readonly OutputFlags _output = new(required: false);

    public TrainGmmCommand()
        : base(
            "gmm",
            "A mixture of Gaussians, learnt after projection and lifted back. With labels, a classifier. -o gets the soft assignments.",
            "lowdim train gmm vectors.npy --components 20 --save-model clusters.lowdim -o assignments.csv",
            "lowdim train gmm digits.csv --label first --components 5 --covariance tied -k 40 --save-model digits.lowdim")
    {
        Add(_components);
        _em.AddTo(this);
        _output.AddTo(this);
        AddReadingFlags();
    }

    protected override MixtureModel Train<T>(Invocation invocation, PreparedInput input)
    {
        var options = _em.Fill(invocation, new MixtureOptions((int)_components.Read(invocation)!));
        _output.Claim(invocation);
        input.File.KeepForRereading();
        return MixtureModel.Fit<T>(input.Source, options, invocation.Step("Training"));
    }

    protected override void Finish(Invocation invocation, PreparedInput input, MixtureModel model, AtomicFile file)
    {
        if (_output.IsGiven(invocation))
        {
            new PredictionOutput(invocation, _output, input).Predict(model, file);
        }
        else
        {
            base.Finish(invocation, input, model, file);
        }
    }

    protected override long CountExamples(MixtureModel model) => model.History!.Rows;

    protected override ((string, string?)[], JsonObject) Describe(Invocation invocation, MixtureModel model)
    {
        string? Both(Func<MixtureShape, string?> figure) => figure(model.ProjectedShape!) is not { } after ? null
            : model.Dimensions == model.Inputs ? after
            : $"{(model.OriginalShape is { } shape ? figure(shape) : "not measured")} before projection, {after} after";
        (string, string?)[] lines =
        [
            ("model", $"{English.Count(model.GaussianCount, "Gaussian")} with {EmFlags.NameOf(model.Covariance)} covariance, "
                + $"from {English.Count(model.History!.Rows, "row")}"),
            .. EmFlags.Describe(model, model.History),
            ("separation", Both(shape => shape.Separation is { } separation ? Finite(separation) : null)),
            ("eccentricity",
                Both(shape => (shape.IsLowerBound && double.IsFinite(shape.Eccentricity) ? "at least " : "") + Finite(shape.Eccentricity))),
        ];
        return (lines, EmFlags.ToJson(model, model.Covariance, model.History).With(
            ("components", model.GaussianCount),
            ("weights", new JsonArray([.. model.Components.Select(component => (JsonNode)component.Weight)])),
            ("original", ToJson(model.OriginalShape)),
            ("projected", ToJson(model.ProjectedShape)),
            ("output", _output.PathOf(invocation))));
    }

    private static string Finite(double value) => double.IsFinite(value) ? Figures.Short(value) : "infinite";

    private static JsonObject? ToJson(MixtureShape? shape) => shape is null ? null : new()
    {
        ["separation"] = Figures.Json(shape.Separation),
        ["eccentricity"] = Figures.Json(shape.Eccentricity),
        ["eccentricity_is_lower_bound"] = shape.IsLowerBound,
    };
}
