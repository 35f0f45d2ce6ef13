namespace Lowdim.Cli.Tests;

/// <summary>No flag is passed over in silence, and a key means the same in every command.</summary>
public sealed class ConsistencyTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public ConsistencyTests()
    {
        _folder.Write("t.csv", "1,5,2\n4,0,1\n0,7,5\n3,3,9\n");
        _folder.Write("words.txt", "the mill by the river\nthe boat in the harbour\n");
        _folder.Run("project @t.csv -k 2 -o @small.csv --save-model @map.lowdim").Succeeds();
        _folder.Run("index @t.csv -o @rows.lowdim").Succeeds();
        _folder.Run("index @words.txt --format lines -o @words.lowdim").Succeeds();
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("check @t.csv @small.csv", "--kind sign", "without --report")]
    [InlineData("pca @t.csv -k 1", "--output-format csv", "without -o")]
    [InlineData("pca @t.csv -k 1 --solver gram", "--max-iterations 5", "on a solver that does not iterate")]
    [InlineData("select @t.csv --rows 2", "--weighted", "without -o")]
    [InlineData("info @map.lowdim", "--label 1", "on a model")]
    [InlineData("apply @map.lowdim @small.csv --inverse -o @back.csv", "--by-position", "here")]
    [InlineData("index @t.csv -o @rows.lowdim", "--by-position", "without --add")]
    [InlineData("index @t.csv -o @rows.lowdim --add", "--dtype float64", "with --add")]
    [InlineData("index @words.txt --format lines -o @words.lowdim", "--scale unit", "on an index of documents")]
    [InlineData("index @words.txt --format lines -o @words.lowdim --add", "--missing zero", "on an index of documents")]
    [InlineData("search @words.lowdim @words.txt", "--missing zero", "on an index of documents")]
    [InlineData("search @words.lowdim --query mill", "--ngrams 2", "without a file of queries")]
    [InlineData("search @rows.lowdim @t.csv", "--dtype float64", "on queries")]
    [InlineData("search @rows.lowdim --self", "--drop 1", "without a file of queries")]
    public void AFlagWithNoEffectGivesAWarning(string line, string flag, string why)
    {
        Assert.DoesNotContain("no effect", _folder.Run(line).Succeeds().Error);
        Assert.Contains($"warning: {flag.Split(' ')[0]} has no effect {why}", _folder.Run($"{line} {flag} --quiet").Succeeds().Error);
    }

    [Fact]
    public void ABadNumberOfThreadsIsRefusedWhereNoneIsStarted() => _folder.Run("plan --rows 9 --eps 0.5 --threads 0").Fails("--threads");

    [Theory]
    [InlineData("apply @map.lowdim @t.csv -o @out.csv", "4 3 2")]
    [InlineData("apply @map.lowdim @small.csv --inverse -o @out.csv", "4 3 2")]
    [InlineData("export @map.lowdim -o @out.csv", "3 3 2")]
    [InlineData("features @t.csv -k 2 -o @out.csv", "4 3 2")]
    public void ColumnsAndKMeanWhatTheyDoInProject(string line, string shape) =>
        Assert.Equal(shape, _folder.Run(line, "--json").Succeeds().Json.Join("rows", "columns", "k"));
}
