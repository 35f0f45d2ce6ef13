using static System.FormattableString;

namespace Lowdim.Cli.Tests;

public sealed class MissingLabelTests : IDisposable
{
    private const string Save = " --save-model @m.lowdim";

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Learners => ["train knn" + Save, "train ridge -k 8" + Save, "train gmm -m 1 -k 1" + Save, "compare"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Learners))]
    public void AMarkedLabelIsRefusedLikeAnEmptyOne(string line)
    {
        Write("t.csv", row => row == 5 ? "refused" : $"c{row % 2}");
        _folder.Run($"{line} @t.csv --missing-value refused")
            .Fails("t.csv, line 7, column 3 (label): the row has no label, as --missing-value names 'refused'", "drop-rows");
        Write("t.csv", row => row == 5 ? "-999.0" : $"{row % 2}");
        _folder.Run($"{line} @t.csv --missing-value -999 --missing mean").Fails("line 7", "names '-999.0'");
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void DroppingRowsLearnsWhatTheFileWithoutThemDoes(string line)
    {
        string[] gaps = ["refused", "", "-9.0", "refused"];
        Write("t.csv", row => row % 10 == 3 ? gaps[row / 10] : $"c{row % 2}");
        Write("clean.csv", row => row % 10 == 3 ? null : $"c{row % 2}");
        (string Error, string Result) Learn(string file)
        {
            var outcome = _folder.Run($"{line} @{file} --missing-value refused,-9 --missing drop-rows --json").Succeeds();
            Assert.Equal(36, outcome.Json.Number("rows"));
            return (outcome.Error, line == "compare"
                ? string.Join(' ', outcome.Json.GetProperty("results").EnumerateArray().Select(result => result.Number("accuracy")))
                : Convert.ToHexString(File.ReadAllBytes(_folder["m.lowdim"])));
        }

        var (marked, clean) = (Learn("t.csv"), Learn("clean.csv"));
        Assert.Equal(clean.Result, marked.Result);
        Assert.Contains("Left out 4 rows without a label", marked.Error);
        Assert.Contains("'refused' in 2, '-9.0' in 1.", marked.Error);
        Assert.DoesNotContain("warning", clean.Error);
    }

    [Fact]
    public void ARegressionAndItsScoreLeaveOutMarkedLabels()
    {
        Write("t.csv", row => row % 10 == 3 ? "-999.0" : Invariant($"{row + 0.5}"));
        Write("clean.csv", row => row % 10 == 3 ? null : Invariant($"{row + 0.5}"));
        var trained = _folder.Run("train ridge @t.csv -k 30 --missing-value -999 --missing drop-rows --json" + Save).Succeeds();
        Assert.Equal("regress 36", trained.Json.Join("task", "rows"));
        var scored = _folder.Run("predict @m.lowdim @t.csv --json").Succeeds();
        Assert.Equal("40 36", scored.Json.Join("rows", "labeled"));
        Assert.Contains("4 rows without a usable label. A label named in --missing-value is missing: '-999.0' in 4", scored.Error);
        Assert.Equal(_folder.Run("predict @m.lowdim @clean.csv --json").Succeeds().Json.Number("rmse"), scored.Json.Number("rmse"));
        Assert.InRange(scored.Json.Number("rmse"), 0, 3);

        Write("text.csv", row => $"${row}");
        Assert.Contains("'$0' is no number", _folder.Run("predict @m.lowdim @text.csv").Succeeds().Error);
        Write("unknown.csv", row => "");
        Assert.DoesNotContain("warning", _folder.Run("predict @m.lowdim @unknown.csv").Succeeds().Error);
    }

    [Fact]
    public void AScoreKnowsTheWordsOfTheModelAndOfItsOwnRun()
    {
        Write("t.csv", row => row == 5 ? "refused" : $"c{row % 2}");
        _folder.Run("train knn @t.csv --missing-value refused --missing drop-rows" + Save).Succeeds();
        Write("new.csv", row => row switch { 0 => "refused", 1 => "gone", _ => $"c{row % 2}" });
        Assert.Equal(39, _folder.Run("predict @m.lowdim @new.csv --json").Succeeds().Json.Number("labeled"));
        Assert.Equal(38, _folder.Run("predict @m.lowdim @new.csv --missing-value gone --json").Succeeds().Json.Number("labeled"));
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void AMarkThatIsARealClassIsNamedWithAWayOut(string line)
    {
        Write("t.csv", row => $"{row % 2}");
        _folder.Run($"{line} @t.csv --missing-value 0 --missing mean").Fails("names '0'", "--missing keep");
        _folder.Run($"{line} @t.csv --missing-value 0 --missing drop-rows").Fails("every label is '1'", "'0' in ", "--missing keep");
        _folder.Run($"{line} @t.csv --missing-value 0,1 --missing drop-rows").Fails("nothing is left to learn from", "'1' in ");
        _folder.Run("convert @t.csv --missing-value 0 --missing keep -o @gaps.csv").Succeeds();
        var outcome = _folder.Run($"{line} @gaps.csv --missing mean --json").Succeeds();
        Assert.Equal(40, outcome.Json.Number("rows"));
        Assert.Contains("filled 6 missing values", outcome.Error);
    }

    [Fact]
    public void AScoreSaysThatAMarkIsAClassOfTheModel()
    {
        Write("t.csv", row => row % 2 == 0 ? "-1" : "+1");
        _folder.Run("train knn @t.csv" + Save).Succeeds();
        var outcome = _folder.Run("predict @m.lowdim @t.csv --missing-value -1").Succeeds();
        Assert.Contains("'-1' in 20. The model has such a class", outcome.Error);
    }

    [Theory]
    [InlineData("t.parquet")]
    [InlineData("t.jsonl")]
    [InlineData("notes.csv --text note")]
    public void AWordMarksALabelInEveryFormat(string input)
    {
        static string Label(int row) => row == 5 ? "refused" : $"c{row % 2}";
        string Lines(Func<int, string> line) => string.Concat(Enumerable.Range(0, 40).Select(row => line(row) + "\n"));
        Write("t.csv", Label);
        _folder.Run("convert @t.csv -o @t.parquet").Succeeds();
        _folder.Write("t.jsonl", Lines(row => $$"""{"vector": [{{row}}, 1], "label": "{{Label(row)}}"}"""));
        _folder.Write("notes.csv", "note,label\n" + Lines(row => $"some words about item{row},{Label(row)}"));
        var outcome = _folder.Run($"train knn @{input} --missing-value refused --missing drop-rows --json" + Save).Succeeds();
        Assert.Equal(39, outcome.Json.Number("rows"));
        Assert.Equal(39, _folder.Run($"predict @m.lowdim @{input} --json").Succeeds().Json.Number("labeled"));
    }

    [Theory]
    [InlineData("-999,5", true)]
    [InlineData("-999.5", false)]
    [InlineData("-999,-5", false)]
    public void AMarkWithADecimalCommaIsSaidToBeTwo(string marks, bool warns)
    {
        _folder.Write("de.csv", "a;b\n0,5;-999,5\n1,5;2\n");
        string errors = _folder.Run($"convert @de.csv --missing-value={marks} --missing zero -o @o.csv").Succeeds().Error;
        Assert.Equal(warns, errors.Contains("write -999.5", StringComparison.Ordinal));
    }

    [Fact]
    public void LabelsThatAreIgnoredDropNothing()
    {
        Write("t.csv", row => row % 2 == 0 ? "" : "-9");
        const string Line = "train gmm @t.csv -m 1 --label last --ignore-labels --missing-value -9 --missing drop-rows --json" + Save;
        var outcome = _folder.Run(Line).Succeeds();
        Assert.Equal(40, outcome.Json.Number("rows"));
        Assert.DoesNotContain("warning", outcome.Error + _folder.Run("predict @m.lowdim @t.csv").Succeeds().Error);
    }

    [Fact]
    public void ASequenceIsDroppedOnlyIfNoFrameHasALabel()
    {
        string Label(int row) => (row / 5, row % 5) switch { (2, _) or (3, 1) => "-9", (4, _) or (_, > 0) => "", _ => $"c{row / 5 % 2}" };
        _folder.Write(
            "t.csv", "id,x,label\n" + string.Concat(Enumerable.Range(0, 40).Select(row => $"s{row / 5},{row % 7},{Label(row)}\n")));
        const string Line = "train hmm @t.csv --states 1 --missing-value -9 --json" + Save;
        _folder.Run(Line).Fails("sequence 3 (counting from 1) has no label, as --missing-value names '-9'");
        var outcome = _folder.Run(Line + " --missing drop-rows").Succeeds();
        Assert.Equal("6 30", outcome.Json.Join("sequences", "rows"));
        Assert.Contains("Left out 2 sequences without a label", outcome.Error);
        Assert.Contains("stands in for that of 1 frame", outcome.Error);
        Assert.Equal("8 6", _folder.Run("predict @m.lowdim @t.csv --json").Succeeds().Json.Join("rows", "labeled"));
    }

    // A row whose label is null is not written.
    private void Write(string name, Func<int, string?> label) => _folder.Write(name, "x,y,label\n" + string.Concat(
        Enumerable.Range(0, 40).Where(row => label(row) is not null).Select(row => $"{(row * 3) + 2},{row * row % 7 * 2},{label(row)}\n")));
}
