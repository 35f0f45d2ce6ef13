using System.Text;

namespace Lowdim.Formats.Tests;

public sealed class ShardTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ShardsCoverEveryFileOnceForAnyCounts()
    {
        for (int files = 1; files < 20; files++)
        {
            for (int count = 1; count < 40; count++)
            {
                var pieces = Enumerable.Range(0, count).Select(index => new Shard(index, count).Among(files))
                    .SelectMany(part => Enumerable.Range(part.FirstFile, part.Files).Select(file => (file, part.Within))).ToArray();
                Assert.Equal(Enumerable.Range(0, files), pieces.Select(piece => piece.file).Distinct());
                Assert.All(pieces.GroupBy(piece => piece.file, piece => piece.Within), within =>
                    Assert.Equal(Enumerable.Range(0, within.Count()).Select(index => new Shard(index, within.Count())), within));
            }
        }
    }

    [Theory]
    [InlineData("a.npy", true)]
    [InlineData("a.fvecs", true)]
    [InlineData("a.csv", true)]
    [InlineData("a.svm", true)]
    [InlineData("a.npy.gz", false)]
    [InlineData("a.csv.zst", false)]
    [InlineData("a.arrow", false)]
    [InlineData("a.parquet", false)]
    [InlineData("a.mtx", false)]
    public void TheShardsOfAFileHoldItsRowsInOrder(string name, bool seeks) => AssertShardsMakeTheWhole([Write(name, 23, 4)], seeks);

    [Fact]
    public void ParquetIsCutBetweenRowGroups() => AssertShardsMakeTheWhole([Write("a.parquet", 9000, 1000)], seeks: true, 2);

    [Theory]
    [InlineData("\uFEFFTitle\r\n\r\nid;a;b\r\nx;1,5;2\r\ny;3,5;4\r\n\r\nz;5,5;6", true)]
    [InlineData("a,b\r1,2\r3,4\r5,6\r", true)]
    [InlineData("id,a\n\"two\nlines\",1\n\"7,8\n9,10\n\",2\nz,3\n", false)]
    public void TablesAreCutBetweenRecordsHoweverTheyWereSaved(string text, bool seeks)
    {
        AssertShardsMakeTheWhole([_folder.Write("a.csv", text)], seeks, [.. Enumerable.Range(2, text.Length)]);
        AssertShardsMakeTheWhole([_folder.Write("b.csv", Encoding.Unicode.GetBytes(text))], seeks: false, 3);
    }

    [Fact]
    public void JsonLinesAreCutBetweenLines() =>
        AssertShardsMakeTheWhole([_folder.Write("a.jsonl", "{\"id\":\"x\",\"v\":[1,2]}\n{\"id\":\"y\",\"v\":[3,4]}\n")], seeks: true);

    [Fact]
    public void DocumentsAreCutBetweenLinesOrFiles()
    {
        string[] texts = ["the quick brown fox jumps", "over the lazy dog and runs", "far into the deep green wood"];
        AssertShardsMakeTheWhole([_folder.Write("a.txt", string.Join('\n', texts))], seeks: true, 2, 5);
        Directory.CreateDirectory(_folder["docs"]);
        Array.ForEach([0, 1, 2], i => _folder.Write($"docs/{i}.md", texts[i]));
        AssertShardsMakeTheWhole([_folder["docs"]], seeks: true, 2, 5);
    }

    [Fact]
    public void SeveralFilesAreSharedOutWithTheirColumnsLinedUp() => AssertShardsMakeTheWhole(
        [_folder.Write("1.csv", "a,b\n1,2\n3,4\n"), _folder.Write("2.csv", "b,a\n6,5\n8,7\n"), _folder.Write("3.csv", "a,b\n9,10\n")],
            seeks: true);

    [Fact]
    public void ACutInsideALateQuotedCellIsAnErrorAndNoMisread()
    {
        string rows = string.Concat(Enumerable.Range(0, 40_000).Select(row => $"r{row},1\n"));
        string path = _folder.Write("a.csv", $"id,a\n{rows}\"{string.Concat(Enumerable.Repeat("q,2\n", 100))}\",3\n{rows}");
        using var file = DataFile.Open(path);
        Assert.True(file.SelectShard(new(0, 2)));
        Assert.Contains("quote", Assert.Throws<LowdimException>(() => file.ReadAll<float>()).Message);
    }

    [Theory]
    [InlineData("a.npy", "a.npy, row 20, column 3")]
    [InlineData("a.npy.gz", "a.npy.gz, row 20, column 3")]
    public void APlaceInAShardIsAPlaceInTheFile(string name, string place)
    {
        var rows = Samples.Dense<float>(23, 4);
        rows[19, 2] = float.NaN;
        using (var writer = DataWriter.Create<float>(_folder[name], new(4)))
        {
            writer.Write(new(rows));
            writer.Commit();
        }

        using var file = DataFile.Open(_folder[name]);
        file.SelectShard(new(2, 3));
        Assert.Contains(place, Assert.Throws<LowdimException>(() => Preparation.None(4).Apply(file).ReadAll<float>()).Message);
    }

    private static void AssertShardsMakeTheWhole(string[] paths, bool seeks, params int[] counts)
    {
        using var whole = DataFile.Open(paths);
        var expected = whole.ReadAll<float>();
        foreach (int count in counts.Length > 0 ? counts : [2, 3, 7, 30])
        {
            var parts = Enumerable.Range(0, count).Select(index =>
            {
                using var file = DataFile.Open(paths);
                Assert.Equal(seeks, file.SelectShard(new(index, count)));
                long rows = file.CountRows();
                var part = file.ReadAll<float>();
                Assert.Equal(rows, part.Values.Rows);
                return part;
            }).ToArray();
            Samples.AssertSameBytes(
                expected.Values.ToDense(),
                new(expected.Values.Rows, whole.Columns, parts.SelectMany(part => part.Values.ToDense().Values.ToArray()).ToArray()));
            Assert.Equal(expected.Ids ?? [], parts.SelectMany(part => part.Ids ?? []));
            Assert.Equal(expected.Labels ?? [], parts.SelectMany(part => part.Labels ?? []));
        }
    }

    private string Write(string name, int rows, int columns)
    {
        using var writer = DataWriter.Create<float>(_folder[name], new(columns) { LabelName = "label" });
        writer.Write(new(Samples.Dense<float>(rows, columns)) { Labels = [.. Enumerable.Range(0, rows).Select(row => $"{row % 3}")] });
        writer.Commit();
        return _folder[name];
    }
}
