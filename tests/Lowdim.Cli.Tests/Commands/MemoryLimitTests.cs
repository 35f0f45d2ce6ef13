namespace Lowdim.Cli.Tests;

public sealed class MemoryLimitTests
{
    [Fact]
    public void PcaChoosesASolverThatFits()
    {
        using var folder = new TempFolder();
        var noise = Samples.Dense<float>(1700, 1500);
        string input = folder.Save("in.npy", Samples.Of<float>(1700, 1500, (i, j) => noise[i, j] * (j < 2 ? 20 + (10 * j) : 1)));
        var roomy = Cli.Run("pca", input, "-k", "2", "--json").Succeeds().Json;
        var tight = Cli.StartShell($"export DOTNET_GCHeapHardLimit=0x4000000; lowdim pca '{input}' -k 2 --json").Finish().Succeeds().Json;
        Assert.Equal(("covariance", "randomized"), (roomy.Join("solver"), tight.Join("solver")));
        Assert.Equal(roomy.GetProperty("singular_values")[1].GetDouble(), tight.GetProperty("singular_values")[1].GetDouble(), 0.01);
    }
}
