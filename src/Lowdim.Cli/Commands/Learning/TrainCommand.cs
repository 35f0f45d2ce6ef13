namespace Lowdim.Cli;

internal sealed class TrainCommand : Subcommand
{
    public const string Job = "Learn a model in the projected space: ridge, gmm, hmm or knn.";

    public TrainCommand()
        : base(
            "train",
            Job,
            "lowdim train ridge table.csv --label price --scale standard --save-model price.lowdim",
            "lowdim train gmm vectors.npy --components 20 --save-model clusters.lowdim")
    {
        Add(new TrainRidgeCommand());
        Add(new TrainGmmCommand());
        Add(new TrainHmmCommand());
        Add(new TrainKnnCommand());

        // Without an action the parser would refuse a bare 'train' in words of its own.
        SetAction(_ => { });
    }

    public override int Run(Invocation invocation) => throw new LowdimException("Name the model to train: ridge, gmm, hmm or knn.");
}
