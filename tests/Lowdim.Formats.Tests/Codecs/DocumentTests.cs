using System.Text;

namespace Lowdim.Formats.Tests;

public sealed class DocumentTests : IDisposable
{
    private const string First = "Café \"Olé\", open late";
    private const string Second = "Rain; then sun over the hills";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.txt", $"{First}\n{Second}", null)]
    [InlineData("a", $"\uFEFF{First}\r\n \r\n{Second}\r\n\r\n", null)]
    [InlineData("a.csv", $"id,body\n1,\"Café \"\"Olé\"\",\n\nopen late\"\n,\n2,{Second}\n", "body")]
    [InlineData("a.csv", $"Export\n\nn;body\r\n1;{First}\r\n2;\"{Second}\"\r\n", "body")]
    [InlineData("a.csv", $"BODY\n{First}\n{Second}\n", "body")]
    [InlineData("a.tsv", $"n\tbody\n1\t{First}\n2\t{Second}\n", "2")]
    [InlineData("a.txt", $"news\t{First}\nweather\t{Second}\n", "last")]
    [InlineData("a.csv", "\"1\",\"Café Olé\",\"open late\"\n\"2\",\"Rain\",\"then sun over the hills\"\n", "2,3")]
    [InlineData("a.jsonl", $$"""{"v":[1],"body":"Caf\u00e9 Olé\nopen late"}{{"\n"}}{"o":{"body":"no"},"body": "{{Second}}"}""", "body")]
    public void EveryFormGivesTheSameRows(string name, string content, string? fields)
    {
        using var file = DataFile.Open(_folder.Write(name, content), new() { TextFields = fields?.Split(',') ?? [] });
        AssertRows(file);
    }

    [Theory]
    [InlineData("key,body,topic\nk1,a long enough text,x\n", "2", $"key,body\nk2,{Second}\n", null)]
    [InlineData("key,body,topic\nk1,a long enough text,x\n", "2", $"topic,key,body\ny,k2,{Second}\n", "y")]
    [InlineData("7,a long enough text,x\n", "2", $"8,{Second},y\n", "y")]
    [InlineData("7,a long enough text,x\n", "2", $"{Second}\n", null)]
    public void AModelFindsItsColumnsInAFileOfAnotherLayout(string fitted, string field, string later, string? label)
    {
        using var first = DataFile.Open(_folder.Write("old.csv", fitted), new() { TextFields = [field], Label = "last" });
        using var file = DataFile.Open(_folder.Write("new.csv", later), new ReadOptions { Separator = ',' }.Like(Preparation.Fit(first)));

        Assert.Equal(Second, Assert.Single(file.ReadDocuments()).Text);
        Assert.Equal(label, file.ReadAll<float>().Labels?[0]);
        Assert.Equal(later.Contains(','), file.Guesses.Any(guess => guess.Contains("leaves out")));
    }

