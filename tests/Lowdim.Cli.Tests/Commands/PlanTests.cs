namespace Lowdim.Cli.Tests;

public class PlanTests
{
    [Fact]
    public void TheBoundsStandSideBySide()
    {
        string[] command = ["plan", "--rows", "10000", "--columns", "784", "--eps", "0.3", "--kind", "gaussian"];
        var json = Cli.Run([.. command, "--json"]).Succeeds().Json;
        Assert.Equal("gaussian 1035 0.3 0.99 proven False", json.Join("kind", "k", "eps", "confidence", "basis", "reduces"));
        Assert.Equal(
            ["classic 1024 proven 40960000", "achlioptas 1280 proven 51200000",
                "chi-square 1035 proven 41400000", "beta 410 inapplicable 16400000"],
            json.GetProperty("bounds").EnumerateArray().Select(bound => bound.Join("bound", "k", "basis", "output_bytes")));
        string text = Cli.Run(command).Succeeds().Output;
        Assert.All(["No reduction", $"--eps {json.Join("least_reducing_eps")} or more", "alpha 0", "41.4 MB"], part =>
            Assert.Contains(part, text));
    }

    [Fact]
    public void AnyTwoOfKEpsAndConfidenceGiveTheThird()
    {
        string[] shape = ["plan", "--rows", "10000", "--columns", "784", "--json"];
        Assert.InRange(Cli.Run([.. shape, "-k", "410"]).Succeeds().Json.Number("eps"), 0.299, 0.3);
        Assert.InRange(Cli.Run([.. shape, "-k", "410", "--eps", "0.3"]).Succeeds().Json.Number("failure_probability"), 0.008, 0.01);
        Cli.Run([.. shape, "-k", "410", "--eps", "0.3", "--confidence", "0.9"]).Fails("--confidence", "Leave out");
        Cli.Run([.. shape, "--eps", "20"]).Fails("--eps takes a number above 0 and below 1, not 20");
    }

    [Fact]
    public void EpsHasTheDefaultOfProject() =>
        Assert.Equal("335 0.2", Cli.Run("plan", "--rows", "2000", "--columns", "384", "--json").Succeeds().Json.Join("k", "eps"));

    [Fact]
    public void ADimensionTooSmallForTheBoundPromisesNothing() =>
        Assert.Contains("no eps below 1", Cli.Run("plan", "--rows", "1000", "-k", "10", "--kind", "sign").Succeeds().Output);
}
