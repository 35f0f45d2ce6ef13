using System.Text;

namespace Lowdim.Cli.Tests;

public sealed class ConvertAndInfoTests : IDisposable
{
    private const string Table = "who,a,b,kind\nx,1,0,p\ny,3,NA,q\nz,5,4,p\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void InfoShowsShapeGapsAndGuesses()
    {
        string path = _folder.Write("t.csv", Table);
        var text = Cli.Run("info", path).Succeeds();
        Assert.Contains("3 x 2", text.Output);
        Assert.Contains("line 3, column 3 (b)", text.Output);
        Assert.Contains("line 1 is the header", text.Output);
        Assert.Contains("column 4 (kind), which holds text", text.Error);

        var json = Cli.Run("info", path, "--json", "--missing-value", "5").Succeeds().Json;
        Assert.Equal([3, 2, 2], new[] { "rows", "columns", "missing" }.Select(key => json.GetProperty(key).GetInt32()));
        Assert.Equal(0.5, json.GetProperty("density").GetDouble());
        Assert.Equal(1, json.GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public void GapsAreAnErrorThatLeavesTheOldOutput()
    {
        string output = _folder.Write("out.csv", "old");
        Cli.Run("convert", _folder.Write("t.csv", Table), "-o", output).Fails("t.csv, line 3, column 3 (b)", "--missing mean");
        Assert.Equal("old", File.ReadAllText(output));
        Assert.Equal(["out.csv", "t.csv"], _folder.FileNames);
    }

    [Theory]
    [InlineData("--missing mean", "x,1,0,p\ny,3,2,q\nz,5,4,p\n", "filled 1 missing value")]
    [InlineData("--missing keep", "x,1,0,p\ny,3,nan,q\nz,5,4,p\n", "")]
    [InlineData("--missing drop-rows --scale standard", "x,-1,-1,p\nz,1,1,p\n", "left out 1 row")]
    [InlineData("--missing zero --missing-value 5 --scale unit", "x,1,0,p\ny,1,0,q\nz,0,1,p\n", "filled 2 missing values")]
    public void APipeIsPreparedAndKeepsItsIdsAndLabels(string flags, string rows, string warning)
    {
        var outcome = Cli.RunWithInput(
            Encoding.UTF8.GetBytes(Table), ["convert", "-", "-o", "-", "--label", "kind", .. flags.Split(' ')]);
        Assert.Equal("who,a,b,kind\n" + rows, outcome.Succeeds().Output);
        Assert.Contains(warning, outcome.Error);
    }

    [Fact]
    public void TheStoredTypeIsKeptUnlessAnotherIsAsked()
    {
        string TypeOf(params string[] arguments) =>
            Cli.Run(["convert", "--json", .. arguments]).Succeeds().Json.GetProperty("dtype").GetString()!;
        string text = _folder.Write("t.csv", "0.1234567890123,2\n");
        Assert.Equal("float32", TypeOf(text, "-o", _folder["32.npy"]));
        Assert.Equal("float64", TypeOf(text, "-o", _folder["64.npy"], "--dtype", "float64"));
        Assert.Equal("float32", TypeOf(_folder["32.npy"], "-o", _folder["32.csv"]));
        Assert.Equal("float64", TypeOf(_folder["64.npy"], "-o", _folder["64.csv"]));
        Assert.Equal(File.ReadAllText(text), File.ReadAllText(_folder["64.csv"]));
    }

    [Fact]
    public void QuietHidesAllButWarnings()
    {
        var clean = Cli.Run("convert", _folder.Write("a.csv", "2,1\n"), "-o", _folder["a.npy"], "--quiet").Succeeds();
        Assert.Equal(("", ""), (clean.Output, clean.Error));
        var labelled = Cli.Run("convert", _folder["a.csv"], "--label", "1", "-o", _folder["a.npy"], "--quiet").Succeeds();
        Assert.Contains("holds no labels", labelled.Error);
    }

    [Fact]
    public void SparseRowsAreWrittenOutForADenseFormat()
    {
        var outcome = Cli.Run("convert", _folder.Write("t.svm", "-1 2:5\n+1 1:3 3:1\n"), "-o", "-", "--output-format", "tsv");
        Assert.Equal("x1\tx2\tx3\tlabel\n0\t5\t0\t-1\n3\t0\t1\t+1\n", outcome.Succeeds().Output);
    }
}
