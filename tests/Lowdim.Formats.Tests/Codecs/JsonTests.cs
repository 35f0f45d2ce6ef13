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
    [InlineData("""{"ids":["a","b","c"],"embeddings":[@A,@B,@C],"metadatas":[{"id":1},{"id":2},{"id":3}]}""", "a b c")]
    [InlineData("""{"ids":["a","b","c"],"embeddings":[@A,@B,@C],"metadatas":[{"id":1},null,{"label":3}]}""", "a b c")]
    [InlineData("""{"embeddings":[@A,@B,@C],"metadatas":[{"id":"a"},null,{"id":"c"}]}""", "a  c")]
    [InlineData(
        """[{"_id":"a","_source":{"v":@A,"user":{"id":7}}},{"_id":"b","_source":{"v":@B,"id":7}},{"_id":"c","_source":{"v":@C}}]""",
        "a b c")]
    [InlineData("""[{"id":"a","v":@A,"metadata":{"custom_id":7}},{"id":"b","v":@B},{"id":"c","v":@C}]""", "a b c")]
    [InlineData("""[{"v":@A,"tags":[{"id":7},{"id":8}]},{"v":@B},{"v":@C}]""", null)]
    [InlineData("""{"id":"r","data":[{"uuid":"a","v":@A},{"uuid":"b","v":@B}]}|{"id":"s","data":[{"uuid":"c","v":@C}]}""", "a b c")]
    [InlineData(
        """{"schema":{"fields":[],"primaryKey":["index"]},"data":[{"index":2,"v":@A},{"index":0,"v":@B},{"index":1,"v":@C}]}""",
        "2 0 1")]
    [InlineData("""{"schema":{"fields":[],"primaryKey":["n"]},"data":[{"n":"a","v":@A},{"n":"b","v":@B},{"n":"c","v":@C}]}""", "a b c")]
    [InlineData("""{"columns":[0,1,2,3],"index":["a","b","c"],"data":[@A,@B,@C]}""", "a b c")]
    [InlineData("""{"columns":["v"],"index":[7,3,5],"data":[[@A],[@B],[@C]]}""", "7 3 5")]
    [InlineData("""{"data":[{"index":1,"v":[@C]},{"index":0,"v":[@A,@B]}]}""", "0:0 0:1 1")]
    [InlineData("""[{"index":0,"v":[@A]},{"index":2,"v":[@C]},{"v":[@B],"index":1}]""", "0 1 2")]
    [InlineData("""[{"index":1,"data":[{"index":0,"v":@C}]},{"data":[{"index":1,"v":@B},{"index":0,"v":@A}],"index":0}]""", "0:0 0:1 1")]
    [InlineData("""{"docs":[{"_id":{"$oid":"a"},"v":@A},{"_id":{"$numberLong":"2"},"v":@B},{"_id":"c","v":@C}]}""", "a 2 c")]
    [InlineData("""{"_id":{"$oid":"a"},"v":@A}|{"_id":{"$oid":"b"},"v":@B}|{"_id":{"$oid":"c"},"v":@C}""", "a b c")]
    [InlineData("""{"custom_id":"a","v":@A}|{"custom_id":"b","v":@B}|{"custom_id":"c","v":@C}""", "a b c")]
    [InlineData("""{"index":{"_id":"a"}}|{"v":@A}|{"index":{"_id":"b"}}|{"v":@B}|{"index":{"_id":"c"}}|{"v":@C}""", "a b c")]
    [InlineData("""{"v":@A}|{"id":"b","v":@B}|{"id":"c","v":@C}""", " b c")]
    [InlineData("""{"v":@A}|{"_id":{"$oid":"b"},"v":@B}|{"v":@C}""", " b ")]
    [InlineData("""[{"v":@A},{"id":"b","v":@B},{"v":@C}]""", " b ")]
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
    [InlineData("""{"id":"x","embeddings":{"float":@A,"int8":@B,"uint8":@C}}""", "embeddings.float, embeddings.int8, embeddings.uint8")]
    [InlineData("""{"float":@A,"int8":@B,"uint8":@C}""", "float, int8, uint8")]
    [InlineData("""{"id":1,"vector":{"a":@A,"b":@B,"c":@C}}""", "read each as a row with --array vector.")]
    [InlineData("""{"vectors":{"a":{"values":@A},"b":{"values":@B}}}""", "read each as a row with --array vectors.values")]
    [InlineData("""{"index":{"_id":"a"}}|{"v":@A}|{"index":{"_id":"b"}}""", "line 3: no record follows")]
    [InlineData("""{"v":[{"$numberDouble":"1.5"},{"$numberDouble":"2.5"}]}""", "relaxed mode")]
    [InlineData("""{"v":{"$binary":{"base64":"JwAAAIA/AAAAQA==","subType":"09"}}}""", "v.$binary is extended JSON")]
    [InlineData("""{"columns":["a","b"],"index":[0,1],"data":[[@A,@B],[@B,@C]]}""", "orient='records'")]
    [InlineData("""[["a",@A],["b",@B]]""", "orient='records'")]
    [InlineData("""{"columns":["t","x"],"index":[0,1],"data":[["a",1],["b",2]]}""", "CSV or Parquet")]
    [InlineData("""[{"x":1,"y":2},{"x":3,"y":4}]""", "CSV or Parquet")]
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

    [Theory]
    [InlineData(8)]
    [InlineData(384)]
    public void ShortBase64IsJudgedWithTheRestOfItsPlace(int width)
    {
        var random = new Random(width);
        string Reply(IEnumerable<byte[]> vectors) => $"[{string.Join(',', vectors.Select(v => $"\"{Convert.ToBase64String(v)}\""))}]";
        float[][] rows = [.. Enumerable.Range(0, 50).Select(_ => Array.ConvertAll(new int[width], _ => random.NextSingle() - 0.5f))];
        foreach (var narrow in (Func<float, ushort>[])[
            x => (ushort)(BitConverter.SingleToUInt32Bits(x) >> 16), x => BitConverter.HalfToUInt16Bits((Half)x)])
        {
            Assert.All(rows, row => Assert.Contains("is base64, but", ErrorOf(() =>
                OpenText("t.json", Reply([MemoryMarshal.AsBytes<ushort>([.. row.Select(narrow)]).ToArray()])))));
        }

        (rows[0][1], rows[7][0]) = (float.NaN, 1e-20f);
        AssertSameRows(
            [.. rows.Select(row => Array.ConvertAll(row, x => (double)x))],
            Parse(Reply(rows.Select(row => MemoryMarshal.AsBytes<float>(row).ToArray())), name: "t.json"));
    }

    [Theory]
    [InlineData("""{"id":"x","embeddings":{"float":@A,"int8":@B,"uint8":@C}}""", "float", "x")]
    [InlineData("""{"vectors":{"a":{"id":"a","values":@A},"b":{"id":"b","values":@B}},"namespace":""}""", null, "a b")]
    [InlineData("""{"vectors":{"a":{"values":@A},"b":{"values":@B}}}""", "vectors.values", "a b")]
    [InlineData("""{"a":@A,"b":@B}""", "vector", "a b")]
    public void AFewKeysAreRowsOrChoices(string shape, string? array, string ids)
    {
        using var file = OpenText("t.json", Fill(shape), new() { ArrayName = array });
        var all = file.ReadAll<double>();
        Assert.Equal(ids.Split(' '), all.Ids);
        AssertSameRows(Rows[..all.Values.Rows], all.Values.ToDense().ToRows());
    }

    [Theory]
    [InlineData("""{"id":"r","out":{"float":[@A,@B]}}""", "float", "{\"id\":\"a\",\"float\":@A}")]
    [InlineData("""{"id":"r","out":{"float":[@A,@B]}}""", null, "{\"id\":\"a\",\"out\":{\"float\":[@A]}}")]
    [InlineData("""{"model":"m","v":@A}""", null, "{\"id\":\"a\",\"v\":@A}")]
    [InlineData("""{"id":"x","v":@A}""", null, "[{\"_id\":\"a\",\"_source\":{\"v\":@A,\"user\":{\"id\":7}}}]")]
    [InlineData("""{"id":"x","v":@A}""", null, "{\"id\":\"r\",\"data\":[{\"id\":\"a\",\"v\":@A}]}")]
    [InlineData("""{"id":"r","v":[@A,@B]}""", null, "id;v\na;@A\n")]
    public void AModelKeepsTheIdsOfAnotherLayout(string fitted, string? array, string later)
    {
        using var first = OpenText("t.json", Fill(fitted), new() { ArrayName = array });
        using var file = OpenText(later.Contains(';') ? "t.csv" : "t.json", Fill(later), AsSaved(first));
        Assert.Equal(["a"], file.ReadAll<double>().Ids);
    }

    [Theory]
    [InlineData("_id")]
    [InlineData("_id.$oid")]
    public void AWrappedIdHasTwoNames(string name)
    {
        using var file = OpenText("t.jsonl", Fill("""{"_id":{"$oid":"a"},"v":@A,"y":5}"""), new() { Id = name, Label = "last" });
        var all = file.ReadAll<double>();
        Assert.Equal(["a", "5"], [.. all.Ids!, .. all.Labels!]);
    }

    [Fact]
    public void APlainRecordWithoutItsVectorIsARowOfMissingValues()
    {
        using var file = OpenText("t.jsonl", Fill("""{"id":"a","v":@A}|{"id":"b"}"""));
        AssertSameRows([Rows[0], [.. Rows[0].Select(_ => double.NaN)]], RowsOf<double>(file));
        Assert.Contains("line 2 (b), which has no vector", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("id")]
    [InlineData("label")]
    public void AFieldThatComesVeryLateIsNamedAndCanBeAskedFor(string key)
    {
        string text = string.Concat(Enumerable.Repeat("{\"v\":[1,2]}\n", 12_000)) + $$"""{"{{key}}":"z","v":[3,4]}""";
        using var file = OpenText("t.jsonl", text);
        file.ReadAll<float>();
        Assert.Contains($"line 12001 has {key}", Assert.Single(file.Warnings));
        using var asked = OpenText("t.jsonl", text, key == "id" ? new() { Id = key } : new() { Label = key });
        var all = asked.ReadAll<float>();
        Assert.Equal("z", (all.Ids ?? all.Labels)![^1]);
    }

    [Fact]
    public void ListsUnderKeysMayBeColumns()
    {
        const string Text = """{"x":[1,2],"y":[3,4],"z":[5,6]}""";
        using var file = OpenText("t.json", Text);
        Assert.Contains("--transpose", Assert.Single(WarningsOf(file)));
        using var turned = OpenText("t.json", Text, new() { Transpose = true });
        AssertSameRows([[1, 3, 5], [2, 4, 6]], RowsOf<double>(turned));
        Assert.Empty(turned.Warnings);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" ")]
    public void TheBufferMayEndAtAnyLetter(string space)
    {
        string record = Fill("""{"n":12,"id":"a\"b","v":@A,"x":[{"y":null}]}""").Replace(":", $"{space}:{space}");
        for (int shift = 0; shift <= record.Length; shift++)
        {
            using var file = DataFile.Open(Folder.Write("t.json", $"[{new string(' ', (1 << 16) - 1 - shift)}{record},{record}]"));
            var all = file.ReadAll<double>();
            AssertSameRows([Rows[0], Rows[0]], all.Values.ToDense().ToRows());
            Assert.Equal(["a\"b", "a\"b"], all.Ids);
        }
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
