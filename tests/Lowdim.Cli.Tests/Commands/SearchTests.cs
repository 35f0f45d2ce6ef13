namespace Lowdim.Cli.Tests;

public sealed class SearchTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void NotesBesideATableAreToldTheWayToBeIndexed()
    {
        Directory.CreateDirectory(_folder["notes"]);
        _folder.Write("notes/a.md", "Heat flows through walls.");
        _folder.Write("notes/t.csv", "1,2\n4,3\n");
        Assert.Contains("--format files", _folder.Run("index @notes -o @i.lowdim").Succeeds().Error);
        _folder.Write("notes/b.txt", "Wings lift the plane.");
        _folder.Run("index @notes -o @i.lowdim").Fails("several kinds", "--format files");
        Assert.Equal(3, _folder.Run("index @notes -o @i.lowdim --format files --json").Succeeds().Json.GetProperty("rows").GetInt32());
    }

    [Fact]
    public void ANpyOutputHoldsTheRowNumbersThatNumPyFinds()
    {
        _folder.Save("rows.npy", Samples.Dense<float>(600, 12));
        _folder.Save("queries.npy", Samples.Dense<float>(30, 12, seed: 2));
        Assert.Equal("exact cosine 1", Run("index rows.npy -o i.lowdim --recall 1 --metric cosine --json").Succeeds()
            .Json.Join("method", "metric", "recall"));
        Run("search i.lowdim queries.npy --top 5 -o found.npy --save-distances d.npy").Succeeds();

        Assert.Equal("int64 True True (600, 12)", Python.Run(_folder, "numpy as np, scipy.spatial.distance as sd", """
            found, all = np.load('found.npy'), sd.cdist(np.load('queries.npy'), np.load('rows.npy'), 'cosine')
            same = (found == all.argsort()[:, :5]).all(), np.allclose(np.load('d.npy'), np.sort(all)[:, :5])
            print(found.dtype, *same, np.load('i.lowdim')['rows'].shape)
            """));
    }

    [Fact]
    public void TablesCarryNamesAndRowsCanBeAdded()
    {
        _folder.Write("a.csv", "id,x,y\n=cmd(),0,0\nfar,30,40\n");
        _folder.Write("b.csv", "y,x,id\n4,3,near\n");
        Run("index a.csv -o i.lowdim").Succeeds();
        Assert.Contains("Added 1 row", Run("index b.csv -o i.lowdim --add").Succeeds().Output);

        Assert.Equal("query_id,query,rank,row,distance,id\nnear,0,1,2,0,near\nnear,0,2,0,5,'=cmd()\n",
            Run("search i.lowdim b.csv --top 2 -o -").Succeeds().Output);
        Assert.Equal("first_id,first,second,distance,second_id\n'=cmd(),0,2,5,near\n", Run("search i.lowdim --self --within 5 -o -")
            .Succeeds().Output);
        Assert.Equal("first_id,first,second,distance,second_id\n", Run("search i.lowdim --self --within 1 -o -").Succeeds().Output);
        Assert.Equal(["near", "near", "=cmd()"], Run("search i.lowdim --self --top 1 --json").Json.GetProperty("results").EnumerateArray()
            .Select(line => line.Join("id")));
        Assert.Contains("method exact", Run("info i.lowdim").Succeeds().Output);
    }

    [Fact]
    public void AFolderIsSearchedByWords()
    {
        Directory.CreateDirectory(_folder["docs.d"]);
        _folder.Write("docs.d/tea.txt", "Green tea is steeped in cooler water.");
        _folder.Write("docs.d/bread.md", "# Bread\nFlour, water and salt.");
        _folder.Write("more.md", "Rooibos is no true tea at all, and no green one.");
        _folder.Write("queries.txt", "salt\nrooibos\n");
        Run("index docs.d -o i.lowdim").Succeeds();
        Assert.Matches(@"^ 1\. tea\.txt  \(0\.\d+\)\n    Green tea is steeped in cooler water\.\n$", Run("search i.lowdim --query TEA")
            .Succeeds().Output);
        Assert.Contains("No document", Run("search i.lowdim --query rooibos").Succeeds().Output);

        Run("index more.md -o i.lowdim --add").Succeeds();
        Run("search i.lowdim queries.txt --top 1 -o found.npy").Succeeds();
        Assert.Equal([0, 2], Files.Load(_folder["found.npy"]).Values.ToArray());
        Run("search i.lowdim queries.txt --ngrams 2").Fails("cannot be changed");
    }

    [Fact]
    public void AModelOfTextKeepsItsTermsAndIdf()
    {
        _folder.Write("all.csv", "kind,body\na,the quick brown fox\nb,the lazy dog\na,the quick dog sleeps\n");
        _folder.Write("last.csv", "body,kind\nThe quick dog sleeps.,a\n");
        Run("project all.csv --text body --label kind --ngrams 2 --tf count -k 16 -o all.npy --save-model m.lowdim").Succeeds();
        Assert.EndsWith(",a\n", Run("apply m.lowdim last.csv -o -").Succeeds().Output);
        Cli.RunWithInput("the quick dog sleeps"u8.ToArray(), "apply", _folder["m.lowdim"], "-", "-o", _folder["last.npy"]).Succeeds();

        Samples.AssertSameBytes(Files.Load(_folder["all.npy"]).Slice(2, 1), Files.Load(_folder["last.npy"]));
        Assert.Equal(3, Run("check all.csv all.npy --text body --ngrams 2 --tf count --json").Succeeds().Json.Number("pairs"));
        Run("apply m.lowdim last.csv --ngrams 1 -o -").Fails("cannot be changed");
        Run("apply m.lowdim all.npy -o -").Fails("text is expected");
    }

    [Theory]
    [InlineData("index rows.csv -o i.lowdim --recall 95", "at most 1")]
    [InlineData("index rows.csv -o i.lowdim --add --recall 1", "--add keeps")]
    [InlineData("index wide.csv -o i.lowdim --add", "takes 2")]
    [InlineData("index gap.csv -o i.lowdim", "line 2")]
    [InlineData("index words.txt -o i.lowdim --metric l2", "cosine")]
    [InlineData("index words.txt -o i.lowdim --char-ngrams 5-3", "rising range")]
    [InlineData("search i.lowdim", "one of")]
    [InlineData("search i.lowdim wide.csv", "takes 2")]
    [InlineData("search i.lowdim --query fox", "rows of numbers")]
    [InlineData("search i.lowdim rows.csv --within 1", "needs --self")]
    [InlineData("search i.lowdim --self -o i.lowdim", "would replace")]
    [InlineData("search rows.csv --self", "not an index")]
    [InlineData("apply i.lowdim rows.csv -o -", "Use it with 'search'")]
    public void ARefusalNamesItsCauseAndLeavesTheIndexWhole(string line, string cause)
    {
        Array.ForEach([("rows.csv", "1,2\n4,3\n"), ("wide.csv", "3,1,2\n"), ("gap.csv", "2,1\n3,NA\n"), ("words.txt", "some words\n")],
            file => _folder.Write(file.Item1, file.Item2));
        Run("index rows.csv -o i.lowdim").Succeeds();
        var (bytes, files) = (File.ReadAllBytes(_folder["i.lowdim"]), _folder.FileNames);

        Run(line).Fails(cause);
        Assert.Equal(bytes, File.ReadAllBytes(_folder["i.lowdim"]));
        Assert.Equal(files, _folder.FileNames);
    }

    [Fact]
    public void KillingTheProcessWhileItWritesLeavesTheOldIndex()
    {
        _folder.Write("rows.csv", "1,2\n4,3\n");
        Run("index rows.csv -o i.lowdim").Succeeds();
        byte[] old = File.ReadAllBytes(_folder["i.lowdim"]);

        // The new file is started before the input is read, and this input never ends.
        using var process = Cli.Start("index", "-", "-o", _folder["i.lowdim"]);
        Assert.True(SpinWait.SpinUntil(() => _folder.FileNames.Length > 2, TimeSpan.FromMinutes(2)));
        process.Kill();
        process.WaitForExit();
        Assert.Equal(old, File.ReadAllBytes(_folder["i.lowdim"]));
    }

    [Theory]
    [InlineData("sift/sift-dataset-5k.tsv.gz", "l2", 0.9)]
    [InlineData("sift/sift-dataset-5k.tsv.gz", "l2", 0.99)]
    [InlineData("embeddings/arxiv_embeddings.npy", "cosine", 0.95)]
    [InlineData(null, "l2", 0.95)]
    public void UnseenRealQueriesGetTheRecallThatWasAskedFor(string? name, string metric, double recall)
    {
        using var file = Formats.DataFile.Open(name is null ? RealData.FashionMnistImages : RealData.Find(name),
            new() { Drop = metric == "l2" && name is not null ? ["last"] : [] });
        var all = file.Read<float>(12_000).First().Values.Copy<float>();
        var (rows, queries) = (all.Slice(400, all.Rows - 400), all.Slice(0, 400));
        _folder.Save("rows.npy", rows);
        _folder.Save("queries.npy", queries);
        var built =
            Run(FormattableString.Invariant($"index rows.npy -o i.lowdim --metric {metric} --recall={recall} --json")).Succeeds().Json;
        var searched = Run("search i.lowdim queries.npy -o found.npy --measure-recall --json").Succeeds().Json;

        Assert.InRange(built.Number("recall"), recall, 1);
        Assert.InRange(built.Number("candidates"), 11, rows.Rows / 10);
        Assert.InRange(searched.Number("recall"), recall - 0.02, 1);
        Assert.InRange(
            Run("search i.lowdim queries.npy --top 50 -o found.npy --measure-recall --json").Json.Number("recall"), recall - 0.02, 1);
    }

    [Theory]
    [InlineData("0.9", 0.88)]
    [InlineData("0.99", 0.97)]
    public void QueriesFromAnotherSourceGetTheRecallTooAndAWarning(string recall, double least)
    {
        string[] search = ["search", _folder["i.lowdim"], RealData.Find("sift/siftsmall_query.fvecs"), "-o", _folder["found.npy"]];
        Cli.Run("index", RealData.Find("sift/sift-dataset-5k.tsv.gz"), "--id", "last", "--recall", recall, "-o", search[1]).Succeeds();

        Assert.Contains("unusually far", Cli.Run(search).Succeeds().Error);
        Assert.InRange(Cli.Run([.. search, "--measure-recall", "--json"]).Json.Number("recall"), least, 1);
    }

    // A word with a dot is a file in the folder.
    private Outcome Run(string line) =>
        Cli.Run([.. line.Split(' ').Select(word => word.Contains('.') && word[0] != '-' ? _folder[word] : word)]);
}
