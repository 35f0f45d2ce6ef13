using System.Text;
using System.Text.RegularExpressions;

namespace Lowdim.Cli.Tests;

public sealed class LabelTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("plan,Remarks", "{1},none", 2)]
    [InlineData("plan,name,Remarks", "{1},n{0},none", 2)]
    [InlineData("plan,Remarks,note", "{1},,none", 2)]
    [InlineData("group,plan", ",{1}", 3)]
    [InlineData("group,plan", "{1},x{1}", 2)]
    public void AGuessedColumnOfLabelsFormsGroups(string header, string cells, int column)
    {
        WriteRows(row => "a");
        WriteLabels(header, row => cells.Replace("{0}", $"{row}").Replace("{1}", $"g{row % 3}"));
        var outcome = _folder.Run("pca @t.csv -k 1 --labels @labels.csv -o @out.csv").Succeeds();
        Assert.Contains($"labels in column {column}", outcome.Error);
        Assert.DoesNotContain("for these rows", outcome.Error);
        Assert.Equal(["g0", "g1", "g2", "g0"], File.ReadLines(_folder["out.csv"]).Skip(1).Take(4).Select(line => line.Split(',')[^1]));
    }

    [Theory]
    [InlineData("", "column 4 has only the label none")]
    [InlineData(" --labels-column Remarks", "column 4 has only the label none")]
    [InlineData(" --labels-column gap", "column 3 has no label")]
    public void LabelsOfOneValueGiveAWarning(string flags, string warning)
    {
        WriteRows(row => "a");
        WriteLabels("name,gap,Remarks", row => $"n{row},,none");
        string errors = _folder.Run("pca @t.csv -k 1 --labels @labels.csv -q" + flags).Succeeds().Error;
        Assert.Contains($"labels.csv: {warning} for these rows; --labels-column", errors);
    }

    [Theory]
    [InlineData("train knn @t.csv --save-model @m.lowdim")]
    [InlineData("train ridge @t.csv -k 8 --save-model @m.lowdim")]
    [InlineData("train gmm @t.csv -m 1 --save-model @m.lowdim")]
    [InlineData("compare @t.csv")]
    public void FaultyLabelsAreNamedWithTheirPlace(string line)
    {
        Outcome Learn(Func<int, string> label)
        {
            WriteRows(label);
            return _folder.Run(line + " --label last");
        }

        Assert.Contains("t.csv, column 4 (kind): 38 classes for 40 rows", Learn(row => $"c{row % 38}").Succeeds().Error);
        Assert.DoesNotContain("classes for", Learn(row => $"c{row % 20}").Succeeds().Error);
        Learn(row => row == 5 ? "" : $"c{row % 2}").Fails("t.csv, line 7, column 4 (kind): the row has no label");
        Learn(row => row == 8 ? "NA" : $"{row % 2}").Fails("t.csv, line 10, column 4 (kind): the labels are numbers but for 'NA'");
        Learn(row => "same").Fails("t.csv, column 4 (kind): every label is 'same'");
    }

    [Fact]
    public void TheLineIsFoundInALaterFileAndPastDroppedRows()
    {
        WriteRows(row => $"{row}.5");
        _folder.Write("u.csv", "id,x,y,kind\ns0,1,2,1.5\ns1,,2,oops\n\ns2,1,3,oops\n");
        _folder.Run("train ridge @t.csv @u.csv --label kind --missing drop-rows --save-model @m.lowdim")
            .Fails("u.csv, line 5, column 4 (kind): the label 'oops' is no number");
    }

    [Fact]
    public void AFileMayBeNamedLikeAPlace()
    {
        string table = _folder.Write("plot 2, row 3, north.csv", "x,y,kind\n1,2,a\n2,2,b\n1,3,\n");
        Cli.Run("train", "knn", table, "--label", "kind", "--save-model", _folder["m.lowdim"])
            .Fails("plot 2, row 3, north.csv, line 4, column 3 (kind): the row has no label");
    }

    [Fact]
    public void APipeOrASequenceIsCountedInstead()
    {
        byte[] rows = Encoding.UTF8.GetBytes("id,x,y,kind\na,1,2,p\na,2,2,p\nb,1,3,\nb,0,3,\n");
        string[] flags = ["-", "--label", "kind", "--save-model", _folder["m.lowdim"]];
        Cli.RunWithInput(rows, ["train", "knn", .. flags]).Fails("standard input, column 4 (kind): row 3 (counting from 1) has no");
        Cli.RunWithInput(rows, ["train", "hmm", "--states", "1", .. flags]).Fails("column 4 (kind): sequence 2 (counting from 1) has no");
    }

    [Fact]
    public void LabelAndLabelsPointToEachOther()
    {
        WriteRows(row => "a");
        WriteLabels("plan", row => "basic");
        _folder.Run("pca @t.csv -k 1 --label @labels.csv").Fails($"give --labels {_folder["labels.csv"]}");
        _folder.Run("pca @t.csv -k 1 --labels kind").Fails("kind: there is no such file", "give --label.");
        _folder.Run("pca @t.csv -k 1 --label absent").Fails("there is no such column");
        _folder.Run("info @t.csv --label @labels.csv").Fails("there is no such column");
    }

    [Fact]
    public void EachGroupOfAReportHasItsOwnColorAndShape()
    {
        WriteRows(row => $"g{row % 26:00}");
        _folder.Run("pca @t.csv -k 2 --label kind --report @page.html").Succeeds();
        string page = File.ReadAllText(_folder["page.html"]);
        var keys = Regex.Matches(page, "<span><svg [^>]*><(?<shape>[^>]*) fill=\"(?<color>#\\w+)\">")
            .Select(key => (Shape: key.Groups["shape"].Value, Color: key.Groups["color"].Value)).ToArray();
        Assert.Equal(26, keys.Distinct().Count());
        Assert.Equal(5, keys.DistinctBy(key => key.Shape).Count());
        Assert.Contains($"fill=\"{keys[1].Color}\"><title>r27: g01</title></polygon>", page);
    }

    private void WriteRows(Func<int, string> label) => _folder.Write(
        "t.csv", "id,x,y,kind\n" + string.Concat(Enumerable.Range(0, 40).Select(row => $"r{row},{row},{row * row % 7},{label(row)}\n")));

    private void WriteLabels(string header, Func<int, string> cells) => _folder.Write(
        "labels.csv", $"customer_id,{header}\n" + string.Concat(Enumerable.Range(0, 40).Select(row => $"r{row},{cells(row)}\n")));
}