    [Fact]
    public void ASavedColumnNumberIsNotTrustedInAFileOfAnotherWidth()
    {
        using var first = DataFile.Open(_folder.Write("old.csv", "1,title,body\n"), new() { TextFields = ["2"], Label = "1" });
        var like = new ReadOptions().Like(Preparation.Fit(first));
        string later = _folder.Write("new.csv", "title,body\n");

        Assert.Contains("Give --text", Assert.Throws<LowdimException>(() => DataFile.Open(later, like)).Diagnostic.WithFlags());
        using var file = DataFile.Open(later, like with { TextFields = ["1"] });
        Assert.Equal(("title", null), (Assert.Single(file.ReadDocuments()).Text, file.LabelName));
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void OtherEncodingsGiveTheSameRows(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        using var file = DataFile.Open(_folder.Write("a.txt", [.. encoding.Preamble, .. encoding.GetBytes($"{First}\n{Second}\n")]));
        AssertRows(file);
        Assert.Equal(name == "latin1",
            file.Diagnostics.Select(FlagWording.WithFlags).Any(warning => warning.Contains("--encoding", StringComparison.Ordinal)));
    }

    [Fact]
    public void AStrayByteLeavesTheRestOfItsDocumentAlone()
    {
        using var file = DataFile.Open(_folder.Write("a.txt", [.. "déjà vu"u8, 0x92, .. "s end"u8]));
        Assert.Equal("déjà vu’s end", Assert.Single(file.ReadDocuments()).Text);
    }

    [Fact]
    public void AFolderGivesItsTextFilesByNameAndSaysWhatItLeavesOut()
    {
        Directory.CreateDirectory(_folder["part10"]);
        _folder.Write("part10/b.md", Second.Replace(' ', '\n'));
        _folder.Write("part9.txt", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(First)]);
        _folder.Write(".hidden", "never read");
        _folder.Write("logo.png", [0x89, 0x50, 0, 1, 2, 3]);
        using var file = DataFile.Open(_folder.Root);

        AssertRows(file);
        Assert.Equal(["part9.txt", "part10/b.md"], file.ReadAll<float>().Ids);
        Assert.Contains("logo.png", Assert.Single(file.Warnings));
    }

    [Fact]
    public void IdsAndLabelsTravelAndEmptyDocumentsAreCounted()
    {
        string path =
            _folder.Write("a.jsonl", """{"id": 7, "topic": "x", "body": "words"}""" + "\n" + """{"id": "b", "topic": "y", "body": null}""");
        using var file = DataFile.Open(path, new() { TextFields = ["body"], Label = "topic" });
        var block = file.ReadAll<float>();

        Assert.Equal(["7", "b", "x", "y"], [.. block.Ids!, .. block.Labels!]);
        Assert.Contains("1 document", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("temperature,description\n1,a rather long remark about the weather\n2,another remark that is just as long\n")]
    [InlineData("# a long comment that says a lot about the numbers which follow it\n# and goes on for another line\n1 2\n")]
    [InlineData("Massachusetts Institute of Technology\t3\nUniversity of California at Berkeley\t4\n")]
    public void AWordyTableIsStillNumbers(string content)
    {
        using var file = DataFile.Open(_folder.Write("a.txt", content));
        Assert.Null(file.Text);
    }

    [Theory]
    [InlineData("a.csv", "n,body\n1,one\n2,\"two\n3,three\n", "body", "line 3: a double quote")]
    [InlineData("a.csv", "n,body\n1,one\n2,two\n3,three\n4,four, or five\n", "body", "line 5: it has 3 cells, not 2")]
    [InlineData("a.csv", "n,body\n1,some longer text here\n", "text", "The names are n, body")]
    [InlineData("a.csv", "n,body\n", "body", "no document")]
    [InlineData("a.jsonl", "{\"body\": \"a\"}\n{\"body\": \n", "body", "line 2: it is not one JSON object")]
    [InlineData("a.csv", "", "body", "is empty")]
    [InlineData("a.svm", "1 1:1\n", "body", "not from svmlight")]
    public void BadInputNamesItsPlace(string name, string content, string field, string message)
    {
        var error = Assert.Throws<LowdimException>(() =>
        {
            using var file = DataFile.Open(_folder.Write(name, content), new() { TextFields = [field] });
            file.ReadAll<float>();
        });
        Assert.Contains(message, error.Message);
    }

    private static void AssertRows(DataFile file)
    {
        var expected = new TextOptions().Count<float>([First, Second]);
        var rows = file.Read<float>(1).Select(block => (SparseMatrix<float>)block.Values)
            .Select(row => (row.Indices.ToArray(), row.Values.ToArray())).ToArray();
        Assert.Equal([expected.RowIndices(0).ToArray(), expected.RowIndices(1).ToArray()], rows.Select(row => row.Item1));
        Assert.Equal(expected.Values.ToArray(), rows.SelectMany(row => row.Item2));
    }
}
