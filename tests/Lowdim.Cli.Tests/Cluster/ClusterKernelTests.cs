using static System.FormattableString;

namespace Lowdim.Cli.Tests;

[Collection(typeof(ClusterTests))]
public sealed class ClusterKernelTests
{
    [Fact]
    public void WorkersSumALinearKernelWithBalancedClassesAsOneMachineDoes()
    {
        using var cluster = new LocalCluster();
        var worker = cluster.StartWorker().WaitFor("Ready");
        var (root, values) = (cluster.Root, Samples.Dense<double>(300, 2));
        string table = root.Write("t.csv", "a,b,label\n" + string.Concat(
            Enumerable.Range(0, 300).Select(row => Invariant($"{values[row, 0]},{values[row, 1]},{values[row, 0] > 0.8}\n"))));
        string[] ridge = ["train", "ridge", table, "--kernel", "linear", "--class-weight", "balanced", "--save-model"];
        Cli.Run([.. ridge, root["alone.lowdim"]]).Succeeds();
        cluster.Lowdim([.. ridge, root["together.lowdim"]]).Ends();
        DenseMatrix<double> Predict(string model) => TrainedModel.Load(root[model]).Predict(values).Values;
        Samples.AssertClose(Predict("alone.lowdim"), Predict("together.lowdim"), 1e-10);
        Assert.NotEqual(0, worker.Count("of Equations"));
    }
}
