using static System.FormattableString;

namespace Lowdim.Cli.Tests;

[Collection(typeof(ClusterTests))]
public sealed class ClusterLabelTests
{
    [Fact]
    public void WorkersTreatMissingLabelsAsOneMachineDoes()
    {
        using var cluster = new LocalCluster();
        var worker = cluster.StartWorker().WaitFor("Ready");
        var (root, values) = (cluster.Root, Samples.Dense<double>(300, 2));

        // The run of marks fills a whole shard.
        string Label(int row) =>
            row is >= 100 and < 200 ? "-999" : row == 250 ? "refused" : row == 290 ? "" : Invariant($"{values[row, 0]}");
        string table = root.Write("t.csv", "a,b,label\n" + string.Concat(
            Enumerable.Range(0, 300).Select(row => Invariant($"{values[row, 0]},{values[row, 1]},{Label(row)}\n"))));
        string[] ridge = ["train", "ridge", table, "-k", "20", "--dtype", "float64", "--missing-value", "-999,refused", "--save-model"];
        Assert.Contains("t.csv, line 102, column 3 (label): the row has no label", cluster.Lowdim([.. ridge, root["no.lowdim"]]).Ends(2));

        const string Warning =
            "Left out 102 rows without a label. A label named in --missing-value is missing: '-999' in 100, 'refused' in 1.";
        Assert.Contains(Warning, Cli.Run([.. ridge, root["alone.lowdim"], "--missing", "drop-rows"]).Succeeds().Error);
        Assert.Contains(Warning, cluster.Lowdim([.. ridge, root["together.lowdim"], "--missing", "drop-rows"]).Ends());
        DenseMatrix<double> Predict(string model) => TrainedModel.Load(root[model]).Predict(values).Values;
        Samples.AssertClose(Predict("alone.lowdim"), Predict("together.lowdim"), 1e-6);
        Assert.All(["Labels", "Pick", "Equations"], pass => Assert.NotEqual(0, worker.Count($"of {pass}")));
    }
}
