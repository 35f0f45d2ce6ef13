using System.Globalization;
using System.Text.RegularExpressions;

namespace Lowdim.Cli.Tests;

public sealed class CompressTests : IDisposable
{
    private static readonly DenseMatrix<float> Rows = Samples.Dense<float>(300, 128);

    private readonly TempFolder _folder = new();

    public CompressTests() => _folder.Save("rows.npy", Rows);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheDefaultIsCertifiedAndCheckAgrees()
    {
        var made = _folder.Run("compress @rows.npy -o @small.lowdim --json").Succeeds().Json;
        long bytes = new FileInfo(_folder["small.lowdim"]).Length;
        Assert.Equal("300 128 0.2 certified True", made.Join("rows", "columns", "eps", "basis", "certified"));
        Assert.Equal(bytes / 300.0, made.Number("bytes_per_row"), 1e-3);
        Assert.Equal(4.0 * 300 * 128 / bytes, made.Number("ratio"), 1e-3);

        var judged = _folder.Run("check @rows.npy @small.lowdim --eps 0.2 --pairs all --json").Succeeds().Json;
        double[] ratios = [.. Samples.PlainRatios(Rows.Copy<double>(), Files.Load(_folder["small.lowdim"])).Select(pair => pair.Ratio)];
        foreach (var json in new[] { made, judged, _folder.Run("info @small.lowdim --json").Succeeds().Json })
        {
            Assert.Equal(ratios.Min(), json.Number("min_ratio"), 1e-6);
            Assert.Equal(ratios.Max(), json.Number("max_ratio"), 1e-6);
        }
    }

    [Fact]
    public void IdsAndLabelsReachEveryCommand()
    {
        WriteTable("table.csv");
        _folder.Run("compress @table.csv -o @small.lowdim --bits 8").Succeeds();
        string[] lines = _folder.Run("convert @small.lowdim -o - --output-format csv").Succeeds().Output.Split('\n');
        Assert.Matches("^id,x0,x1,.*,x127,label$", lines[0]);
        Assert.Matches("^r299,.*,odd$", lines[300]);
        string found = _folder.Run("search @small.lowdim @table.csv --top 1 -o - --output-format csv").Succeeds().Output;
        Assert.Matches("\nr7,7,1,7,[^,]+,r7\n", found);
        _folder.Run("train knn @small.lowdim --save-model @knn.lowdim").Succeeds();
        _folder.Run("index @small.lowdim -o @index.lowdim").Succeeds();
        Assert.Equal(300, _folder.Run("pca @small.lowdim -k 2 --json").Succeeds().Json.Number("rows"));
    }

    [Fact]
    public void ATableIsCertifiedToItsLastDigit()
    {
        _folder.Write("close.csv", "1.00000000001,2,3\n1.00000000002,2,3\n5,1,0\n");
        _folder.Run("compress @close.csv -o @small.lowdim --certify").Succeeds();
        _folder.Run("check @close.csv @small.lowdim --eps 0.2 --pairs all").Succeeds();
    }

    [Theory]
    [InlineData("rows.npy")]
    [InlineData("table.csv")]
    public void ShardsPipesAndASavedModelGiveTheSameBytes(string input)
    {
        WriteTable("table.csv");
        _folder.Run($"compress @{input} -o @whole.lowdim --bits 3 --seed 5 --save-model @codes.lowdim").Succeeds();
        byte[] whole = File.ReadAllBytes(_folder["whole.lowdim"]);
        foreach (string job in new[] { $"compress @{input} --bits 3 --seed 5", $"apply @codes.lowdim @{input}" })
        {
            string parts = Directory.CreateDirectory(_folder[job[..5]]).Name;
            for (int shard = 0; shard < 3; shard++)
            {
                _folder.Run($"{job} --shard {shard}/3 -o @{parts}/{shard}.lowdim").Succeeds();
            }

            _folder.Run($"merge @{parts} -o @merged.lowdim").Succeeds();
            Assert.Equal(whole, File.ReadAllBytes(_folder["merged.lowdim"]));
            _folder.Run($"{job} --threads 1 -o @again.lowdim").Succeeds();
            Assert.Equal(whole, File.ReadAllBytes(_folder["again.lowdim"]));
        }

        var piped = Cli.RunWithInput(File.ReadAllBytes(_folder[input]), "compress", "-", "-o", "-", "--bits", "3", "--seed", "5");
        Assert.Equal(whole, piped.Succeeds().Bytes);
    }

