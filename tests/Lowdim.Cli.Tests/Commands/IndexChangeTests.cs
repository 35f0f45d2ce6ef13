namespace Lowdim.Cli.Tests;

/// <summary>Changing, filtering, compacting and sharding an index with the command.</summary>
public sealed class IndexChangeTests : IDisposable
{
    private const string Table = "id,x,y,kind\nant,0,0,a\n\"b,ee\",1,0,b\ncafé,2,0,a\ndog,3,0,b\n";

    private readonly TempFolder _folder = new();

    public IndexChangeTests()
    {
        _folder.Write("t.csv", Table);
        _folder.Write("q.csv", "id,x,y,kind\nq,0.1,0,a\n");
        _folder.Run("index @t.csv --label kind -o @i.lowdim").Succeeds();
    }

    public static TheoryData<string> ReleasedIndexes =>
        ["index-signs-l2", "index-signs-deeper", "index-forest-dot", "index-tables-l2", "index-tables-l1"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("café\n\"b,ee\"\n", "utf-8")]
    [InlineData("\uFEFF b,ee \r\n\r\ncafé", "utf-8")]
    [InlineData("\uFEFFb,ee\rcafé\r", "utf-16")]
    [InlineData("b,ee\ncafé\n", "latin1")]
    [InlineData("2\n1.000000000000000000e+00\n", "utf-8")]
    public void AListNamesRowsHoweverItWasSaved(string list, string encoding)
    {
        _folder.Write("list.txt", System.Text.Encoding.GetEncoding(encoding).GetBytes(list));

        Assert.Equal("1 b,ee|2 café", Found("--only @list.txt"));
        Assert.Equal("2 café", Found("--only @list.txt --where a"));
        Assert.Equal("2 2", _folder.Run("index -o @i.lowdim --remove @list.txt --json").Succeeds().Json.Join("removed", "rows"));
        Assert.Equal("0 ant|3 dog", Found(""));
    }

    [Fact]
    public void ANumberThatIsNoIdHitsNoRowWhereIdsAreNumbers()
    {
        _folder.Write("n.csv", "id,x\n1,0\n7,1\n9,2\n");
        _folder.Write("list.txt", "1\n2\n");
        _folder.Run("index @n.csv --id id -o @n.lowdim").Succeeds();

        Assert.Contains("1 of its 2 lines are not ids", _folder.Run("index -o @n.lowdim --remove @list.txt").Succeeds().Error);
        _folder.Run("index -o @n.lowdim --remove @list.txt").Fails("none of its lines");
        _folder.Run("search @n.lowdim --self -o @graph.npy").Succeeds();
        Assert.Equal([-1, 2, 1], Files.Load(_folder["graph.npy"]).Values.ToArray());
    }

    [Fact]
    public void ARepeatedIdIsRefusedOrReplaces()
    {
        _folder.Write("more.csv", "id,x,y,kind\nelk,4,0,a\nant,9,0,b\n");

        _folder.Run("index @more.csv -o @i.lowdim --add --repeated-ids refuse").Fails("'ant'", "--repeated-ids replace");
        var replacing = _folder.Run("index @more.csv -o @i.lowdim --add --repeated-ids replace --json").Succeeds();
        Assert.Equal("1 1 5", replacing.Json.Join("added", "replaced", "rows"));
        Assert.Equal("1 b,ee|3 dog|0 ant", Found("--where b"));
    }

    [Fact]
    public void AddingStartsAnIndexThatIsNotThere() =>
        Assert.Contains("starts it", _folder.Run("index @t.csv --label kind -o @new.lowdim --add --metric dot").Succeeds().Error);

    [Theory]
    [InlineData("index -o @i.lowdim", "Give the input")]
    [InlineData("index @t.csv -o @i.lowdim --remove @q.csv", "needs --add")]
    [InlineData("index -o @i.lowdim --remove @q.csv", "none of its lines")]
    [InlineData("index -o @i.lowdim --remove @i.lowdim", "would replace")]
    [InlineData("index @t.csv -o @i.lowdim --add --compact", "--add keeps")]
    [InlineData("index @t.csv -o @i.lowdim --compact --metric l1", "cannot be compact")]
    [InlineData("search @i.lowdim @q.csv --where c", "'a', 'b'")]
    [InlineData("search @i.lowdim --self --within 1 --where a", "no --top, filter")]
    public void ARefusalLeavesTheIndexWhole(string line, string cause)
    {
        byte[] before = File.ReadAllBytes(_folder["i.lowdim"]);
        _folder.Run(line).Fails(cause);
        Assert.Equal(before, File.ReadAllBytes(_folder["i.lowdim"]));
    }

