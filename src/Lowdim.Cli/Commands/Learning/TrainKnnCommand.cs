using System.Text.Json.Nodes;

namespace Lowdim.Cli;

internal sealed class TrainKnnCommand : TrainModelCommand<KnnModel>
{
    private readonly CountFlag _neighbors = new("--neighbors", "How many of the nearest rows vote. Default: 5.", 1, int.MaxValue);
    private readonly ReductionFlags _reduction = new("256");

    public TrainKnnCommand()
        : base(
            "knn",
            "A nearest-neighbour classifier on projected rows. All rows tied at the last distance vote.",
            "lowdim train knn table.csv --label last --neighbors 1 -k 100 --save-model nearest.lowdim")
    {
        Add(_neighbors);
        _reduction.AddTo(this);
        AddReadingFlags();
    }

    protected override KnnModel Train<T>(Invocation invocation, PreparedInput input)
    {
        var options = _reduction.Fill(invocation, new KnnOptions());
        options = options with { Neighbors = (int?)_neighbors.Read(invocation) ?? options.Neighbors };
        return KnnModel.Fit<T>(input.Source, options, invocation.Step("Projecting"));
    }

    protected override long CountExamples(KnnModel model) => model.TrainingRows;

    protected override ((string, string?)[], JsonObject) Describe(Invocation invocation, KnnModel model) => (
        [("model", $"{English.Count(model.Neighbors, "nearest neighbour")} among {English.Count(model.TrainingRows, "row")}"),
            ReductionFlags.Describe(model)],
        ReductionFlags.ToJson(model).With(("neighbors", model.Neighbors), ("rows", model.TrainingRows)));
}
