using static System.FormattableString;

namespace Lowdim.Cli.Tests;

public sealed class PrincipalAxesTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("gmm -m 1")]
    [InlineData("hmm --states 1")]
    public void TheSummaryAndInfoSayWhichProjectionWasKept(string model)
    {
        // Every fifth sequence lacks its label.
        var noise = Samples.Dense<double>(200, 30);
        string Line(int row) => Invariant($"s{row / 4},{(row / 4 % 5 == 0 ? "" : $"c{row / 4 % 2}")},")
            + string.Join(',', noise.Row(row).ToArray().Select(value => Invariant($"{value + (0.7 * (row / 4 % 2))}")));
        byte[] table = System.Text.Encoding.UTF8.GetBytes(string.Join('\n', Enumerable.Range(0, 200).Select(Line)));
        string[] train = [.. $"train {model} - --id 1 --label 2 --missing drop-rows -k 2 --save-model".Split(' '), _folder["m.lowdim"]];
        string Info() => Cli.Run("info", _folder["m.lowdim"]).Succeeds().Output;

        var outcome = Cli.RunWithInput(table, train).Succeeds();
        Assert.Contains("principal-axes, from 30 columns to 2", outcome.Output + outcome.Error);
        Assert.Contains("principal axes", Info());
        Assert.Equal("principal-axes 160", Cli.RunWithInput(table, [.. train, "--json"]).Succeeds().Json.Join("kind", "rows"));
        Assert.Equal("sign", Cli.RunWithInput(table, [.. train, "--kind", "sign", "--json"]).Succeeds().Json.Join("kind"));
        Assert.DoesNotContain("principal axes", Info());
    }
}
