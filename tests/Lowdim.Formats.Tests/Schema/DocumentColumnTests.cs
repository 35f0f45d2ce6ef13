namespace Lowdim.Formats.Tests;

public sealed class DocumentColumnTests : IDisposable
{
    private static readonly ReadOptions Notes = new() { TextFields = ["note"], Label = "last" };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("1.085 971,5 12", null, "1085 971.5 12")]
    [InlineData("1.085 971.5 12", null, "1.085 971.5 12")]
    [InlineData("1.085 971 NA", true, "1085 971 NA")]
    [InlineData("1.085 971 NA", false, "1.085 971 NA")]
    [InlineData("1,085 1.084,50 3", null, "1.085 1084.50 3")]
    [InlineData("1.085 intro 1,5", null, "1.085 intro 1,5")]
    [InlineData("1.10 1,5 2", null, "1.10 1,5 2")]
    [InlineData("1,2 1,20 2", null, "1,2 1,20 2")]
    public void LabelsFollowTheirDecimalMark(string cells, bool? comma, string expected) =>
        Assert.Equal(expected.Split(' '), Labels(Notes with { DecimalComma = comma }, Priced(cells)));

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void ADoubtfulLabelStopsOnAnyLine(int before)
    {
        string path = Priced(string.Concat(Enumerable.Repeat("971 ", before)) + "1.085 12");
        string message = Assert.Throws<LowdimException>(() => Labels(Notes, path)).Diagnostic.WithFlags();
        Assert.Contains($"line {before + 2}", message);
        Assert.Contains("--decimal", message);
    }

    [Fact]
    public void ListsOfClassesBetweenTabsStay() =>
        Assert.Equal(["1,2", "8,20"], Labels(Notes, _folder.Write("t.tsv", "note\tkinds\nheat flows\t1,2\nwings lift\t8,20\n")));

    [Fact]
    public void APositionMeansTheNameThatItHasInTheFirstFile()
    {
        string first = _folder.Write("a.csv", "note,region,kind\nheat flows,north,x\n");
        Assert.Equal(["x", "y"], Labels(Notes, first, _folder.Write("b.csv", "note,kind,region\nwings lift,y,south\n")));
        string lacking = _folder.Write("c.csv", "note,region\nwings lift,south\n");
        Assert.Contains(
            "--label last is 'kind'", Assert.Throws<LowdimException>(() => Labels(Notes, first, lacking)).Diagnostic.WithFlags());
    }

    private static string[] Labels(ReadOptions options, params string[] paths)
    {
        using var file = DataFile.Open(paths, options);
        return [.. file.ReadAll<float>().Labels!];
    }

    private string Priced(string cells) =>
        _folder.Write("t.csv", "note;price\n" + string.Concat(cells.Split(' ').Select(cell => $"some words about it;{cell}\n")));
}
