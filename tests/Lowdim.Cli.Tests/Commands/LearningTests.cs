using static System.FormattableString;

namespace Lowdim.Cli.Tests;

public sealed class LearningTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public LearningTests()
    {
        var noise = Samples.Dense<double>(120, 2);
        _folder.Write("t.csv", "name,a,b,kind\n" + string.Concat(Enumerable.Range(0, 120).Select(
            row => Invariant($"r{row},{noise[row, 0] + (9 * (row % 2))},{noise[row, 1]},{(row % 2 == 0 ? "=low" : "<b>high")}\n"))));
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void FeaturesOfPixelsChooseGammaReportTheirErrorAndApplyAlike()
    {
        var noise = Samples.Dense<float>(80, 50);
        _folder.Save("pixels.npy", Samples.Of<float>(80, 50, (row, column) => Math.Round(127.5 * (1 + noise[row, column]))));
        var json = Run("features pixels.npy -k 2000 -o f.npy --save-model f.lowdim --json").Succeeds().Json;
        Assert.Equal("2000 gaussian median 3160 float32", json.Join("k", "kernel", "gamma_from", "pairs", "dtype"));

        // Two uniform pixels differ by a mean square of 255^2 / 6.
        Assert.Equal(1, json.Number("gamma") * 50 * 255 * 255 / 6, 0.05);
        Assert.InRange(json.Number("kernel_error"), 0.01, 0.03);
        Run("apply f.lowdim pixels.npy -o again.npy").Succeeds();
        Assert.Equal(File.ReadAllBytes(_folder["f.npy"]), File.ReadAllBytes(_folder["again.npy"]));
        Assert.Contains("near 0 for all pairs", Run("features pixels.npy --gamma 1 -o g.npy").Succeeds().Error);
        Run("predict f.lowdim pixels.npy").Fails("does not predict");
    }

    [Theory]
    [InlineData("ridge -k 40", "name,score_<b>high,score_=low,prediction")]
    [InlineData("gmm -m 2", "name,p_<b>high,p_=low,log_likelihood,prediction")]
    [InlineData("hmm --states 1", "name,p_<b>high,p_=low,log_likelihood,prediction")]
    [InlineData("knn", "name,p_<b>high,p_=low,prediction")]
    public void EveryClassifierTrainsFromAPipeAndPredictsWithOrWithoutLabels(string model, string header)
    {
        string[] arguments = Words($"train {model} - --label kind --scale standard --save-model m.lowdim");
        Cli.RunWithInput(File.ReadAllBytes(_folder["t.csv"]), arguments).Succeeds();
        Assert.Equal("120 120 1", Run("predict m.lowdim t.csv --json").Succeeds().Json.Join("rows", "labeled", "accuracy"));
        _folder.Write("new.csv", "name,b,a\nx,0.1,9\ny,0.2,0\n");
        Assert.Equal("2 0 ", Run("predict m.lowdim new.csv -o p.csv --json").Succeeds().Json.Join("rows", "labeled", "accuracy"));
        string[] lines = File.ReadAllLines(_folder["p.csv"]);
        Assert.Equal([header, "<b>high", "'=low"], [lines[0], lines[1].Split(',')[^1], lines[2].Split(',')[^1]]);
        Assert.Equal(model.Split(' ')[0], Run("info m.lowdim --json").Succeeds().Json.Join("type"));
        Run("apply m.lowdim t.csv -o x.csv").Fails("'predict'");

        _folder.Write("odd.csv", "name,a,b,kind\nx,9,0,<b>high\ny,0,0,other\nz,0,0,\n");
        var odd = Run("predict m.lowdim odd.csv --json").Succeeds();

        // For a hidden Markov model, each of these rows is also a sequence of one frame.
        int warnings = model.StartsWith("hmm", StringComparison.Ordinal) ? 3 : 2;
        Assert.Equal((0.5, warnings), (odd.Json.Number("accuracy"), odd.Json.GetProperty("warnings").GetArrayLength()));
    }

    [Theory]
    [InlineData("predict m.lowdim t.csv", "class", "p_<b>high, p_=low")]
    [InlineData("train gmm t.csv -m 2 --save-model g.lowdim", "Gaussian", "p_1, p_2, log_likelihood")]
    public void AFormatOfOnlyNumbersIsSaidToLackThePrediction(string line, string answer, string columns)
    {
        Run("train knn t.csv --label kind --save-model m.lowdim").Succeeds();
        string errors = Run(line + " -o p.npy").Succeeds().Error;
        Assert.Contains($"p.npy: the predicted {answer} is not in the file, as the npy format holds only the numbers ({columns})", errors);
        Assert.Contains("Write csv or parquet", errors);
        Assert.DoesNotContain("holds no labels", errors);
        Assert.DoesNotContain("not in the file", Run(line + " -o p.parquet").Succeeds().Error);
    }

    [Fact]
    public void ARegressionReportsTheErrorOfWhatItWrites()
    {
        Assert.Equal(
            "regress", Run("train ridge t.csv --label b --drop kind -k 20 --save-model m.lowdim --json").Succeeds().Json.Join("task"));
        var json = Run("predict m.lowdim t.csv -o p.csv --json").Succeeds().Json;
        var (truth, predicted) = (Files.Load(_folder["t.csv"]), Files.Load(_folder["p.csv"]));
        Assert.Equal(
            Math.Sqrt(Enumerable.Range(0, 120).Average(row => Math.Pow(truth[row, 1] - predicted[row, 0], 2))), json.Number("rmse"), 1e-6);
    }

    [Fact]
    public void AMixtureWritesSoftAssignmentsAndTellsItsShape()
    {
        var json = Run("train gmm t.csv -m 2 --label kind --ignore-labels --save-model m.lowdim -o a.csv --json").Succeeds().Json;
        Assert.InRange(json.GetProperty("original").Number("separation"), 10, 12);
        var values = Files.Load(_folder["a.csv"], new() { Label = "prediction" }).ToRows();
        Assert.Equal(60, values.Sum(row => row[0]), 1e-3);
        Assert.Equal(json.Number("log_likelihood"), values.Sum(row => row[2]), 1e-3);
    }

    [Theory]
    [InlineData("\n", "\n")]
    [InlineData("\r\n", "\r\n \r\n")]
    [InlineData("\n", ",\n")]
    public void BlankLinesMarkTheSameSequencesAsIds(string end, string blank)
    {
        // Enough rows for several chunks of text, and sequences so short that some end with a chunk.
        int[] frames = [.. Enumerable.Range(0, 40_000)];
        static string Frame(int t) => $"{(t % 7) + 10000},{t * 31 % 11}";
        _folder.Write("ids.csv", "id,a,b\n" + string.Concat(frames.Select(t => $"{(t / 2) + 1},{Frame(t)}\n")));
        _folder.Write("blank.csv", $"a,b{end}{blank}" + string.Concat(frames.Select(t => Frame(t) + end + (t % 2 == 1 ? blank : ""))));
        var json = Run("train hmm blank.csv --states 2 --max-iterations 0 --restarts 1 --save-model m.lowdim --json").Succeeds().Json;
        Assert.Equal("20000 40000", json.Join("sequences", "rows"));
        string[] Paths(string name) => Run($"predict m.lowdim {name} --paths -o -").Succeeds().Output.Split('\n')[1..];
        Assert.Equal(Paths("ids.csv"), Paths("blank.csv"));
    }

    [Theory]
    [InlineData("")]
    [InlineData(" -o p.csv")]
    [InlineData(" --paths -o p.csv")]
    public void PredictingWarnsOfIdsThatMarkNoSequences(string flags)
    {
        void Write(Func<int, int> id) =>
            _folder.Write("s.csv", "id,a\n" + string.Concat(Enumerable.Range(0, 20).Select(t => $"s{id(t)},{t * t % 7}\n")));
        string Predict(Func<int, int> id)
        {
            Write(id);
            return Run("predict m.lowdim s.csv -q" + flags).Succeeds().Error;
        }

        Write(t => t / 10);
        Run("train hmm s.csv --id id --states 2 --save-model m.lowdim").Succeeds();
        Assert.Empty(Predict(t => t / 10));
        Assert.Contains("Every sequence has a single frame", Predict(t => t));
        Assert.Contains("'s0' do not stand together", Predict(t => t % 2));
    }

    [Fact]
    public void EachFileOfSeveralStartsANewSequence()
    {
        _folder.Write("one.txt", "1 2\n2 5\n\n3 1\n");
        _folder.Write("two.txt", "4 2\n2 7\n");
        Assert.Equal(3, Run("train hmm one.txt two.txt --states 1 --save-model m.lowdim --json").Succeeds().Json.Number("sequences"));
    }

    [Fact]
    public void CompareFillsGapsInEachFoldAndWritesATableAndPlots()
    {
        File.AppendAllText(_folder["t.csv"], "gap,9,NA,<b>high\n");
        Run("compare t.csv --label kind").Fails("line 122", "missing");
        var outcome = Run("compare t.csv --label kind --missing mean -k 1,2 --report c.html --json").Succeeds();
        Assert.Contains("training folds' means", outcome.Error);
        Assert.Equal("pca 2 linear 1", outcome.Json.GetProperty("results")[14].Join("method", "k", "classifier", "accuracy"));
        Assert.Equal(5, File.ReadAllText(_folder["c.html"]).Split("<svg").Length);
    }

    [Theory]
    [InlineData("train", "ridge, gmm, hmm or knn")]
    [InlineData("train gmm t.csv --save-model m.lowdim", "lowdim train gmm --help")]
    [InlineData("train knn t.csv --save-model m.lowdim", "--label")]
    [InlineData("train knn t.csv --label kind --save-model t.csv", "would replace")]
    [InlineData("train ridge t.csv --label kind --task regress --save-model m.lowdim", "line 2, column 4 (kind)")]
    [InlineData("train ridge t.csv --label kind --lambda -1 --save-model m.lowdim", "Lambda must be above 0")]
    [InlineData("train hmm t.csv --states 5000 --save-model m.lowdim", "1024 states")]
    [InlineData("features t.csv --kernel laplacian --structured -o f.npy", "Only the gaussian")]
    [InlineData("compare t.csv --label kind -k 1,x", "not 'x'")]
    [InlineData("predict t.csv t.csv", "not a Lowdim model")]
    public void BadUsageIsExplainedAndLeavesNoFile(string line, string message)
    {
        Run(line).Fails(message);
        Assert.Equal(["t.csv"], _folder.FileNames);
    }

    private Outcome Run(string line) => Cli.Run(Words(line));

    private string[] Words(string line) => [.. line.Split(' ').Select(word => word.Contains('.') ? _folder[word] : word)];
}
