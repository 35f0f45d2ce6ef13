using System.Text.Json;

namespace Lowdim.Cli.Tests;

public sealed class LowRankTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("pca", "data.npy")]
    [InlineData("svd", "data.mtx")]
    public void TheFilesOfAFitAgreeWithEachOtherAndWithItsModel(string command, string name)
    {
        var data = Samples.Dense<double>(30, 6, density: 0.6);
        _folder.Save<double>(name, name.EndsWith("mtx", StringComparison.Ordinal) ? data.ToSparse() : data);
        var json = Run(
            $"{command} @{name} --variance 1 --dtype float64 -o @scores.npy --save-components @axes.npy "
            + "--save-spectrum @values.csv --save-model "
            + "@m.lowdim --json").Succeeds().Json;
        Assert.Equal("6 covariance True 6", json.Join("k", "solver", "converged", "rank"));
        Run($"apply @m.lowdim @{name} --dtype float64 -o @again.npy").Succeeds();
        Run("apply @m.lowdim @scores.npy --inverse -o @back.npy").Succeeds();
        Run("export @m.lowdim -o @matrix.npy --save-mean @mean.npy --dtype float64").Succeeds();
        var (scores, mean, matrix, axes, values) =
            (Load("scores.npy"), Load("mean.npy"), Load("matrix.npy"), Load("axes.npy"), Load("values.csv"));
        Samples.AssertSameBytes(scores, Load("again.npy"));
        Samples.AssertClose(data, Load("back.npy"), 1e-13);
        Samples.AssertClose(Samples.PlainProduct(Samples.Of<double>(30, 6, (i, j) => data[i, j] - mean[0, j]), matrix), scores, 1e-13);
        Samples.AssertClose(Samples.Of<double>(6, 6, (i, j) => matrix[j, i]), axes, 0);
        Assert.Equal(Math.Sqrt(scores.ToRows().Sum(row => row[2] * row[2])), values[2, 0], 12);
        Assert.Equal(1, values.ToRows().Sum(row => row[2]), 12);
    }

    [Theory]
    [InlineData("pca - -k 2")]
    [InlineData("pca - -k 2 --sketch 8")]
    [InlineData("pca - -k 2 --sample-rows 10")]
    [InlineData("svd - -k 2 --solver randomized --memory 0")]
    [InlineData("mds -")]
    [InlineData("mds - --kernel laplacian --landmarks 9")]
    [InlineData("select - --columns 3")]
    public void APipeGivesWhatAFileGives(string line)
    {
        string path = _folder.Save("data.csv", Samples.Dense<float>(25, 24));
        var piped = Cli.RunWithInput(File.ReadAllBytes(path), [.. line.Split(' '), "-o", "-"]).Succeeds();
        Assert.Equal(Run(line.Replace(" - ", " @data.csv ").Replace("mds -", "mds @data.csv") + " -o -").Succeeds().Output, piped.Output);
        Assert.InRange(piped.Output.Count('\n'), 25, 26);
    }

    [Fact]
    public void AnIterationThatStopsEarlyWarns()
    {
        _folder.Save("flat.npy", Samples.Dense<float>(400, 300));
        var json = Run("svd @flat.npy -k 5 --solver randomized --max-iterations 2 --json").Succeeds().Json;
        Assert.False(json.GetProperty("converged").GetBoolean());
        Assert.Contains("--max-iterations", json.GetProperty("warnings")[0].GetString());
    }

    [Theory]
    [InlineData("pca @data.csv", "either")]
    [InlineData("pca @data.csv -k 2 --variance 0.5", "either")]
    [InlineData("pca @data.csv --variance 95", "at most 1")]
    [InlineData("pca @data.csv -k 9", "3 columns")]
    [InlineData("pca @data.csv -k 2 --kind sign", "needs --sketch")]
    [InlineData("pca @data.csv -k 2 --sketch 2,3", "--report")]
    [InlineData("pca @data.csv -k 2 --gamma 1", "needs --kernel")]
    [InlineData("pca @data.csv -k 2 --kernel gaussian --whiten", "does not go with")]
    [InlineData("pca @data.csv -k 2 --labels @data.csv", "--id")]
    [InlineData("pca @data.csv -k 2 --scale genotype", "line 3, column 1")]
    [InlineData("pca @data.csv -k 2 --save-spectrum @values.what", "values.what")]
    [InlineData("mds @data.csv --distances", "is square")]
    [InlineData("mds @data.csv --save-model @m.lowdim", "no model")]
    [InlineData("select @data.csv", "--columns, --rows or both")]
    [InlineData("select @data.csv --rows 5", "number of rows")]
    [InlineData("select @data.csv --rows 2 --save-core @u.csv", "CUR")]
    public void BadRequestsAreExplainedAndLeaveNoFile(string line, string cause)
    {
        _folder.Write("data.csv", "a,b,c\n1,2,0\n4,0,1\n2,2,2\n0,1,1\n");
        Run(line + " -o @out.csv").Fails(cause);
        Assert.Equal(["data.csv"], _folder.FileNames);
    }

    [Theory]
    [InlineData("name,note,group\r\nc,\"x, y\",<b>\r\nzz,-,other\r\n<script>,-,A & B\r\nb,-,A & B\r\n")]
    [InlineData("7\tc\t<b>\t\t\n8\t<script>\tA & B\n9\tb\tA & B")]
    [InlineData("\uFEFF1 c <b>\n2 <script> \"A & B\"\n3 b \"A & B\"\n")]
    public void LabelsAreJoinedOnIdAndStayTextInTheReport(string labels)
    {
        _folder.Write("data.csv", "id,x,y,z\n<script>,1,2,0\nb,4,0,1\nc,2,2,2\nd,0,1,1\n");
        _folder.Write("labels.txt", labels);
        var outcome = Run("pca @data.csv -k 2 --sketch 2,3 --labels @labels.txt -o @out.csv --report @page.html --json").Succeeds();
        Assert.Contains("no label for 1 of the 4 rows", outcome.Error);
        Assert.Equal(["label", "A & B", "A & B", "<b>", ""], File.ReadAllLines(_folder["out.csv"]).Select(line => line.Split(',')[^1]));
        Assert.Equal(0, outcome.Json.GetProperty("sketches")[1].Number("disparity"), 1e-9);
        string page = File.ReadAllText(_folder["page.html"]);
        Assert.Equal(4, page.Split("<title>&lt;script&gt;: A &amp; B</title></polygon>").Length - 1);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("<b>", page);
        Assert.Contains("Scree plot", page);
    }

    [Theory]
    [InlineData("x 1\ny 2\n", "none of the rows' ids")]
    [InlineData("a one\nb two\na three\n", "two labels")]
    public void ALabelFileThatDoesNotFitIsRefused(string labels, string cause)
    {
        _folder.Write("data.csv", "id,x,y\na,1,2\nb,4,0\nc,2,2\n");
        _folder.Write("labels.txt", labels);
        Run("pca @data.csv -k 1 --labels @labels.txt").Fails("labels.txt", cause);
    }

    [Theory]
    [InlineData("pca @data.npy", "", "float64")]
    [InlineData("pca @data.npy", " --dtype float32", "float32")]
    [InlineData("pca @data.npy --dtype float32", "", "float32")]
    [InlineData("project @data.npy", "", "float32")]
    public void ExportKeepsThePrecisionOfAPca(string fit, string flags, string type)
    {
        _folder.Save("data.npy", Samples.Dense<double>(400, 300));
        Run(fit + " -k 2 -o @out.npy --save-model @m.lowdim").Succeeds();
        Assert.Equal(type, Run("export @m.lowdim -o @m.npy --json" + flags).Succeeds().Json.Join("dtype"));
        double[] values = Files.Load(_folder["m.npy"]).Values.ToArray();
        Assert.Equal(type == "float32", Array.TrueForAll(values, value => value == (float)value));
    }

    [Fact]
    public void NamedDistancesGiveANamedMap()
    {
        _folder.Write("roads.csv", "town,Aby,Bro,Cel\nAby,0,3,4\nBro,3,0,5\nCel,4,5,0\n");
        var json = Run("mds @roads.csv --distances --id first -o @map.csv --report @map.html --json").Succeeds().Json;
        Assert.Equal((0, 0), (Math.Round(json.Number("stress"), 12), json.Number("negative_eigenvalues")));
        double[][] map = Files.Load(_folder["map.csv"], new() { Id = "town" }).ToRows();
        Assert.Equal(25, Samples.SquaredDistance(map[1], map[2]), 4);
        Assert.Contains("<title>Bro</title>", File.ReadAllText(_folder["map.html"]));
    }

    [Fact]
    public void CurRebuildsAMatrixOfLowRankAndNamesItsParts()
    {
        var data = Samples.PlainProduct(Samples.Dense<double>(12, 2), Samples.Dense<double>(2, 5, seed: 2));
        _folder.Write(
            "data.csv",
            "id,a,b,c,d,e\n" + string.Join('\n', data.ToRows().Select((row, i) => $"r{i},{JsonSerializer.Serialize(row)[1..^1]}")));
        var json = Run(
            "select @data.csv --columns 3 --rows 4 -k 2 --dtype float64 -o @c.csv --save-core @u.npy "
            + "--save-rows @r.csv --save-list @list.csv "
            + "--json").Succeeds().Json;
        Samples.AssertClose(data, Samples.PlainProduct(Samples.PlainProduct(Load("c.csv"), Load("u.npy")), Load("r.csv")), 1e-9);
        string[] Names(string key) => [.. json.GetProperty(key).EnumerateArray().Select(pick => pick.Join("name"))];
        string[] FirstCells(string name) => [.. File.ReadAllLines(_folder[name]).Skip(1).Select(line => line.Split(',')[0])];
        Assert.Equal(["id", .. Names("selected_columns")], File.ReadAllLines(_folder["c.csv"])[0].Split(','));
        Assert.Equal(Names("selected_rows"), FirstCells("r.csv"));
        Assert.Equal([.. Names("selected_columns"), .. Names("selected_rows")], FirstCells("list.csv"));
    }

    private Outcome Run(string line) => _folder.Run(line);

    private DenseMatrix<double> Load(string name) => Files.Load(_folder[name]);
}
