namespace Lowdim.Formats.Tests;

/// <summary>A column that is given by its position is the same column in each of several files.</summary>
public sealed class SeveralFilesTests : TableTest
{
    private const string January = "who,a,b,churn\nann,5,2,yes\n";

    [Theory]
    [InlineData("who,a,b,churn,month\nbob,4,3,no,feb\n")]
    [InlineData("Churn,b,a,who\nno,3,4,bob\n")]
    [InlineData(",a,b,churn\nbob,4,3,no\n")]
    [InlineData("name,a,b,churn\nbob,4,3,no\n")]
    [InlineData("bob,4,3,no\n")]
    public void APositionMeansTheNameThatItHasInTheFirstFile(string february)
    {
        using var file = OpenAll(new() { Id = "1", Label = "last" }, January, february);
        var all = file.ReadAll<double>();
        Assert.Equal([5, 2, 4, 3], all.Values.ToDense().Values.ToArray());
        Assert.Equal(["ann", "bob"], all.Ids!);
        Assert.Equal(["yes", "no"], all.Labels!);
    }

    [Fact]
    public void SoDoesEachPositionOfARange()
    {
        using var file = OpenAll(new() { Drop = ["2-last"] }, "a,b,c\n9,2,1\n", "c,b,a\n3,4,8\n");
        AssertSameRows([[9], [8]], RowsOf<double>(file));
    }

    [Fact]
    public void AFileThatLacksThatNameIsRefused()
    {
        string message = ErrorOf(() => OpenAll(new() { Label = "last" }, January, "who,a,b,region\nbob,4,3,EU\n"));
        Assert.All(["1.csv: --label last is 'churn' in ", "0.csv, but this file has no"], part => Assert.Contains(part, message));
    }

    [Fact]
    public void ALabelOfTurnedFilesIsARowOfOneName()
    {
        using var file = OpenAll(new() { Transpose = true, Label = "last" }, "n,s1\na,5\nb,2\ny,1\n", "n,s2\ny,0\na,4\nb,3\n");
        var all = file.ReadAll<double>();
        Assert.Equal([5, 2, 4, 3], all.Values.ToDense().Values.ToArray());
        Assert.Equal(["1", "0"], all.Labels!);
    }

    [Fact]
    public void GuessedLabelsOfTwoNamesGetAWarning()
    {
        File.WriteAllText(Folder["a.arff"], "@relation r\n@attribute a numeric\n@attribute churn {yes,no}\n@data\n1,yes\n");
        File.WriteAllText(Folder["b.arff"], "@relation r\n@attribute a numeric\n@attribute region {EU,US}\n@data\n2,EU\n");
        using var file = DataFile.Open([Folder["a.arff"], Folder["b.arff"]]);
        Assert.Contains("the labels are those of 'region', but in ", Assert.Single(file.Warnings));
    }
}