    [Fact]
    public void DocumentsAreRemovedReplacedAndFilteredAndKeepTheirNumbers()
    {
        _folder.Write("d.csv", "id,body\none,red fox\ntwo,red hen\nthree,red deer\n");
        _folder.Write("e.csv", "id,body\nfour,red kite\nthree,red squirrel\n");
        _folder.Write("gone.txt", "one\n");
        _folder.Write("some.txt", "three\nfour\n");
        _folder.Run("index @d.csv --text body -o @d.lowdim").Succeeds();
        _folder.Run("index -o @d.lowdim --remove @gone.txt").Succeeds();
        _folder.Run("index @e.csv --text body -o @d.lowdim --add --repeated-ids replace").Succeeds();
        IEnumerable<string> Matches(string flags) => _folder.Run($"search @d.lowdim --query red --json{flags}").Succeeds()
            .Json.GetProperty("results").EnumerateArray().Select(match => match.Join("row", "snippet")).Order();

        Assert.Equal(["1 red hen", "2 red squirrel", "3 red kite"], Matches(""));
        Assert.Equal(["2 red squirrel", "3 red kite"], Matches(" --only @some.txt"));
    }

    [Theory]
    [MemberData(nameof(ReleasedIndexes))]
    public void AnIndexOfTheFirstReleaseCanBeChanged(string name)
    {
        string fixtures = Path.Combine(AppContext.BaseDirectory, "Fixtures", "Compatibility");
        File.Copy(Path.Combine(fixtures, "models", name + ".lowdim"), _folder["old.lowdim"]);
        File.Copy(Path.Combine(fixtures, "inputs", "new-points.csv"), _folder["new.csv"]);
        _folder.Write("list.txt", "0\n3\n");
        int before = (int)_folder.Run("info @old.lowdim --json").Succeeds().Json.GetProperty("index").Number("rows");
        int added = Files.Load(_folder["new.csv"]).Rows;

        _folder.Run("index @new.csv -o @old.lowdim --add --remove @list.txt").Succeeds();
        _folder.Run("search @old.lowdim @new.csv --top 99999 -o @all.npy").Succeeds();

        Assert.Equal(
            Enumerable.Range(0, before + added).Except([0, 3]).Select(row => (double)row),
            Files.Load(_folder["all.npy"]).Row(0).ToArray().Order());
    }

    [Fact]
    public void ACompactIndexSaysThatItEstimatesAndFailsWhereCodesCannotTellRowsApart()
    {
        var (rows, noise) = (Samples.Dense<float>(900, 64), Samples.Dense<float>(900, 64, seed: 2));
        _folder.Save("rows.npy", rows);
        _folder.Save("twins.npy", Samples.Of<float>(900, 64, (row, column) => rows[row % 60, column] + (1e-5 * noise[row, column])));

        Assert.True(_folder.Run("index @rows.npy -o @c.lowdim --compact --json").Succeeds().Json.GetProperty("compact").GetBoolean());
        var search = _folder.Run("search @c.lowdim @rows.npy --json").Succeeds();
        Assert.True(search.Json.GetProperty("estimated").GetBoolean());
        Assert.Contains("estimates", search.Error);
        Assert.Equal(1, _folder.Run("index @twins.npy -o @twins.lowdim --compact").Code);
        Assert.DoesNotContain("twins.lowdim", _folder.FileNames);
    }

    [Fact]
    public void ShardsAnswerAsTheWholeAndAMissingOneIsNamed()
    {
        _folder.Save("rows.npy", Samples.Dense<float>(300, 8));
        Directory.CreateDirectory(_folder["parts"]);
        _folder.Run("index @rows.npy --scale standard -o @whole.lowdim").Succeeds();
        _folder.Run("index @rows.npy --scale standard --shard 0/3 -o @parts/z.lowdim").Succeeds();
        _folder.Run("index @rows.npy --scale standard --shard 2/3 -o @parts/x.lowdim").Succeeds();
        _folder.Run("search @parts @rows.npy").Fails("shard 1/3 is missing");
        _folder.Run("index @rows.npy --scale standard --shard 1/3 -o @parts/y.lowdim").Succeeds();

        Assert.Equal(
            _folder.Run("search @whole.lowdim @rows.npy -o -").Succeeds().Output,
            _folder.Run("search @parts @rows.npy -o -").Succeeds().Output);
    }

    private string Found(string flags) => string.Join('|', _folder.Run($"search @i.lowdim @q.csv --json {flags}".TrimEnd()).Succeeds()
        .Json.GetProperty("results").EnumerateArray().Select(found => found.Join("row", "id")));
}
