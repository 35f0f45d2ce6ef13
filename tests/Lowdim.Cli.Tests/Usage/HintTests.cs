namespace Lowdim.Cli.Tests;

public sealed class HintTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AKThatSavesLittleGetsANote()
    {
        _folder.Save("x.npy", Samples.Dense<float>(50, 64));
        string Notes(string flags) => _folder.Run("project @x.npy -o @y.npy " + flags).Succeeds().Error;
        Assert.Matches(@"note: .* saves only \d of 64 columns.* larger --eps, --smallest or 'lowdim pca'", Notes("--eps 0.3"));
        Assert.Contains("larger --eps or 'lowdim pca'", Notes("--eps 0.2 --smallest"));
        Assert.DoesNotContain("saves only", Notes("--eps 0.9"));
        Assert.DoesNotContain("saves only", Notes("-k 63"));
    }

    [Fact]
    public void SearchPointsToIndexAndQuery()
    {
        WriteDocuments(legacy: 0);
        _folder.Run("index @docs -o @docs.lowdim").Succeeds();
        _folder.Run("search @docs.lowdim", "missing values").Fails("no such file", "--query \"missing values\"");
        _folder.Run("search @docs.lowdim olive oil").Fails("--query \"olive oil\"");
        _folder.Run("search @docs --query oil").Fails("a folder", $"lowdim index {_folder["docs"]} -o");
        _folder.Run("search @docs/0.txt --query oil").Fails("not an index", "lowdim index");
    }

    [Theory]
    [InlineData(1, "docs: in 0.txt, text that is not UTF-8")]
    [InlineData(7, "docs: in 0.txt, 1.txt, 2.txt, 3.txt, 4.txt and 2 more, text that is not UTF-8")]
    public void OneWarningNamesTheDocumentsThatAreNotUtf8(int legacy, string warning)
    {
        WriteDocuments(legacy);
        var warnings = _folder.Run("index @docs -o @docs.lowdim --json").Succeeds().Json.GetProperty("warnings");
        Assert.Contains(warning, Assert.Single(warnings.EnumerateArray()).GetString());
    }

    private void WriteDocuments(int legacy)
    {
        Directory.CreateDirectory(_folder["docs"]);
        for (int i = 0; i < 8; i++)
        {
            File.WriteAllBytes(_folder[$"docs/{i}.txt"], [.. "olive oil in the caf"u8, i < legacy ? (byte)0xE9 : (byte)'e', .. " here"u8]);
        }
    }
}
