using System.Globalization;
using System.Numerics;

namespace Lowdim.Formats.Tests;

public sealed class TableRoundTripTests : TableTest
{
    private static readonly string[] AwkwardTexts =
    [
        "plain", "", " padded ", "a,b", "a;b", "tab\there", "say \"hi\"", "two\nlines", "cr\r\nlf", "=1+1", "'=1", "-1",
        "-x", "@a", "#7", "[1", "Zoë 日本", "NA", "1.50", "\"", "'",
    ];

    [Theory]
    [InlineData("t.csv")]
    [InlineData("t.tsv")]
    [InlineData("t.csv.gz")]
    [InlineData("t.csv.zst")]
    [InlineData("t.tsv.bz2")]
    public void AnyTableComesBackExactly(string name)
    {
        var random = new Random(2);
        for (int trial = 0; trial < 20; trial++)
        {
            RoundTrip(name, random, () => BitConverter.Int32BitsToSingle((int)random.NextInt64()));
            RoundTrip(name, random, () => (float)(random.NextDouble() - 0.5));
            RoundTrip(name, random, () => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)));
        }
    }

    [Fact]
    public void TextIsTheSameUnderAnyLocaleAndFormulasStayText()
    {
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NegativeSign) = (",", "\u2212");
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = german;
        try
        {
            var values = new DenseMatrix<double>(3, 1, new[] { -1.5, 1e-30, 0.1 });
            var block = new RowBlock<double>(values) { Labels = ["=A1", "-1", "+x,y"] };
            Assert.Equal("x1,label\n-1.5,'=A1\n1E-30,-1\n0.1,\"'+x,y\"\n", File.ReadAllText(Write("t.csv", block)));
            AssertSameRows([[-1.5], [1e-30], [0.1]], RowsOf(Folder["t.csv"]));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void PandasReadsWhatIsWrittenAndTheOtherWayRound()
    {
        var values = new DenseMatrix<double>(2, 2, new[] { 0.1, -1e300, double.NaN, 1 / 3.0 });
        Write("ours.csv", new RowBlock<double>(values) { Ids = ["a,b", "Zoë"], Labels = ["x\ny", "\"q\""] });
        Python.Run(Folder, "pandas", """
            frame = pandas.read_csv('ours.csv', float_precision='round_trip')
            assert list(frame.id) == ['a,b', 'Zoë'] and list(frame.label) == ['x\ny', '"q"']
            assert list(frame.x2) == [-1e300, 1 / 3] and frame.x1[0] == 0.1 and frame.x1.isna()[1]
            frame[['x1', 'x2']].to_csv('theirs.csv', sep=';', decimal=',', encoding='utf-16')
            """);
        AssertSameRows([[0.1, -1e300], [double.NaN, 1 / 3.0]], RowsOf(Folder["theirs.csv"]));
    }

    [Fact]
    public void RowsDoNotDependOnChunksThreadsOrBlocks()
    {
        var random = new Random(3);
        var values = new DenseMatrix<float>(300, 5, Enumerable.Range(0, 1500).Select(_ => random.NextSingle()).ToArray());
        string[] labels = [.. Enumerable.Range(0, values.Rows).Select(_ => random.GetItems(AwkwardTexts, 1)[0])];
        string path = Write("t.csv", new RowBlock<float>(values) { Labels = labels });
        File.WriteAllText(path, File.ReadAllText(path).Replace("\"\n", "\"\r\n\n", StringComparison.Ordinal));
        foreach (int chunkBytes in new[] { 1, 7, 64, 1000, 1 << 20 })
        {
            using var input = InputFile.OpenPath(path);
            using var reader = new TableReader(input, new(new()));
            SchemaResolver.Select(reader, input, new(new()));
            reader.ChunkBytes = chunkBytes;
            var run = new RunOptions { Threads = random.Next(1, 5) };
            var all = new RowCollector<float>(5, sparse: false);
            foreach (var block in reader.Read<float>(random.Next(1, 100), run))
            {
                all.Add(block, 0, block.Values.Rows);
            }

            Assert.Equal(values.Values.ToArray(), all.ToBlock().Values.ToDense().Values.ToArray());
            Assert.Equal(labels, all.ToBlock().Labels);
            Assert.Equal(values.Rows, reader.CountRows(run));
            Assert.Equal(
                $"line {File.ReadAllText(path).TrimEnd().Count('\n') + 1 - labels[^1].Count('\n')}", reader.PlaceOfRow(299));
        }
    }

    [Theory]
    [InlineData("1000000000,1\n1000000001,2\n", true)]
    [InlineData("1000000000,1\n5,3\n1000000001,2\n", true)]
    [InlineData("52.5200001,1\n52.5200002,3\n52.5200003,2\n", true)]
    [InlineData("1000000000,1\n3000000001,2\n", false)]
    [InlineData("0.1,0.3\n0.7,0.30000000000000004\n", false)]
    public void ValuesThatFloat32MergesGetAWarning(string text, bool warns)
    {
        using var narrow = OpenText("t.csv", text);
        narrow.ReadAll<float>();
        Assert.Equal(warns, WarningsOf(narrow).Any(warning => warning.Contains("column 1") && warning.Contains("--dtype float64")));
        using var wide = OpenText("t.csv", text);
        wide.ReadAll<double>();
        Assert.Empty(wide.Warnings);
    }

    [Fact]
    public void AMergeInRowsLongerThanAChunkGetsAWarning()
    {
        string rest = string.Concat(Enumerable.Repeat(",0.5", 80_000));
        using var file = OpenText("t.csv", $"1000000000{rest}\n1000000001{rest}\n");
        file.ReadAll<float>();
        Assert.Contains("--dtype float64", Assert.Single(WarningsOf(file)));
    }

    [Fact]
    public void AMergeFarIntoTheFileGetsAWarning()
    {
        using var file = OpenText("t.csv", string.Concat(Enumerable.Repeat("2,1\n", 100_000)) + "1,1000000000\n1,1000000001\n");
        file.ReadAll<float>();
        Assert.Contains("1000000000 and 1000000001", Assert.Single(file.Warnings));
    }

    private void RoundTrip<T>(string name, Random random, Func<T> anyValue)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (rows, columns) = (random.Next(1, 30), random.Next(1, 9));
        var values = new DenseMatrix<T>(rows, columns, Enumerable.Range(0, rows * columns).Select(_ => anyValue()).ToArray());
        string[]? Texts(int count) => random.Next(2) == 0 ? null : random.GetItems(AwkwardTexts, count);
        var block = new RowBlock<T>(values) { Ids = Texts(rows), Labels = Texts(rows) };
        string[]? names = Texts(columns)?.Select((text, column) => $"{text.Trim()}{column}").ToArray();
        using var file = DataFile.Open(Write(name, block, random.Next(1, 9), rowsKnown: false, names));
        var read = file.ReadAll<T>();
        Assert.Equal(values.Values.ToArray(), read.Values.ToDense().Values.ToArray());
        Assert.Equal(block.Ids, read.Ids);
        Assert.Equal(block.Labels, read.Labels);
        Assert.Equal(names ?? file.ColumnNames, file.ColumnNames);
    }
}
