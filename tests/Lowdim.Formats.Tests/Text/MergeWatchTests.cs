namespace Lowdim.Formats.Tests;

public sealed class MergeWatchTests : FormatTest
{
    [Theory]
    [InlineData("a.svm", "1 1:1000000000\n1 1:LAST\n")]
    [InlineData("a.mtx", "%%MatrixMarket matrix array real general\n2 1\n1000000000\nLAST\n")]
    [InlineData("a.jsonl", "[1000000000]\n[LAST]\n")]
    [InlineData("a.glove", "a 1000000000\nb LAST\n")]
    public void OnlyValuesThatFloat32MergesAreWarnedOf(string name, string text)
    {
        using var apart = OpenText(name, text.Replace("LAST", "1000001001"));
        apart.ReadAll<float>();
        Assert.Empty(apart.Warnings);

        using var close = OpenText(name, text.Replace("LAST", "1000000001"));
        close.ReadAll<float>();
        Assert.Contains("1000000000 and 1000000001; give --dtype float64", Assert.Single(WarningsOf(close)));
    }
}
