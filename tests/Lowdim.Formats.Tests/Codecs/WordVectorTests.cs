namespace Lowdim.Formats.Tests;

public sealed class WordVectorTests : FormatTest
{
    [Theory]
    [InlineData("pipe", "4 2\n", "word2vec")]
    [InlineData("a.vec", "", "word2vec")]
    [InlineData("a.glove", "", "glove")]
    public void TheWordsAreTheIds(string name, string header, string format)
    {
        using var file = OpenText(name, header + "the 0.5 -1 \n1999 2 3\n. . . 4 5\n\" 6\t7e1\n");
        file.KeepForRereading();
        Assert.Equal(format, file.Format);
        AssertSameRows([[0.5, -1], [2, 3], [4, 5], [6, 70]], RowsOf<float>(file));
        Assert.Equal(["the", "1999", ". . .", "\""], file.ReadAll<float>().Ids);
    }

    [Fact]
    public void GloveIsKnownByItsContentAndItsColumnsCanBeChosen()
    {
        string line = "cat " + string.Join(' ', Enumerable.Range(1, 25).Select(i => $"{i}.5"));
        using var file = OpenText("glove.6B.25d.txt", line, new() { Label = "first", Drop = ["3-26"] });
        var all = file.ReadAll<float>();
        Assert.Equal(("glove", "cat"), (file.Format, all.Labels![0]));
        Assert.Equal([1.5f], all.Values.ToDense().Values.ToArray());
    }

    [Theory]
    [InlineData("3 2\na 1 2\nb 3 4\n", "ends after 2 of the 3 rows")]
    [InlineData("1 2\na 1 2\nb 3 4\n", "line 3: there are more rows")]
    [InlineData("a 1 2\nb 3 4 5\n", "line 2: 3 values follow")]
    [InlineData("a 1 2\nb 3\n", "line 2: 1 values follow")]
    [InlineData("a 1 2\nb 3 4,5\n", "line 2, column 3: '4,5'")]
    public void AFaultIsNamedWithItsLine(string text, string expected) =>
        Assert.Contains(expected, ErrorOf(() => OpenText("a.vec", text)));
}
