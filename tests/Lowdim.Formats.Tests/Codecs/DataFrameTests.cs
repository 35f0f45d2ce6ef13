using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Lowdim.Formats.Tests;

/// <summary>Parquet and Arrow as pandas, dask and Spark write them.</summary>
public sealed class DataFrameTests : FormatTest
{
    private static readonly string[] Times =
        ["2023-11-14T22:13:20.000000001", "2023-11-14T22:13:20.000000002", "1969-12-31T23:59:59.999999999"];

    [Theory]
    [InlineData("index-named.parquet", "700 900")]
    [InlineData("index-dask.parquet", "700 900")]
    [InlineData("index-levels.parquet", null)]
    [InlineData("index-range.parquet", null)]
    public void AnIndexIsNoFeature(string name, string? ids)
    {
        using var file = DataFile.Open(RecordTests.Fixture(name));
        AssertSameRows([[1, 2], [3, 4]], RowsOf<double>(file));
        Assert.Equal(ids?.Split(' '), file.ReadAll<double>().Ids);
    }

    [Fact]
    public void AModelThatWasFittedOnAnIndexKeepsIt()
    {
        using var fitted = OpenText("t.csv", "a,b,user\n1,2,3\n");
        AssertSameRows([[1, 2, 700], [3, 4, 900]], RowsOf(RecordTests.Fixture("index-named.parquet"), AsSaved(fitted)));
    }

    [Fact]
    public void TimesKeepAllTheirDigits()
    {
        using var parquet = DataFile.Open(RecordTests.Fixture("times.parquet"));
        Assert.Equal(Times, parquet.ReadAll<float>().Ids);
        Assert.Equal(["2023-11-14T22:13:20.000001", "2023-11-14T22:13:20.5", "1970-01-01T00:00:00"], parquet.ReadAll<float>().Labels);

        using var arrow = DataFile.Open(ArrowWithTimes());
        Assert.Equal(Times, arrow.ReadAll<float>().Ids);
        Assert.Equal(["x"], arrow.ColumnNames);
    }

    [Fact]
    public void DocumentsComeFromColumns()
    {
        using var parquet = DataFile.Open(RecordTests.Fixture("times.parquet"), new() { TextFields = ["body"] });
        Assert.Equal(Times.Zip(["red fox", "blue fox", "red hen"], (id, text) => new Document(id, text)), parquet.ReadDocuments());
        using var arrow = DataFile.Open(ArrowWithTimes(), new() { TextFields = ["body"] });
        using var lines = OpenText("t.txt", "red fox\nblue fox\nred hen\n", new() { Format = "lines" });
        Assert.Equal(lines.ReadAll<float>().Values.Stored(), arrow.ReadAll<float>().Values.Stored());
        Assert.Contains(
            "neither text nor", ErrorOf(() => DataFile.Open(RecordTests.Fixture("lists.parquet"), new() { TextFields = ["v"] })));
    }

    [Fact]
    public void SparkVectorsAreDenseSparseOrMissing()
    {
        const double Gap = double.NaN;
        AssertSameRows(
            [[1, 2, 3, 4], [0, 5, 0, 6], [0, 0, 0, 0], [Gap, Gap, Gap, Gap], [7, 8, 9, 0]],
            RowsOf(RecordTests.Fixture("spark-vectors.parquet")));
    }

    [Fact]
    public void BigEndianArrowIsRefused()
    {
        // A Message table with a Schema table whose only field is the byte order, each after its table of offsets.
        byte[] Stream(byte order) =>
        [
            255, 255, 255, 255, 48, 0, 0, 0,
            16, 0, 0, 0, 10, 0, 12, 0, 4, 0, 6, 0, 8, 0, 0, 0, 12, 0, 0, 0, 4, 0, 1, 0, 12, 0, 0, 0,
            6, 0, 8, 0, 4, 0, 0, 0, 8, 0, 0, 0, order, 0, 0, 0, 0, 0, 0, 0,
            255, 255, 255, 255, 0, 0, 0, 0,
        ];
        Assert.Contains("big-endian", ErrorOf(() => DataFile.Open(Folder.Write("a.arrows", Stream(1)))));
        Assert.Contains("no column", ErrorOf(() => DataFile.Open(Folder.Write("a.arrows", Stream(0)))));
    }

    private string ArrowWithTimes()
    {
        var times = new ArrowBuffer.Builder<long>().AppendRange([1_700_000_000_000_000_001, 1_700_000_000_000_000_002, -1]).Build();
        IArrowArray[] columns =
        [
            new TimestampArray(new(TimeUnit.Nanosecond, timezone: (string?)null), times, ArrowBuffer.Empty, 3, 0, 0),
            new Int64Array.Builder().AppendRange([5, 6, 7]).Build(),
            new DoubleArray.Builder().AppendRange([1, 2, 3]).Build(),
            new StringArray.Builder().AppendRange(["red fox", "blue fox", "red hen"]).Build(),
        ];
        var schema = new Apache.Arrow.Schema(
            columns.Zip(["id", "user", "x", "body"], (column, name) => new Field(name, column.Data.DataType, nullable: true)),
            [new("pandas", """{"index_columns": ["user"], "columns": [{"metadata": NaN}]}""")]);
        using var stream = File.Create(Folder["a.feather"]);
        using var writer = new ArrowFileWriter(stream, schema);
        writer.WriteRecordBatch(new(schema, columns, 3));
        writer.WriteEnd();
        return Folder["a.feather"];
    }
}
