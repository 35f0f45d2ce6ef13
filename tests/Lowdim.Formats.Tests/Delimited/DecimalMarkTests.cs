namespace Lowdim.Formats.Tests;

/// <summary>A cell like 1.500 far below the lines that settle a table's form.</summary>
public sealed class DecimalMarkTests : TableTest
{
    private const int WholeRows = 40_000;

    [Theory]
    [InlineData("1.500", 1.5, 1500)]
    [InlineData("-12.250", -12.25, -12250)]
    [InlineData("\" 1.500\"", 1.5, 1500)]
    [InlineData("1,500", 1500, 1.5)]
    public void ADoubtfulCellStopsTheReadingWhereverItIs(string cell, double underPoint, double underComma)
    {
        string text = AfterWholeNumbers(';', cell);
        AssertRefused(text, null, $"line {WholeRows + 2}, column 2 (b)", "a decimal mark or a thousands mark");
        Assert.Equal([7, underPoint, 9], Parse(text, new() { DecimalComma = false })[^1]);
        Assert.Equal([7, underComma, 9], Parse(text, new() { DecimalComma = true })[^1]);
    }

    [Theory]
    [InlineData(';', "1.5", 1.5)]
    [InlineData(';', "0.125", 0.125)]
    [InlineData(';', "1234.500", 1234.5)]
    [InlineData(';', "1.500e1", 15)]
    [InlineData(',', "1.500", 1.5)]
    public void AnyOtherFractionIsRead(char separator, string cell, double value) =>
        Assert.Equal([7, value, 9], Parse(AfterWholeNumbers(separator, cell))[^1]);

    private static string AfterWholeNumbers(char separator, string cell) =>
        ("a;b;c\n" + string.Concat(Enumerable.Repeat("765;573;460\n", WholeRows)) + $"7;{cell};9\n").Replace(';', separator);
}
