using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;

namespace Lowdim.Formats.Tests;

public sealed class RecordTests : FormatTest
{
    private const double Gap = double.NaN;

    private const string JsonLists = """
        {"id": 9007199254740993, "v": null, "label": "\u00e9", "score": 1}
        {"v": [], "id": 2, "label": null, "score": 2}

        {"id": 3, "v": [null], "label": "c", "score": 3}
        {"id": 4, "v": [1.5, NaN, 3], "label": "d", "score": 4}
        {"id":"5","more":{"v":[1,[2]]},"label":"e","v":[ 4 ,5e0,6 ]}
        """;

    [Theory]
    [InlineData("lists.parquet")]
    [InlineData("lists.arrow")]
    [InlineData("lists.jsonl")]
    public void AListFieldIsTheMatrix(string name)
    {
        using var file = DataFile.Open(name == "lists.jsonl" ? Folder.Write(name, JsonLists) : Fixture(name));
        AssertSameRows([[Gap, Gap, Gap], [Gap, Gap, Gap], [Gap, Gap, Gap], [1.5, Gap, 3], [4, 5, 6]], RowsOf<float>(file, 2));
        var all = file.ReadAll<double>();
        Assert.Equal(["9007199254740993", "2", "3", "4", "5"], all.Ids);
        Assert.Equal(["é", "", "c", "d", "e"], all.Labels);
        Assert.Contains(file.LeftOut, note => note.Contains("score"));
        Assert.Equal(5, file.CountRows());
    }

    [Theory]
    [InlineData("lists.parquet")]
    [InlineData("lists.arrow")]
    public void DroppingTheListLeavesTheNumberFields(string name) =>
        AssertSameRows([[1], [2], [3], [4], [5]], RowsOf(Fixture(name), new() { Drop = ["v"] }));

    [Theory]
    [InlineData("snappy-dictionary")]
    [InlineData("gzip-version2")]
    [InlineData("brotli-split")]
    [InlineData("lz4-checksum")]
    [InlineData("delta")]
    public void ParquetListsAreReadInEveryEncoding(string encoding)
    {
        var expected = Enumerable.Range(0, 200).Select(i => i % 37 == 0 || i / 5 == 9 ? Gap : i < 50 ? 7 : 100 - i);
        AssertSameRows([.. expected.Chunk(5)], RowsOf(Fixture($"pages-{encoding}.parquet")));
    }

    [Fact]
    public void ParquetBooleansAreReadFromRuns() => AssertSameRows(
        [.. Enumerable.Range(0, 30).Select(row => (double[])[row == 4 ? Gap : row % 3 == 0 ? 1 : 0, row < 20 ? 1 : 0])],
        RowsOf(Fixture("flags-version2.parquet")));

    [Fact]
    public void ParquetListsThatOutgrowABatchKeepTheirIds()
    {
        var values = new DenseMatrix<float>(5000, 1001, Enumerable.Range(0, 5000 * 1001).Select(i => (float)i).ToArray());
        string[] ids = [.. Enumerable.Range(0, values.Rows).Select(row => $"r{row}")];
        using var file = DataFile.Open(Write<float>("a.parquet", new(values) { Ids = ids }));
        var all = file.ReadAll<float>();
        Assert.Equal(ids, all.Ids);
        Assert.True(values.Values.Span.SequenceEqual(all.Values.ToDense().Values.Span));
    }

    [Fact]
    public void TextThatTheParquetLibraryWouldMisreadIsRefused()
    {
        Assert.Contains("DELTA_BYTE_ARRAY", ErrorOf(() => DataFile.Open(Fixture("prefixed-ids.parquet"))));
        AssertSameRows([[1], [2], [3]], RowsOf(Fixture("prefixed-ids.parquet"), new() { Drop = ["id"] }));
    }

    [Fact]
    public void TheLargeAndViewFormsOfArrowTextAreRead()
    {
        string[] texts = ["é", "a text too long to stand inside its view"];
        using var batch = new RecordBatch.Builder()
            .Append("id", false, new LargeStringArray.Builder().AppendRange(texts).Build())
            .Append("label", false, new StringViewArray.Builder().AppendRange(texts).Build())
            .Append("x", false, new FloatArray.Builder().Append(1).Append(2).Build())
            .Build();
        using (var writer = new ArrowFileWriter(File.Create(Folder["a.arrow"]), batch.Schema))
        {
            writer.WriteRecordBatch(batch);
            writer.WriteEnd();
        }

        using var file = DataFile.Open(Folder["a.arrow"]);
        var all = file.ReadAll<float>();
        Assert.Equal(texts, all.Ids);
        Assert.Equal(texts, all.Labels);
    }