    [Theory]
    [InlineData("l2")]
    [InlineData("cosine")]
    [InlineData("dot")]
    public void SearchFindsWhatAnExactIndexFinds(string metric)
    {
        _folder.Save("queries.npy", Samples.Dense<float>(40, 128, seed: 2));
        _folder.Run("compress @rows.npy -o @small.lowdim --bits 8").Succeeds();
        _folder.Run($"index @rows.npy -o @index.lowdim --recall 1 --metric {metric}").Succeeds();
        _folder.Run("search @index.lowdim @queries.npy -o @exact.npy --save-distances @far.npy").Succeeds();
        _folder.Run($"search @small.lowdim @queries.npy -o @found.npy --save-distances @near.npy --metric {metric}").Succeeds();
        Samples.AssertClose(Files.Load(_folder["far.npy"]), Files.Load(_folder["near.npy"]), 0.02);
        var (exact, found) = (Files.Load(_folder["exact.npy"]).ToRows(), Files.Load(_folder["found.npy"]).ToRows());
        Assert.InRange(exact.Zip(found, (a, b) => a.Intersect(b).Count()).Sum(), 390, 400);
    }

    [Fact]
    public void ARecallIsReportedOrFailsWithNothingWritten()
    {
        var made = _folder.Run("compress @rows.npy -o @small.lowdim --recall 0.9 --json").Succeeds().Json;
        Assert.InRange(made.Number("recall"), 0.9, 0.97);
        Assert.InRange(made.Number("recall_standard_error"), 0.001, 0.01);
        var failed = _folder.Run("compress @rows.npy -o @other.lowdim --recall 1 --save-model @codes.lowdim");
        Assert.Equal(1, failed.Code);
        Assert.Contains("nothing was written", failed.Error);
        Assert.Equal(["rows.npy", "small.lowdim"], _folder.FileNames);
    }

    [Theory]
    [InlineData(double.NaN, "--bits 4")]
    [InlineData(double.NaN, "--eps 0.2")]
    [InlineData(double.PositiveInfinity, "--bits 4")]
    [InlineData(double.NegativeInfinity, "--recall 0.9")]
    public void AValueThatIsNotFiniteIsNamed(double value, string flags)
    {
        // Too many rows for the fit's sample to be sure to meet it.
        _folder.Save("bad.npy", Samples.Of<float>(30_000, 4, (i, j) => (i, j) == (20_000, 2) ? value : i + j));
        _folder.Run($"compress @bad.npy -o @small.lowdim {flags}").Fails("bad.npy", "row 20001", "column 3");
        Assert.False(File.Exists(_folder["small.lowdim"]));
    }

    [Theory]
    [InlineData("compress @sparse.mtx -o @out.lowdim", "lowdim project")]
    [InlineData("compress @rows.npy -o @out.npy", ".lowdim")]
    [InlineData("compress @rows.npy -o @out.lowdim --bits 9", "--bits")]
    [InlineData("compress @rows.npy -o @out.lowdim --bits 2 --eps 0.1", "only one of")]
    [InlineData("compress @rows.npy -o @out.lowdim --bits 2 --certify", "--certify")]
    [InlineData("compress @rows.npy -o @out.lowdim --shard 0/2", "--bits")]
    [InlineData("convert @cut.lowdim -o @out.npy", "cut.lowdim")]
    [InlineData("search @cut.lowdim @rows.npy", "cut.lowdim")]
    [InlineData("convert @damaged.lowdim -o @out.npy", "damaged")]
    [InlineData("search @damaged.lowdim @rows.npy", "damaged")]
    public void BadUsageAndBadFilesAreRefused(string line, string cause)
    {
        _folder.Save("sparse.mtx", Samples.Dense<float>(20, 500, density: 0.01).ToSparse());
        byte[] whole = _folder.Run("compress @rows.npy -o - --bits 4").Succeeds().Bytes;
        _folder.Write("cut.lowdim", whole[..^100]);
        whole[whole.Length / 2] ^= 1;
        _folder.Write("damaged.lowdim", whole);
        _folder.Run(line).Fails(cause);
        Assert.DoesNotContain(_folder.FileNames, name => name.StartsWith("out", StringComparison.Ordinal));
    }

