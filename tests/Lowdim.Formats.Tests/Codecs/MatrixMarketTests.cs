namespace Lowdim.Formats.Tests;

public sealed class MatrixMarketTests : FormatTest
{
    [Theory]
    [InlineData("coordinate integer general|% note||3 3 3|3 1 4|1 2 -1|3 1 1", new double[] { 0, -1, 0, 0, 0, 0, 5, 0, 0 })]
    [InlineData("Coordinate Pattern Symmetric|3 3 2|2 1|3 3", new double[] { 0, 1, 0, 1, 0, 0, 0, 0, 1 })]
    [InlineData("coordinate real skew-symmetric|3 3 1|3 2 1.5", new double[] { 0, 0, 0, 0, 0, -1.5, 0, 1.5, 0 })]
    [InlineData("array real general|2 3|1|2|3|4|5|6", new double[] { 1, 3, 5, 2, 4, 6 })]
    [InlineData("array real symmetric|3 3|1|2|3|4|5|6", new double[] { 1, 2, 3, 2, 4, 5, 3, 5, 6 })]
    [InlineData("array real skew-symmetric|3 3|1|2|3", new double[] { 0, -1, -2, 1, 0, -3, 2, 3, 0 })]
    public void EveryFormIsRead(string text, double[] expected)
    {
        using var file = OpenText("pipe", TextOf(text));
        AssertSameRows([.. expected.Chunk(3)], RowsOf<float>(file, 2));
    }

    [Theory]
    [InlineData("coordinate real general|2 2 2|1 1 1", "ends after 1 of its 2 entries")]
    [InlineData("coordinate real general|2 2 1|1 1 1|2 2 1", "line 4: there are more entries")]
    [InlineData("coordinate real general|2 2 999999999999|1 1 1", "line 2: the header promises")]
    [InlineData("array real general|99999 99999|1", "line 2: the header promises")]
    [InlineData("coordinate real general|2 2 1|0 1 1", "line 3: '0' is not an index from 1 to 2")]
    [InlineData("coordinate real general|2 2 1|1 1 1 5", "line 3: '5' follows")]
    [InlineData("coordinate real general|2 2 1|1 1 1,5", "line 3: '1,5' is not a number")]
    [InlineData("coordinate real symmetric|2 2 2|1 2 1|2 1 1", "entries in both")]
    [InlineData("coordinate real symmetric|2 3 1|1 2 1", "square")]
    [InlineData("coordinate complex general|2 2 1|1 2 1 1", "complex")]
    public void AFaultIsNamedWithItsLine(string text, string expected) =>
        Assert.Contains(expected, ErrorOf(() => DataFile.Open(Folder.Write("a.mtx", TextOf(text)))));

    private static string TextOf(string lines) => "%%MatrixMarket matrix " + lines.Replace('|', '\n');
}
