namespace Lowdim.Cli.Tests;

/// <summary>float64 is advised when float32 broke eps, and only then.</summary>
public sealed class RoundingAdviceTests : IDisposable
{
    private const string Advice = "--dtype float64";

    private static readonly DenseMatrix<float> Rows = Samples.Dense<float>(40, 600);

    private readonly TempFolder _folder = new();

    // Two rows differ in their last digits only.
    private string Close => field ??= _folder.Save(
        "close.npy", Samples.Of<float>(40, 600, (i, j) => 100 + Rows[Math.Max(i, 1), j] + (i == 0 && j < 10 ? 1e-5f : 0)));

    private string Plain => field ??= _folder.Save("plain.npy", Rows);

    private string Output => _folder["out.npy"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--certify", "hadamard")]
    [InlineData("--certify", "gaussian")]
    [InlineData("--smallest", "hadamard")]
    public void ACertificateThatRoundingBrokeHoldsAsAdvised(string flag, string kind)
    {
        string[] arguments = ["project", Close, "-o", Output, "--eps", "0.5", "--kind", kind, flag];
        var failed = Cli.Run(arguments);
        Assert.Equal(1, failed.Code);
        Assert.Contains(Advice, failed.Error);
        Assert.DoesNotContain("larger -k", failed.Error);
        Cli.Run([.. arguments, .. Advice.Split(' ')]).Succeeds();
    }

    [Fact]
    public void TooFewDimensionsAreNotBlamedOnRounding()
    {
        string ErrorOf(string input) => Cli.Run("project", input, "-o", Output, "-k", "3", "--eps", "0.2", "--certify").Error;
        Assert.EndsWith("Use a larger -k, or --smallest.", ErrorOf(Plain).TrimEnd());
        Assert.Contains($"{Advice}, with a larger -k", ErrorOf(Close));
    }

    [Theory]
    [InlineData("out.npy", "hadamard", "l2")]
    [InlineData("out.csv", "gaussian", "l2")]
    [InlineData("out.npy", "cauchy", "l1")]
    public void ProjectAndCheckNameRounding(string name, string kind, string metric)
    {
        string[] project = ["project", Close, "-o", _folder[name], "-k", "300", "--kind", kind];
        string[] check = ["check", Close, _folder[name], "--metric", metric, "--eps"];
        Assert.Contains($"is the cause. Give {Advice}", Cli.Run(project).Succeeds().Error);
        Assert.EndsWith($"{Advice}.", Cli.Run([.. check, "0.5"]).Error.TrimEnd());
        Assert.EndsWith("in any precision.", Cli.Run([.. check, "0.05"]).Error.TrimEnd());

        Assert.DoesNotContain(Advice, Cli.Run([.. project, .. Advice.Split(' ')]).Succeeds().Error);
        Cli.Run([.. check, "0.5"]).Succeeds();
        Assert.DoesNotContain(Advice, Cli.Run([.. check, "0.05"]).Error);
    }

    [Fact]
    public void ABadMapIsNotBlamedOnRounding()
    {
        string spikes = _folder.Save("spikes.npy", Samples.Of<float>(40, 600, (i, j) => i == j ? 1 : 0));
        string warned = Cli.Run("project", spikes, "-o", Output, "-k", "200", "--kind", "sample").Succeeds().Error;
        var failed = Cli.Run("check", spikes, Output, "--eps", "0.5");
        Assert.Contains("above eps", warned);
        Assert.Equal(1, failed.Code);
        Assert.DoesNotContain(Advice, warned + failed.Error);
    }
}
