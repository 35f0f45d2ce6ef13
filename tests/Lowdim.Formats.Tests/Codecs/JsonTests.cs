using System.Runtime.InteropServices;

namespace Lowdim.Formats.Tests;

/// <summary>JSON as embedding services and vector databases write it. A, B and C stand for three vectors.</summary>
public sealed class JsonTests : TableTest
{
    private static readonly double[][] Rows = [[1, 2.5, -3, 4], [5, 6, 0.25, 8], [9, 0, 11, 12]];

    [Theory]
    [InlineData("[@A,@B,@C]", null)]
    [InlineData("\uFEFF[\r\n  @A,\r\n  @B,\r\n  @C\r\n]\r\n", null)]
    [InlineData("""[{"id":"a","n":5,"v":@A},{"v":@B,"id":"b"},{"id":"c","v":@C,"n":NaN}]""", "a b c")]
    [InlineData("""{"object":"list","data":[{"index":0,"embedding":@A},{"index":1,"embedding":@B},{"index":2,"embedding":@C}]}""", null)]
    [InlineData("""{"id":"reply","data":[{"embedding":@C,"index":2},{"embedding":@A,"index":0},{"embedding":@B,"index":1}]}""", null)]
    [InlineData("""{"data":[{"index":0,"id":"a","v":@A},{"index":2,"id":"c","v":@C},{"index":1,"id":"b","v":@B}]}""", "a b c")]
    [InlineData("""{"data":[{"index":1,"v":@B},{"index":0,"v":@A}]}|{"data":[{"index":0,"v":@C}]}""", null)]
    [InlineData("""[{"index":0,"v":@A},{"index":1,"v":@B},{"index":0,"v":@C}]""", null)]
    [InlineData("""{"index":2,"v":@C}|{"index":0,"v":@A}|{"index":1,"v":@B}""", null)]
    [InlineData("""{"id":"reply","embeddings":{"float":[@A,@B,@C]},"texts":["x","y","z"],"meta":{"billed":{"tokens":3}}}""", null)]
    [InlineData("""{"embeddings":[@A,@B,@C],"ids":["a","b","c"],"documents":null,"included":["embeddings"]}""", "a b c")]
    [InlineData("""{"ids":[7, 8, 9],"embeddings":[@A,@B,@C]}""", "7 8 9")]
    [InlineData("""{"ids":[7,8],"embeddings":[@A,@B]}|{"ids":[9],"embeddings":[@C]}""", "7 8 9")]
    [InlineData("""{"columns":[0,1,2,3],"index":[0,1,2],"data":[@A,@B,@C]}""", null)]
    [InlineData("""{"id":{"0":"a","1":"b","2":"c"},"embedding":{"0":@A,"1":@B,"2":@C}}""", "a b c")]
    [InlineData("""{"cat":@A,"dog":@B,"hen":@C}""", "cat dog hen")]
    [InlineData("""{"vectors":{"a":{"values":@A},"b":{"values":@B},"c":{"values":@C}},"namespace":""}""", "a b c")]
    [InlineData(
        """{"hits":[{"_id":"a","_source":{"v":@A},"sort":[1]},{"_id":"b","_source":{"v":@B}},{"_id":"c","_source":{"v":@C}}]}""", "a b c")]
    [InlineData("""{"points":[{"id":1,"tags":[1,2],"v":@A},{"id":2,"tags":[1,2,3],"v":@B},{"id":3,"tags":[],"v":@C}]}""", "1 2 3")]
    [InlineData("""[{"id":1,"v":"@A"},{"id":2,"v":"@B"},{"id":3,"v":"@C"}]""", "1 2 3")]
    [InlineData(
        """{"id":"r","custom_id":"a","body":{"data":[{"v":@A}]}}|{"body":{"data":[{"v":@B},{"v":@C}]},"custom_id":"b"}""", "a b:0 b:1")]
    [InlineData("""{"recordId":"a","out":{"v":@A}}|{"recordId":"b","out":{"v":@B}}|{"recordId":"c","out":{"v":@C}}""", "a b c")]
    [InlineData("{\n\"v\": @A\n}\n{\n\"v\": @B\n}{\n\"v\": @C\n}", null)]
    public void VectorsAreFoundAtAnyDepth(string shape, string? ids)
    {
        string[] texts = shape.Contains("\"@A\"") ? [Fill(shape)] : [Fill(shape), Fill(shape, "\n  "), Fill(shape, encode: true)];
        foreach (string text in texts.Where(text => !shape.Contains('|') || !text.Contains("\n  ")))
        {
            foreach (string name in text.Contains('"') && !text.StartsWith("[\"", StringComparison.Ordinal) && shape[0] != '\uFEFF'
                ? ["t.json", "pipe"] : (string[])["t.json"])
            {
                using var file = OpenText(name, text);
                var all = file.ReadAll<double>();
                AssertSameRows(Rows, all.Values.ToDense().ToRows());
                Assert.Equal(ids?.Split(' '), all.Ids);
            }
        }
    }

