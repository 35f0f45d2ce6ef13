namespace Lowdim.Formats.Tests;

/// <summary>The index that pandas or R wrote is neither the id of a sequence nor a feature.</summary>
public sealed class RowIndexTests : TableTest
{
    private static readonly ReadOptions Sequences = new() { BlankLinesPartSequences = true };

    [Theory]
    [InlineData("a,b\n5,2\n4,3\n\n9,1\n")]
    [InlineData(",a,b\n20,5,2\n21,4,3\n\n22,9,1\n")]
    [InlineData(",a,b\n0,5,2\n1,4,3\n\n0,9,1\n")]
    [InlineData("Unnamed: 0,a,b\n0,5,2\n1,4,3\n\n2,9,1\n")]
    [InlineData("X,a,b\n1,5,2\n2,4,3\n\n3,9,1\n")]
    [InlineData("\"a\" \"b\"\n\"1\" 5 2\n\"2\" 4 3\n\n\"3\" 9 1\n")]
    [InlineData(",a,b\n2024-01-01,5,2\n2024-01-02,4,3\n\n2024-01-03,9,1\n")]
    [InlineData(",a,b\n1,5,2\n1,4,3\n2,9,1\n")]
    [InlineData(",id,a,b\n7,1,5,2\n3,1,4,3\n5,2,9,1\n")]
    public void SequencesAreThoseOfTheTableWithoutIt(string text)
    {
        using var file = OpenText("t.csv", text, Sequences);
        var all = file.ReadAll<double>();
        Assert.Equal(["1", "1", "2"], all.Ids!);
        Assert.Equal([5, 2, 4, 3, 9, 1], all.Values.ToDense().Values.ToArray());
    }

    [Fact]
    public void OneThatRepeatsIsNoFeatureEither()
    {
        const string Resampled = ",id,a\n7,ann,5\n7,ann,5\n9,bob,4\n";
        AssertSameRows([[5], [5], [4]], Parse(Resampled));
        AssertSameRows([[5], [5], [4]], Parse(Resampled, Sequences));
    }

    [Fact]
    public void ItIsTheIdIfItIsNamedAsSuch()
    {
        using var file = OpenText("t.csv", ",a,b\n20,5,2\n21,4,3\n", Sequences with { Id = "1" });
        Assert.Equal(["20", "21"], file.ReadAll<double>().Ids!);
    }

    [Fact]
    public void BesideAnotherIdItIsLeftOut()
    {
        const string Table = ",who,a\n7,ann,5\n3,bob,4\n";
        using var file = OpenText("t.csv", Table, new() { Id = "who" });
        AssertSameRows([[5], [4]], RowsOf<double>(file));
        Assert.Contains("column 1, which is taken as an index of the rows", Assert.Single(file.LeftOut));

        using var asData = OpenText("t.csv", Table, new() { Id = "none" });
        AssertSameRows([[7, 5], [3, 4]], RowsOf<double>(asData));
        AssertSameRows([[7, 5], [3, 4]], Parse(Table, AsSaved(asData)));
    }
}