    [Theory]
    [InlineData(CompressionCodecType.Lz4Frame)]
    [InlineData(CompressionCodecType.Zstd)]
    public void CompressedFeatherIsRead(CompressionCodecType codec)
    {
        double[] values = [.. Enumerable.Range(0, 500).Select(i => i % 7.0)];
        using var batch = new RecordBatch.Builder()
            .Append("x", false, column => column.Double(x => x.AppendRange(values))).Build();
        var options = new IpcOptions { CompressionCodec = codec, CompressionCodecFactory = new CompressionCodecFactory() };
        using (var writer = new ArrowFileWriter(File.Create(Folder["a.feather"]), batch.Schema, leaveOpen: false, options))
        {
            writer.WriteRecordBatch(batch);
            writer.WriteEnd();
        }

        AssertSameRows([.. values.Chunk(1)], RowsOf(Folder["a.feather"]));
    }

    [Fact]
    public void AParquetPageIsCheckedAgainstItsChecksum()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("pages-lz4-checksum.parquet"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(33))] ^= 1;
        Assert.Contains("checksum", ErrorOf(() => DataFile.Open(Folder.Write("a.parquet", bytes))));
    }

    [Theory]
    [InlineData("columns.parquet")]
    [InlineData("columns.arrows")]
    public void NumberFieldsOfEveryTypeAreColumns(string name)
    {
        using var file = DataFile.Open(Fixture(name), new() { Label = "when" });
        AssertSameRows([[Gap, 200, 4e9, -3, Gap, -12.25], [0.5, 1, 1, Gap, 1, Gap]], RowsOf<double>(file));
        Assert.Equal(["half", "u8", "u32", "i16", "flag", "money"], file.ColumnNames);
        Assert.Equal(["a", "b"], file.ReadAll<float>().Ids);
        Assert.Equal(["2020-01-02T00:00:00", "2020-01-03T00:00:00"], file.ReadAll<float>().Labels);
        Assert.True(file.NeedsDouble);
    }

    [Theory]
    [InlineData("a.parquet")]
    [InlineData("a.arrow")]
    [InlineData("a.arrows")]
    [InlineData("a.parquet.gz")]
    public void NamesIdsAndSeveralBatchesComeBack(string name)
    {
        const int Rows = 70_000;
        var values = new DenseMatrix<float>(Rows, 2, Enumerable.Range(0, 2 * Rows).Select(i => (float)i).ToArray());
        string[] ids = [.. Enumerable.Range(0, Rows).Select(row => row == 1 ? "" : $"größe {row}")];
        using var file = DataFile.Open(Write<float>(name, new(values) { Ids = ids }, names: ["a.b", "c d"]));
        var all = file.ReadAll<float>();
        Assert.Equal(["a.b", "c d"], file.ColumnNames);
        Assert.Equal(ids, all.Ids);
        Assert.Equal(values.Values.Span, all.Values.ToDense().Values.Span);
    }

    [Fact]
    public void RepeatedNamesAreRefusedAndLeaveNoFile()
    {
        var block = new RowBlock<float>(new DenseMatrix<float>(1, 2));
        Assert.Contains(
            "2 are named 'x'", Assert.Throws<LowdimException>(() => Write("a.parquet", block, names: ["x", "x"])).Message);
        Assert.Empty(Folder.FileNames);
    }

    [Fact]
    public void AModelKeepsItsChoiceAmongSeveralArrays()
    {
        const string Text = """{"a": [1, 2], "b": [3]}""";
        Assert.Contains("several arrays: a, b. Choose one with --array", ErrorOf(() => OpenText("pipe", Text)));
        using var fitted = OpenText("pipe", Text, new() { ArrayName = "b" });
        using var later = OpenText("pipe", """{"b": [7], "a": [1, 2]}""", AsSaved(fitted));
        AssertSameRows([[7]], RowsOf<float>(later));
    }

    [Fact]
    public void BareJsonArraysAreRows() => AssertSameRows([[1, 2], [3, -4]], RowsOf(Folder.Write("a.jsonl", "[1,2]\r\n[3, -4]")));

    [Theory]
    [InlineData("""{"v": [1, 2, 3]}""", "line 2: the list v has 3 values, but the first has 2")]
    [InlineData("""{"v": [1, 2], "v": [1, 2]}""", "appears twice")]
    [InlineData("""{"v": [1, 2x]}""", "line 2, value 2 of v: '2x' is not a number")]
    [InlineData("""{"v": [1,]}""", "line 2, value 2 of v: '' is not a number")]
    [InlineData("""{"v": [1, "2"]}""", "not a flat array")]
    [InlineData("""{"v": [1, 2]""", "line 2: this is not one whole JSON object")]
    [InlineData("""{"v": [1, 2]} {"v": [1, 2]}""", "line 2: this is not one whole JSON object")]
    public void AFaultInJsonIsNamedWithItsLine(string second, string expected) =>
        Assert.Contains(expected, ErrorOf(() => OpenText("a.jsonl", "{\"v\": [1, 2]}\n" + second)));

    internal static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", "Records", name);
}
