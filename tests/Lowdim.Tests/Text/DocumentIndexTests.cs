namespace Lowdim.Tests;

public class DocumentIndexTests
{
    private static readonly string Filler = string.Concat(Enumerable.Repeat("and so it goes on ", 30));

    private static readonly Document[] Documents =
    [
        new("long", $"{Filler}the red\n\u001b[31m  fox sleeps {Filler}"),
        new("short", "A fox."),
        new("empty", ""),
        new("city", "東京都の天気は晴れです"),
    ];

    [Fact]
    public void MatchesAreRankedWithTheStretchThatHoldsTheQuery()
    {
        using var index = DocumentIndex.Build(Documents);
        var matches = index.Search("Red FOX");

        Assert.Equal(["short", "long"], matches.Select(match => match.Id));
        Assert.Equal("A fox.", matches[0].Snippet);
        Assert.Matches(@"^\.\.\.[a-z ]{0,120}the red \[31m fox sleeps[a-z ]{0,120}\.\.\.$", matches[1].Snippet);
        Assert.Equal("city", Assert.Single(index.Search("天気")).Id);
        Assert.Empty(index.Search("badger"));
        Assert.Empty(index.Search("?"));
    }

    [Fact]
    public void AddingToASavedIndexEqualsBuildingAtOnce()
    {
        using var folder = new TempFolder();
        var terms = new TextOptions { CharacterNgrams = (3, 4), HashBits = 16 };
        DocumentIndex.Build(Documents, terms).Save(folder["whole"]);
        DocumentIndex.Build(Documents[..1], terms).Save(folder["part"]);
        using var part = DocumentIndex.Open(folder["part"]);
        part.Add(Documents[1..]).Save(folder["grown"]);

        Assert.Equal(File.ReadAllBytes(folder["whole"]), File.ReadAllBytes(folder["grown"]));
        Assert.Equal("long", Assert.Single(part.Search("sleeping")).Id);
    }

    [Theory]
    [InlineData(null, 10)]
    [InlineData(IndexMethod.Signs, 100)]
    public void OnCranfieldItRanksAsWellAsExactTfIdf(IndexMethod? method, int tunedTop)
    {
        var cranfield = new Cranfield(RealData.Find("cranfield"));
        double Precision(IndexOptions options)
        {
            using var index = DocumentIndex.Build(cranfield.Documents, options: options);
            return cranfield.MeanAveragePrecision(index.Search(cranfield.Queries, 100).Neighbors);
        }

        double exact = Precision(new() { Recall = 1 });
        Assert.InRange(exact, 0.27, 0.29);
        Assert.Equal(exact, Precision(new() { Method = method, Top = tunedTop }), 0.01);
    }
}