    [Fact]
    public void AFileThatIsNoSmallerIsSaidToBe()
    {
        _folder.Save("narrow.npy", Samples.Dense<float>(300, 2));
        Assert.Contains("no smaller", _folder.Run("compress @narrow.npy -o @small.lowdim --quiet").Succeeds().Error);
        Assert.Equal("", _folder.Run("compress @rows.npy -o @small.lowdim --quiet").Succeeds().Error);
    }

    [Fact]
    public void CodesThatAreTooCoarseForTheirRowsGetAWarning()
    {
        string[] Codes(string line) =>
            [.. _folder.Run(line + " --json").Succeeds().Json.GetProperty("warning_codes").EnumerateArray().Select(code => $"{code}")];
        _folder.Save("far.npy", Samples.Of<float>(Rows.Rows, Rows.Columns, (i, j) => Rows[i, j] + 1000));
        _folder.Save("steep.npy", Samples.Of<float>(Rows.Rows, Rows.Columns, (i, j) => Rows[i, j] * (j == 7 ? 10_000 : 1)));
        Assert.Empty(Codes("compress @rows.npy -o @small.lowdim --bits 1 --save-model @codes.lowdim"));
        Assert.Empty(Codes("apply @codes.lowdim @rows.npy -o @small.lowdim"));
        Assert.Equal(["coarse-codes"], Codes("apply @codes.lowdim @far.npy -o @small.lowdim"));
        Assert.Equal(["coarse-codes"], Codes("compress @steep.npy -o @small.lowdim --bits 4 --fit-axes no"));
        Assert.Empty(Codes("compress @steep.npy -o @small.lowdim --bits 4 --scale standard"));
        Assert.Equal(["scaled-rows"], Codes("info @small.lowdim"));
    }

    [Fact]
    public void Float16IsCertified()
    {
        Python.Run(_folder, "numpy", "numpy.save('half.npy', numpy.load('rows.npy').astype('f2'))");
        _folder.Run("compress @half.npy -o @small.lowdim --certify").Succeeds();
        _folder.Run("check @half.npy @small.lowdim --eps 0.2 --pairs all").Succeeds();
    }

    [Fact]
    public void ProjectAndPlanTellWhatCompressWouldSave()
    {
        // Like embeddings, these rows have neighbours: pure noise would need only one bit.
        var (topics, noise) = (Samples.Dense<float>(100, 384, seed: 2), Samples.Dense<float>(1000, 384));
        _folder.Save("wide.npy", Samples.Of<float>(1000, 384, (i, j) => (2 * topics[i % 100, j]) + noise[i, j]));
        double ratio = _folder.Run("compress @wide.npy -o @small.lowdim --json").Succeeds().Json.Number("ratio");
        foreach (string line in new[] { "project @wide.npy -o @small.npy", "plan --rows 1000 --columns 384 --eps 0.2" })
        {
            var outcome = _folder.Run(line).Succeeds();
            var promise = Regex.Match(outcome.Output + outcome.Error, @"lowdim compress.* about (\d+) times");
            Assert.InRange(double.Parse(promise.Groups[1].Value, CultureInfo.InvariantCulture), 0.65 * ratio, 1.1 * ratio);
        }

        var enough = _folder.Run("plan --rows 1000 --columns 100000 --eps 0.2").Succeeds();
        Assert.DoesNotContain("compress", enough.Output + enough.Error);
    }

    [Fact]
    public void TheReportComparesThreeMethodsAndKeepsANameAsText()
    {
        _folder.Save("a&b.npy", Rows);
        _folder.Run("compress @a&b.npy -o @small.lowdim --report @sizes.html").Succeeds();
        string page = File.ReadAllText(_folder["sizes.html"]);
        Assert.Equal(2, page.Split("<svg").Length - 1);
        Assert.All(["a&amp;b.npy", "8 bits", "random projection", "PCA"], part => Assert.Contains(part, page));
    }

    private void WriteTable(string name) => _folder.Write(
        name,
        $"id,{string.Join(',', Enumerable.Range(0, 128).Select(j => $"x{j}"))},label\n" + string.Concat(Rows.ToRows().Select((row, i) =>
            $"r{i},{string.Join(',', row.Select(x => x.ToString("F4", CultureInfo.InvariantCulture)))},"
            + $"{(i % 2 == 0 ? "even" : "odd")}\n")));
}
