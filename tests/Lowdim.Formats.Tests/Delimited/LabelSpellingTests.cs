namespace Lowdim.Formats.Tests;

/// <summary>Labels that are numbers follow the file's decimal mark, and all others stay as they are written.</summary>
public sealed class LabelSpellingTests : TableTest
{
    [Theory]
    [InlineData("0,5;1.085|2;971|3;1.202.000", "1085|971|1202000", true)]
    [InlineData("0,5;1.084,97|2;-971,20|3;NA|4;", "1084.97|-971.20|NA|", true)]
    [InlineData("0,5;1 085|2;1\u202F202,5|3;\u22122", "1085|1202.5|-2", true)]
    [InlineData("0,5;1,1|2;1,20|3;007", "1.1|1.20|007", false)]
    [InlineData("1;1084,97|2;1.085", "1084.97|1085", true)]
    [InlineData("0.5,\"1,085\"|2,\"1,201.95\"|3,971", "1085|1201.95|971", true)]
    [InlineData("\"0,5\",\"1084,97\"|2,3", "1084.97|3", false)]
    public void NumbersBecomePlain(string rows, string labels, bool warns)
    {
        using var file = OpenText("t.csv", Table(rows));
        Assert.Equal(labels.Split('|'), file.ReadAll<double>().Labels!);
        Assert.Equal(warns, file.Warnings.Any(warning => warning.Contains("read as thousands")));
    }

    [Theory]
    [InlineData("0,5;1.10|2;1.1|3;1.100")]
    [InlineData("0,5;31.12.2024|2;1.1.2025")]
    [InlineData("0,5;10.120.130.140|2;10.0.0.1")]
    [InlineData("0,5;1,5|2;2.500|3;other")]
    [InlineData("0,5;1D3|2;true|3;007")]
    [InlineData("0.5;1.085|2;1.10")]
    [InlineData("0.5;1,3|2;1,2,3")]
    [InlineData("1;1.10|2;1.100")]
    [InlineData("0,5;1,2|2;1,20|3;4")]
    public void OtherLabelsStay(string rows)
    {
        using var file = OpenText("t.csv", Table(rows));
        Assert.Equal(rows.Split('|').Select(row => row.Split(';')[1]), file.ReadAll<double>().Labels!);
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("6.586|7.125", 0)]
    [InlineData("6.586|7.125", 70_000)]
    [InlineData("1,2|8,20|4", 0)]
    public void BetweenTabsOrSpacesLabelsAloneShowNoDecimalComma(string cells, int rowsAbove)
    {
        string[] labels = [.. Enumerable.Repeat("0", rowsAbove), .. cells.Split('|')];
        foreach (char separator in "\t ")
        {
            string text = $"a{separator}label\n" + string.Concat(labels.Select(label => $"3{separator}{label}\n"));
            Assert.Equal(labels, LabelsOf(text, new() { Separator = separator }));
        }
    }

    [Fact]
    public void IdsAndListsOfClassesStay()
    {
        using var ids = OpenText("t.csv", "id;a\n1.085;0,5\n2,5;3\n");
        Assert.Equal(["1.085", "2,5"], ids.ReadAll<double>().Ids!);
        using var lists = OpenText("t.csv", "a,label\n1,\"1,3\"\n0,2\n");
        Assert.Equal(["1,3", "2"], lists.ReadAll<double>().Labels!);
        Assert.DoesNotContain(lists.Guesses, guess => guess.Contains("decimal"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(70_000)]
    public void ADoubtfulLabelNeedsTheFlag(int rowsAbove)
    {
        string text = Table(string.Concat(Enumerable.Repeat("4;971|", rowsAbove)) + "3;1.085");
        AssertRefused(text, null, $"line {rowsAbove + 2}, column 2", "--decimal");
        Assert.Equal("1085", LabelsOf(text, new() { DecimalComma = true })[^1]);
        Assert.Equal("1.085", LabelsOf(text, new() { DecimalComma = false })[^1]);
    }

    [Fact]
    public void AStrayWordDoesNotTurnNumbersIntoNames() => Assert.Equal(
        [.. Enumerable.Repeat("1085", 10), "tbd"], LabelsOf(Table(string.Concat(Enumerable.Repeat("0,5;1.085|", 10)) + "2;tbd"), new()));

    [Fact]
    public void EachFileHasItsOwnMark()
    {
        using var file = OpenAll(new(), Table("0.5,1084.97"), Table("0,5;989,65"));
        Assert.Equal(["1084.97", "989.65"], file.ReadAll<double>().Labels!);
    }

    [Theory]
    [InlineData("0,5;1,5|2;other", "0,5;1,5|3;1,5", "1,5")]
    [InlineData("0,5;1,5|3;1,5", "0,5;1,5|2;other", "1.5")]
    public void AClassKeepsItsNameInALaterFile(string first, string later, string name)
    {
        using var fitted = OpenText("t.csv", Table(first));
        Assert.Equal(name, LabelsOf(Table(later), AsSaved(fitted))[0]);
        using var both = OpenAll(new(), Table(first), Table(later));
        Assert.Equal(3, both.ReadAll<double>().Labels!.Count(label => label == name));
    }

    private static string Table(string rows) => $"a{(rows.Contains(';') ? ';' : ',')}label\n{rows.Replace('|', '\n')}\n";

    private static string[] LabelsOf(string text, ReadOptions options)
    {
        using var file = OpenText("t.csv", text, options);
        return [.. file.ReadAll<double>().Labels!];
    }
}
