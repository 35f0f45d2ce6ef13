using static System.FormattableString;

namespace Lowdim.Cli.Tests;

public sealed class RareClassTests : IDisposable
{
    private const string Save = " @t.csv --label kind --save-model @m.lowdim";

    private readonly TempFolder _folder = new();

    // One row in 50 is fraud. All of those have a > 0.5, and so has a quarter of the others.
    public RareClassTests()
    {
        foreach (var (name, seed) in new[] { ("t.csv", 1), ("new.csv", 2) })
        {
            var noise = Samples.Dense<double>(2000, 2, seed);
            _folder.Write(name, "a,b,kind\n" + string.Concat(Enumerable.Range(0, 2000).Select(row => row % 50 == 0
                ? Invariant($"{0.75 + (noise[row, 0] / 4)},{noise[row, 1]},fraud\n")
                : Invariant($"{noise[row, 0]},{noise[row, 1]},fine\n"))));
        }
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("train ridge -k 20" + Save)]
    [InlineData("train ridge -k 20 --gamma 1 --lambda 1" + Save)]
    [InlineData("train knn" + Save)]
    [InlineData("compare @t.csv --label kind -k 1")]
    public void AClassThatIsNeverPredictedIsNamed(string line)
    {
        var outcome = _folder.Run(line + " --json").Succeeds();
        Assert.Equal("class-never-predicted", Assert.Single(outcome.Json.GetProperty("warning_codes").EnumerateArray()).GetString());
        Assert.Contains("predicts the class 'fraud'", outcome.Error);
        Assert.Contains("--class-weight balanced", outcome.Error);
    }

    [Theory]
    [InlineData("ridge -k 20")]
    [InlineData("ridge --kernel linear")]
    [InlineData("knn --neighbors 40")]
    public void BalancedWeightsFindItAndTheFiguresAreThoseOfTheAnswers(string model)
    {
        _folder.Run($"train {model}{Save}").Succeeds();
        Assert.Contains("never predicts the class 'fraud'", _folder.Run("predict @m.lowdim @new.csv").Succeeds().Error);
        Assert.Empty(_folder.Run($"train {model}{Save} --class-weight balanced -q").Succeeds().Error);

        var json = _folder.Run("predict @m.lowdim @new.csv -o @p.csv --json").Succeeds().Json;
        int[] said = [.. File.ReadLines(_folder["p.csv"]).Skip(1).Index()
            .Where(line => line.Item.Split(',')[^1] == "fraud").Select(line => line.Index)];
        double right = said.Count(row => row % 50 == 0);
        var fraud = json.GetProperty("by_class")[1];
        Assert.InRange(right, 32, 40);
        Assert.Equal($"fraud 40 {said.Length}", fraud.Join("class", "rows", "predicted"));
        Assert.Equal((right / said.Length, right / 40), (fraud.Number("precision"), fraud.Number("recall")));
        Assert.Equal(2 / ((said.Length / right) + (40 / right)), fraud.Number("f1"), 1e-12);
        Assert.Equal(((right / 40) + 1 - ((said.Length - right) / 1960)) / 2, json.Number("balanced_accuracy"), 1e-12);
        Assert.Matches($@"fraud +40 +{said.Length} ", _folder.Run("predict @m.lowdim @new.csv").Succeeds().Output);
    }

    [Theory]
    [InlineData("train ridge -k 20" + Save)]
    [InlineData("train knn" + Save)]
    [InlineData("compare @t.csv --label kind -k 1")]
    public void ANoteCountsCopies(string line)
    {
        string[] lines = File.ReadAllLines(_folder["t.csv"]);
        File.WriteAllLines(_folder["t.csv"], [.. lines[..101], .. lines[1..31]]);
        var outcome = _folder.Run(line + " --json").Succeeds();
        Assert.Equal(30, outcome.Json.Number("copies"));
        Assert.Contains("note: Found 30 exact or near copies", outcome.Error);
    }
}