    [Fact]
    public void TwoPlacesAreListedAndOneIsChosenByItsPath()
    {
        string text = Fill("""{"data":[{"title":{"v":@A},"body":{"v":@B},"meta":{"kind":"x"}}]}""");
        Assert.Contains("data.title.v, data.body.v. Choose one with --array", ErrorOf(() => OpenText("t.json", text)));
        foreach (string path in (string[])["data.body.v", "body.v", ".data[].body.v"])
        {
            using var file = OpenText("t.json", text, new() { ArrayName = path, Label = "kind" });
            Assert.Equal(["x"], file.ReadAll<double>().Labels);
            using var later = OpenText("t.json", text, AsSaved(file));
            AssertSameRows([Rows[1]], RowsOf<double>(later));
        }

        Assert.Contains("train, test", ErrorOf(() => OpenText("t.json", Fill("""{"train":[@A,@B],"test":[@C]}"""))));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AFailedRecordIsNamedAndKeepsItsRow(int place)
    {
        List<string> lines =
            [.. "AB".Select(one => $$$"""{"custom_id":"{{{one}}}","response":{"data":[{"v":@{{{one}}}}]},"error":null}""")];
        lines.Insert(place, """{"custom_id":"doc-7","response":null,"error":{"code":"x","message":"too long"}}""");
        string path = Folder.Write("t.jsonl", Fill(string.Join('|', lines)));
        using var file = DataFile.Open(path);
        var rows = RowsOf<double>(file);
        Assert.Equal([.. Enumerable.Range(0, 3).Select(row => row == place)], rows.Select(row => row.All(double.IsNaN)));
        string named = $"line {place + 1} (doc-7), which has no vector but the message 'too long'";
        Assert.Contains(named, Assert.Single(file.Warnings));
        Assert.Contains(named, Assert.Throws<LowdimException>(() => Preparation.Fit(file).Apply(file).ReadAll<float>()).Message);
        Assert.Equal(3, file.CountRows());
    }

    [Fact]
    public void ManyRowsWaitOnDiskForTheirOrderAndAMapMayBeLarge()
    {
        const int Count = 1100;
        string Vector(int row) => $"[{row}{string.Concat(Enumerable.Repeat(",1", 4999))}]";
        var all = Enumerable.Range(0, Count);
        foreach (string text in (string[])[
            $"[{string.Join(',', all.Reverse().Select(row => $$"""{"index":{{row}},"id":"w{{row}}","v":{{Vector(row)}}}"""))}]",
            $"{{{string.Join(',', all.Select(row => $"\"w{row}\":{Vector(row)}"))}}}"])
        {
            using var file = OpenText("pipe", text);
            var read = file.ReadAll<float>();
            Assert.Equal(all.Select(row => (float)row), all.Select(row => read.Values.ToDense()[row, 0]));
            Assert.Equal(all.Select(row => $"w{row}"), read.Ids);
        }
    }

    [Theory]
    [InlineData("""{"data":[{"v":@A},{"v":@B}""", "not one whole JSON")]
    [InlineData("""{"ids":["a","b"],"embeddings":[@A,@B,@C]}""", "ids has 2 values for 3 vectors")]
    [InlineData("""[@A,[1,2]]""", "has 2 values, but the first has 4")]
    [InlineData("""[{"id":"0123456789abcdef0123456789abcdef","text":"words"}]""", "no place in it holds vectors")]
    public void AFaultIsNamed(string shape, string cause) => Assert.Contains(cause, ErrorOf(() => OpenText("t.json", Fill(shape))));

    [Fact]
    public void Base64OfAnotherTypeIsNotTakenForFloat32()
    {
        double[] values = Samples.Dense<double>(1, 64).Values.ToArray();
        byte[][] others = [MemoryMarshal.AsBytes<double>(values).ToArray(),
            MemoryMarshal.AsBytes<Half>(Array.ConvertAll(values, x => (Half)x)).ToArray()];
        Assert.All(others, bytes => Assert.Contains(
            "no place in it holds vectors", ErrorOf(() => OpenText("t.json", $$"""[{"v":"{{Convert.ToBase64String(bytes)}}"}]"""))));
    }

    [Fact]
    public void NestingHasALimit()
    {
        string Nested(int depth) => Fill(string.Concat(Enumerable.Repeat("{\"a\":", depth)) + "@A" + new string('}', depth));
        AssertSameRows([Rows[0]], Parse(Nested(63), name: "t.json"));
        Assert.Contains("limit of 63 levels", ErrorOf(() => OpenText("t.json", Nested(100_000))));
    }

    [Fact]
    public void DocumentsComeFromAnArrayOfRecords()
    {
        using var file = OpenText(
            "t.json", """{"docs":[{"id":"a","in":{"body":"red"}},{"in":{"body":"fox"},"id":"b"}]}""", new() { TextFields = ["in.body"] });
        Assert.Equal([new("a", "red"), new Document("b", "fox")], file.ReadDocuments());
    }

    [Fact]
    public void APrintedMatrixIsRead() => Assert.All(
        ["t.json", "pipe"], name => AssertSameRows([[1, 2], [3, 4]], Parse("[[1, 2],\n [3, 4]]\n", name: name)));

    private static string Fill(string shape, string space = "", bool encode = false)
    {
        foreach (var (row, letter) in Rows.Zip("ABC"))
        {
            shape = shape.Replace($"@{letter}", encode
                ? $"\"{Convert.ToBase64String(MemoryMarshal.AsBytes<float>(Array.ConvertAll(row, x => (float)x))).Replace("/", "\\/")}\""
                : $"[{space}{string.Join("," + space, row.Select(x => FormattableString.Invariant($"{x}")))}{space}]");
        }

        return shape.Replace('|', '\n');
    }
}
