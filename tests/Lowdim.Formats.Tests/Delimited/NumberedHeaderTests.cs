namespace Lowdim.Formats.Tests;

/// <summary>Headers of numbers, as pandas writes them, in any order and on a second row.</summary>
public sealed class NumberedHeaderTests : TableTest
{
    [Theory]
    [InlineData("0,1,2", "2,0,1\n3.5,1.5,2.5\n")]
    [InlineData("0,1,2", ",2,1,0\n0,3.5,2.5,1.5\n")]
    [InlineData("0,1,2", "7,2,0,1\n9.5,3.5,1.5,2.5\n")]
    [InlineData("400,410,420", "420,410,400\n3.5,2.5,1.5\n")]
    public void AModelsNamesAreAHeaderInAnyOrder(string header, string later)
    {
        using var fitted = OpenText("t.csv", $"{header}\n0.5,0.25,0.75\n", new() { Header = true });
        var preparation = Preparation.Fit(fitted);
        using var file = OpenText("t.csv", later, new ReadOptions().Like(preparation));
        Assert.Equal([1.5, 2.5, 3.5], preparation.Apply(file).ReadAll<double>().Values.ToDense().Values.ToArray());
    }

    [Fact]
    public void SoAreThoseOfTheFirstFile()
    {
        using var file = OpenAll(new(), "\"400\",\"410\"\n1.5,2.5\n", "410,400\n4.5,3.5\n");
        AssertSameRows([[1.5, 2.5], [3.5, 4.5]], RowsOf<double>(file));
    }

    [Fact]
    public void AmongRowsLikeItTheUserDecides()
    {
        const string Ranks = "2,0,1\n1,2,0\n0,1,2\n";
        using var fitted = OpenText("t.csv", "0,1,2\n0.5,0.25,0.75\n");
        AssertRefused(Ranks, AsSaved(fitted), "line 1", "--header yes or --header no");
        Assert.Equal(3, Parse(Ranks, AsSaved(fitted) with { Header = false }).Length);
    }

    [Theory]
    [InlineData("0,1,10,2,3,4,5,6,7,8,9\n3,1,4,1,5,9,2,6,5,3,5\n", 1)]
    [InlineData("2,1,0\n0.5,1.5,2.5\n", 1)]
    [InlineData(",7,3\n0,5,4\n1,3,2\n2,8,8\n", 3)]
    [InlineData("0,1,10,2,3,4,5,6,7,8,9\n9,1,10,2,3,4,5,6,7,8,0\n", 2)]
    [InlineData("2,1,0\n5,1,2\n", 2)]
    public void WithoutAModelStrongSignsDecide(string text, int rows) => Assert.Equal(rows, Parse(text).Length);

    [Theory]
    [InlineData(",a,a,b,b\n,1,2,3,4\n0,5,6,7,8\n1,4,3,2,1\n")]
    [InlineData(",a,,b,\n,0.25,0.5,0.25,0.5\n0,5,6,7,8\n1,4,3,2,1\n")]
    [InlineData("a,a,b,b\n1,2,3,4\n5.0,6.0,7.0,8.0\n4.0,3.0,2.0,1.0\n")]
    [InlineData("a,a,b,b\n2020,2021,2020,2021\n5,6,7,8\n4,3,2,1\n")]
    public void ASecondRowOfNamesIsNoData(string text)
    {
        AssertRefused(text, null, "line 2", "MultiIndex", "--skip 1 --header yes");
        AssertSameRows([[5, 6, 7, 8], [4, 3, 2, 1]], Parse(text, new() { SkipLines = 1, Header = true }));
        Assert.Equal(3, Parse(text, new() { Header = true }).Length);
    }

    [Theory]
    [InlineData("a,a,b,b\n1,2,3,4\n5,6,7,8\n")]
    [InlineData("a,a,b,b\n1.5,2.5,3.5,4.5\n5.5,6.5,7.5,8.5\n")]
    [InlineData("a,a,b,b\n,2.5,3.5,4.5\n5.5,6.5,7.5,8.5\n")]
    [InlineData(",a,b\n0,1,2\n1,0.5,0.25\n")]
    [InlineData("a,b,c\n1,2,3\n0.5,1.5,0.25\n")]
    public void RepeatedNamesAloneAreNoSign(string text) => Assert.Equal(2, Parse(text).Length);
}
