using System.Text.Json.Nodes;

namespace Lowdim.Cli;

internal sealed class TrainKnnCommand : TrainModelCommand<KnnModel>
{
    private readonly CountFlag _neighbors = new("--neighbors", "How many of the nearest rows vote. Default: 5.", 1, int.MaxValue);
    private readonly ReductionFlags _reduction = new("256, or more or all if that costs accuracy");
    private readonly ClassWeightFlag _classWeight = new();

    public TrainKnnCommand()
        : base(
            "knn",
            "A nearest-neighbour classifier on projected rows. All rows tied at the last distance vote.",
            "lowdim train knn table.csv --label last --neighbors 1 -k 100 --save-model nearest.lowdim")
    {
        Add(_neighbors);
        Add(_classWeight);
        _reduction.AddTo(this);
        AddReadingFlags();
    }

    protected override KnnModel Train<T>(Invocation invocation, PreparedInput input)
    {
        var options = _reduction.Fill(invocation, new KnnOptions { ClassWeight = _classWeight.ReadWeight(invocation) });
        options = options with { Neighbors = (int?)_neighbors.Read(invocation) ?? options.Neighbors };
        if (input.Source.Columns > FirstDimensions(invocation))
        {
            input.File.KeepForRereading();
        }

        var model = KnnModel.Fit<T>(input.Source, options, invocation.Step("Training"));
        ScoreWording.NoteCopies(invocation, model.Copies);
        return model;
    }

    protected override long CountExamples(KnnModel model) => model.TrainingRows;

    protected override ((string, string?)[], JsonObject) Describe(Invocation invocation, KnnModel model) => (
        [
            ("model", $"{English.Count(model.Neighbors, "nearest neighbour")} among {English.Count(model.TrainingRows, "row")}"),
            model.Projection is null && model.Inputs > FirstDimensions(invocation)
                ? ("projection", "none, as it would cost accuracy")
                : ReductionFlags.Describe(model),
            ("held out", model.HeldOut is { } score ? $"{ScoreWording.Text(score)}, on {English.Count(score.Count, "row")}" : null),
            ("by class", ScoreWording.ByClass(model.HeldOut)),
        ],
        ReductionFlags.ToJson(model).With(
            ("neighbors", model.Neighbors),
            ("rows", model.TrainingRows),
            ("class_weight", ClassWeightFlag.NameOf(model)),
            ("copies", model.Copies),
            ("held_out", model.HeldOut is null ? null : ScoreWording.Json(model.HeldOut))));

    private int FirstDimensions(Invocation invocation) =>
        _reduction.Fill(invocation, new KnnOptions()).Dimensions ?? KnnOptions.DefaultDimensions;
}
