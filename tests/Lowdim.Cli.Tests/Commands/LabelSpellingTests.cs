namespace Lowdim.Cli.Tests;

public sealed class LabelSpellingTests : IDisposable
{
    private const string Save = " --save-model @m.lowdim";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("train knn" + Save)]
    [InlineData("train ridge -k 8" + Save)]
    [InlineData("train gmm -m 1" + Save)]
    [InlineData("train hmm --states 1" + Save)]
    [InlineData("compare")]
    public void EveryLearnerWarnsOfDoubtfulClasses(string line)
    {
        string Learn(params string[] labels)
        {
            Write(labels);
            return _folder.Run($"{line} @t.csv --label kind -q").Succeeds().Error;
        }

        Assert.Contains("different classes: 'No' and 'no', 'Yes' and 'yes'.", Learn("yes", "no", "Yes", "No"));
        Assert.Contains("'NA' often marks a missing one, but is learnt as a class", Learn("yes", "no", "NA"));
        Assert.Contains("'$10' look like amounts, but are learnt as 3 classes", Learn("$10", "$20", "$50"));
        Assert.Empty(Learn("A+", "A-", "A", "1st", "2nd", "-1", "1", "10"));
    }

    [Theory]
    [InlineData("True False", "TRUE FALSE", "'TRUE' is taken as 'True'")]
    [InlineData("True False", "1.0 0.0", "'1.0' is taken as 'True'")]
    [InlineData("1 0", "true false", "'true' is taken as '1'")]
    [InlineData("caf\u00e9 tea", "cafe\u0301 tea", "is taken as 'caf\u00e9'")]
    public void AScoreTakesAnotherProgramsSpellingWithAWarning(string trained, string scored, string warning)
    {
        var outcome = Score(trained, scored);
        Assert.Equal(1, outcome.Json.Number("accuracy"));
        Assert.Contains(warning, Assert.Single(outcome.Json.GetProperty("warnings").EnumerateArray()).GetString());
    }

    [Theory]
    [InlineData("yes no", "Yes no", "such as 'Yes'. It has the class 'yes'.")]
    [InlineData("yes no", "ja no", "such as 'ja'. Its classes are no, yes.")]
    [InlineData("yes no", "NA no", "such as 'NA'. If that marks a missing label")]
    [InlineData("True 1", "TRUE 1", "such as 'TRUE'.")]
    public void AnUnseenLabelIsWrongAndShown(string trained, string scored, string warning)
    {
        var outcome = Score(trained, scored);
        Assert.Equal(0.5, outcome.Json.Number("accuracy"));
        Assert.Contains($"40 rows with a label that the model has never seen, {warning}", outcome.Error);
    }

    [Theory]
    [InlineData("${0}")]
    [InlineData("\"-$1,0{0}.50\"")]
    [InlineData("\"{0},5 €\"")]
    [InlineData("USD {0}")]
    [InlineData("{0}.5%")]
    [InlineData("{0} kg")]
    [InlineData("{0}°C")]
    public void RidgeRefusesManyAmountsUnlessClassesAreAskedFor(string form)
    {
        Write([.. Enumerable.Range(10, 39).Select(number => form.Replace("{0}", $"{number}")), "unknown"]);
        const string Line = "train ridge @t.csv --label kind -k 8 -q" + Save;
        _folder.Run(Line).Fails("t.csv, line 2, column 4 (kind): labels such as", "look like amounts", "--task classify");
        Assert.Empty(_folder.Run(Line + " --task classify").Succeeds().Error);
    }

    [Theory]
    [InlineData("c{0}")]
    [InlineData("{0}-19")]
    [InlineData("20{0}-01-31")]
    [InlineData("1.2.{0}")]
    public void CodesAndDatesAreNoAmounts(string form)
    {
        Write([.. Enumerable.Range(10, 40).Select(number => form.Replace("{0}", $"{number}"))]);
        Assert.Empty(_folder.Run("train ridge @t.csv --label kind -k 8 -q" + Save).Succeeds().Error);
    }

    private Outcome Score(string trained, string scored)
    {
        Write(trained.Split(' '));
        _folder.Run("train knn @t.csv --label kind" + Save).Succeeds();
        Write(scored.Split(' '));
        return _folder.Run("predict @m.lowdim @t.csv --json").Succeeds();
    }

    // Pairs of rows take the labels in turn, and x tells which they have.
    private void Write(string[] labels) => _folder.Write("t.csv", "id,x,y,kind\n" + string.Concat(Enumerable.Range(0, 80).Select(
        row => $"s{row / 2},{(row / 2 % labels.Length * 50) + (row % 3 * 10)},{row * row % 11},{labels[row / 2 % labels.Length]}\n")));
}
