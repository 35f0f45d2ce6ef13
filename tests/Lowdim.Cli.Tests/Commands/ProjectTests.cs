namespace Lowdim.Cli.Tests;

public sealed class ProjectTests : IDisposable
{
    private static readonly DenseMatrix<float> Rows = Samples.Dense<float>(50, 600, density: 0.3);

    private readonly TempFolder _folder = new();

    private string Input => field ??= _folder.Save("in.npy", Rows);

    private string Output => _folder["out.npy"];

    private string ModelPath => _folder["m.lowdim"];

    public static TheoryData<string> Kinds => [.. Enum.GetValues<ProjectionKind>().Select(kind => kind.Name())];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void DefaultsPlanTheDimensionAndMeasureTheResult()
    {
        var json = Cli.Run("project", Input, "-o", Output, "--json").Succeeds().Json;
        long planned = DimensionPlan.ForEps(50, 600, 0.2).Dimensions;
        Assert.Equal($"hadamard {planned} 0.2 0.99 estimated", json.Join("kind", "k", "eps", "confidence", "basis"));
        double[] ratios = [.. Samples.PlainRatios(Rows.Copy<double>(), Files.Load(Output)).Select(pair => pair.Ratio)];
        Assert.Equal(ratios.Min(), json.GetProperty("distortion").Number("min_ratio"), 1e-12);
        Assert.Equal(ratios.Max(), json.GetProperty("distortion").Number("max_ratio"), 1e-12);
        string text = Cli.Run("project", Input, "-o", Output).Succeeds().Output;
        Assert.All(["hadamard", $"{planned} of 600 columns, from the beta bound", "estimated", "all 1225 pairs"], part =>
            Assert.Contains(part, text));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryKindEqualsItsExportedMatrixAndItsSavedModel(string kind)
    {
        Cli.Run("project", Input, "-o", Output, "-k", "20", "--kind", kind, "--seed", "7", "--save-model", ModelPath).Succeeds();
        Cli.Run("export", ModelPath, "-o", _folder["matrix.npy"]).Succeeds();
        Samples.AssertClose(Samples.PlainProduct(Rows.Copy<double>(), Files.Load(_folder["matrix.npy"])), Files.Load(Output), 1e-5);

        var (top, bottom) = (_folder.Save("top.npy", Rows.Slice(0, 19)), _folder.Save("bottom.npy", Rows.Slice(19, 31)));
        Cli.Run("apply", ModelPath, top, bottom, "-o", _folder["again.npy"], "--threads", "3").Succeeds();
        Assert.Equal(File.ReadAllBytes(Output), File.ReadAllBytes(_folder["again.npy"]));
        Assert.InRange(new FileInfo(ModelPath).Length, 1, 4096);

        string sparse = _folder.Save("in.svm", Rows.ToSparse());
        Cli.Run("project", sparse, "--width", "600", "-o", _folder["sparse.npy"], "-k", "20", "--kind", kind, "--seed", "7").Succeeds();
        Samples.AssertClose(Files.Load(Output), Files.Load(_folder["sparse.npy"]), 1e-5);

        Cli.Run("apply", ModelPath, Output, "--inverse", "-o", _folder["back.npy"]).Succeeds();
        Cli.Run("apply", ModelPath, _folder["back.npy"], "-o", _folder["again.npy"]).Succeeds();
        Samples.AssertClose(Files.Load(Output), Files.Load(_folder["again.npy"]), 1e-4);
    }

    [Fact]
    public void ThePrecisionOfTheInputIsKept()
    {
        string wide = _folder.Save("wide.npy", Rows.Copy<double>());
        foreach (var (input, type) in new[] { (Input, "float32"), (wide, "float64") })
        {
            Cli.Run("project", input, "-o", Output, "-k", "4").Succeeds();
            Assert.Equal(type, Cli.Run("info", Output, "--json").Json.Join("stored_type"));
        }
    }

    [Fact]
    public void AModelKeepsTheIndexBaseAndWidthOfSvmlight()
    {
        Cli.Run("project", _folder.Write("a.svm", "1 0:1 2:1\n"), "-o", Output, "-k", "2", "--kind", "gaussian", "--save-model", ModelPath)
            .Succeeds();
        Cli.Run("apply", ModelPath, _folder.Write("b.svm", "1 2:1\n"), "-o", Output).Succeeds();
        Samples.AssertClose(Projection.Load(ModelPath).GetMatrixRows<float>(2, 1), Files.Load(Output), 0);
    }

    [Fact]
    public void LabelsTravelAndExportGivesTheMean()
    {
        string table = _folder.Write("t.csv", "a,b,c,class\n1,20,3,x\n4,50,7,y\n0,10,2,x\n");
        Cli.Run("project", table, "--label", "class", "--scale", "standard", "-k", "2", "-o", _folder["o.csv"], "--save-model", ModelPath)
            .Succeeds();
        Assert.Equal(["class", "x", "y", "x"], File.ReadLines(_folder["o.csv"]).Select(line => line.Split(',')[^1]));
        Assert.Contains("--save-mean", Cli.Run("export", ModelPath, "-o", Output).Succeeds().Error);
        Cli.Run("export", ModelPath, "-o", Output, "--save-mean", _folder["mean.npy"]).Succeeds();
        var (values, mean) = (Files.Load(table, new() { Label = "class" }), Files.Load(_folder["mean.npy"]));
        var expected = Samples.PlainProduct(Samples.Of<double>(3, 3, (i, j) => values[i, j] - mean[0, j]), Files.Load(Output));
        Samples.AssertClose(expected, Files.Load(_folder["o.csv"], new() { Label = "class" }), 1e-5);
    }

    [Theory]
    [InlineData("a,b\n1,20\n", "B,A\n20,1\n")]
    [InlineData("a,b\n1,20\n", "B,extra,a\n20,7,1\n")]
    [InlineData("a,A\n1,20\n", "A,a\n20,1\n")]
    public void NamesMatchInAnyCaseUnlessCaseTellsThemApart(string fitted, string later)
    {
        Cli.Run("project", _folder.Write("a.csv", fitted), "-k", "2", "-o", Output, "--save-model", ModelPath).Succeeds();
        Cli.Run("apply", ModelPath, _folder.Write("b.csv", later), "-o", _folder["again.npy"]).Succeeds();
        Assert.Equal(File.ReadAllBytes(Output), File.ReadAllBytes(_folder["again.npy"]));
    }

    [Fact]
    public void AFlagThatTheFormatIgnoresIsWarnedOf() =>
        Assert.Contains("--skip has no effect", Cli.Run("project", Input, "-k", "2", "-o", Output, "--skip", "3").Succeeds().Error);

    [Fact]
    public void NoRowsAreAnErrorAndARotationPromisesNoError()
    {
        Cli.Run("project", _folder.Save("none.npy", new DenseMatrix<float>(0, 5)), "-k", "2", "-o", Output).Fails("no rows");
        Assert.Contains("keeps eps 0 with", Cli.Run("project", Input, "-k", "600", "-o", Output).Succeeds().Output);
    }

    [Fact]
    public void APipeNeedsItsRowsAndSaysIfThereWereMore()
    {
        byte[] table = File.ReadAllBytes(_folder.Save("in.csv", Rows));
        Outcome Run(params string[] flags) => Cli.RunWithInput(new OneWayStream(table), ["project", "-", "-o", Output, .. flags]);
        Run().Fails("--rows");
        Assert.DoesNotContain("weaker", Run("--rows", "50").Succeeds().Error);
        var understated = Run("--rows", "5", "--json").Succeeds();
        Assert.Contains("weaker", understated.Error);
        Assert.True(understated.Json.Number("eps") > 0.2);
        Assert.Equal("certified", Run("--certify", "--json").Succeeds().Json.Join("basis"));
    }

    [Fact]
    public void WithoutAReductionTheErrorNamesWhatWouldWork()
    {
        Cli.Run("project", Input, "-o", Output, "--kind", "gaussian").Fails("only 600 columns", "--eps 0.2", "--kind hadamard (k = ");
        Assert.Equal(["in.npy"], _folder.FileNames);
    }

    [Fact]
    public void RiskyChoicesAndBrokenPromisesAreWarnedOf()
    {
        string oneHot = _folder.Save("in.svm", HardInputs.Make("one-hot", 60, 5000).ToSparse());
        string warnings = Cli.Run("project", oneHot, "-o", Output, "--kind", "very-sparse").Succeeds().Error;
        Assert.Contains("--kind sparse", warnings);
        Assert.Contains("above eps 0.2", warnings);
        Assert.Contains("dominate", Cli.Run("project", Input, "-o", Output, "--kind", "sample", "-k", "9").Succeeds().Error);
    }

    [Theory]
    [InlineData("1,2,3\n4,nan,6\n", "line 2", "column 2")]
    [InlineData("1,2,3\n4,5,inf\n", "line 2", "column 3")]
    [InlineData("1,2,3\n4,5,6\n7,8\n1,2,3\n", "line 3", "t.csv")]
    public void BadRowsAreNamedAndLeaveNoFile(string table, params string[] place)
    {
        Cli.Run("project", _folder.Write("t.csv", table), "-o", Output, "-k", "2", "--save-model", ModelPath, "--report", _folder["r.html"])
            .Fails(place);
        Assert.Equal(["t.csv"], _folder.FileNames);
    }

    [Fact]
    public void ATruncatedFileOrAWrongWidthLeavesWhatWasThere()
    {
        Cli.Run("project", Input, "-o", Output, "-k", "4", "--save-model", ModelPath).Succeeds();
        byte[] before = File.ReadAllBytes(Output);
        Cli.Run("project", _folder.Write("cut.npy", File.ReadAllBytes(Input)[..^9]), "-o", Output, "-k", "4").Fails("cut.npy");
        string narrow = _folder.Save("narrow.npy", Samples.Dense<float>(3, 599));
        Cli.Run("apply", ModelPath, narrow, "-o", Output).Fails("narrow.npy", "599", "600");
        Cli.Run("apply", ModelPath, narrow, "--inverse", "-o", Output).Fails("narrow.npy", "599", "4");
        Cli.Run("apply", Input, Input, "-o", Output).Fails("not a Lowdim model");
        Assert.Equal(before, File.ReadAllBytes(Output));
    }

    [Theory]
    [InlineData("-k or --eps", "-k", "4", "--eps", "0.1")]
    [InlineData("--eps takes", "--eps", "1.5")]
    [InlineData("--eps takes", "--eps", "0,2")]
    [InlineData("--confidence takes", "--confidence", "99")]
    [InlineData("--kind takes", "--kind", "fast")]
    [InlineData("--smallest", "--smallest", "-k", "4")]
    [InlineData("--seed takes", "--seed", "x")]
    [InlineData("more than 600", "-k", "601")]
    [InlineData("Only the sparse kind", "-k", "4", "--nonzeros", "2")]
    public void BadFlagsAreRefused(string message, params string[] flags) =>
        Cli.Run(["project", Input, "-o", Output, .. flags]).Fails(message);

    [Fact]
    public void NoOutputMayReplaceAnInputOrAnotherOutput()
    {
        Cli.Run("project", Input, "-o", Output, "-k", "4", "--save-model", Input).Fails("in.npy");
        Cli.Run("project", Input, "-o", Output, "-k", "4", "--report", Output).Fails("out.npy");
        Assert.Equal(["in.npy"], _folder.FileNames);
        Samples.AssertClose(Rows, Files.Load(Input), 0);
    }

    [Fact]
    public void AWriteThatFailsLeavesNothing()
    {
        Cli.StartShell(
            $"ulimit -f 40; export DOTNET_EnableWriteXorExecute=0; "
            + $"lowdim project '{Input}' -k 500 -o '{Output}' --save-model '{ModelPath}'")
            .Finish().Fails("out.npy");
        Assert.Equal(["in.npy"], _folder.FileNames);
    }

    [Fact]
    public void ACertificateIsSavedWithTheModel()
    {
        var json = Cli.Run("project", Input, "-o", Output, "--eps", "0.3", "--smallest", "--save-model", ModelPath, "--json")
            .Succeeds().Json;
        Assert.True(json.Number("k") < DimensionPlan.ForEps(50, 600, 0.3).Dimensions);
        double worst = Samples.PlainRatios(Rows.Copy<double>(), Files.Load(Output)).Max(pair => Math.Abs(pair.Ratio - 1));
        var saved = Cli.Run("info", ModelPath, "--json").Succeeds().Json.GetProperty("certificate");
        Assert.Equal(
            $"0.3 50 {json.Join("seed")} {Certificate.Hash<float>(Rows.AsSource())}", saved.Join("eps", "rows", "seed", "data_sha256"));
        Assert.Equal(worst, Math.Max(1 - saved.Number("min_ratio"), saved.Number("max_ratio") - 1), 1e-12);
        Assert.InRange(worst, 0, 0.3);
    }

    [Fact]
    public void WhenNoDrawHoldsTheExitIs1AndTheBestEpsWouldWork()
    {
        string[] command = ["project", Input, "-o", Output, "-k", "100", "--certify", "--save-model", ModelPath];
        var failed = Cli.Run([.. command, "--eps", "0.05"]);
        Assert.Equal(1, failed.Code);
        Assert.Equal(["in.npy"], _folder.FileNames);
        Assert.Contains("10 draws", failed.Error);
        Cli.Run([.. command, "--eps", failed.Error.Split("reached eps ")[1].Split(',')[0]]).Succeeds();
    }

    [Fact]
    public void TheDemoRunsTheCommandThatItShows()
    {
        var demo = Cli.Run("demo", "--json").Succeeds();
        string output = demo.Json.Join("output");
        Assert.Contains(
            $"lowdim project {Path.Combine(Path.GetDirectoryName(output)!, "sample.npy")} -o {output}", demo.Error.Replace("\"", ""));
        Assert.Equal((1000, demo.Json.Number("k")), (Files.Load(output).Rows, Files.Load(output).Columns));
        Directory.Delete(Path.GetDirectoryName(output)!, recursive: true);
    }

    private sealed class OneWayStream(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;
    }
}
