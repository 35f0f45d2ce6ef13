using System.Text;

namespace Lowdim.Formats.Tests;

public sealed class CategoryTests : TableTest
{
    private const string Table = "id,age,plan,city\na,30,gold,Zürich\nb,41,basic,\"Rome, GA\"\nc,52,gold,\n";
    private const double Gap = double.NaN;

    private static readonly ReadOptions Both = new() { Categories = ["city", "plan"] };
    private static readonly string[] Names = ["age", "plan=basic", "plan=gold", "city=Rome, GA", "city=Zürich"];
    private static readonly double[][] Rows = [[30, 0, 1, 0, 1], [41, 1, 0, 1, 0], [52, 0, 1, Gap, Gap]];

    [Theory]
    [InlineData(Table, "utf-8")]
    [InlineData(Table, "utf-16")]
    [InlineData(Table, "iso-8859-1")]
    [InlineData("Plans\r\n\r\nid ; age; plan ;city\r\na;30; gold ;\" Zürich \"\r\nb;41;\"basic\";Rome, GA\r\nc;52;gold\u00A0;NA", "utf-8")]
    [InlineData(
        "@relation r\n@attribute id string\n@attribute age real\n@attribute plan {gold,unused,basic}\n@attribute city string\n@data\n"
        + "a,30,gold,Zürich\nb,41,'basic','Rome, GA'\nc,52,gold,?\n",
        "utf-8")]
    public void EachValueGetsAColumnInPlaceOfItsOwn(string text, string encoding)
    {
        var bytes = Encoding.GetEncoding(encoding);
        using var file = OpenBytes([.. bytes.GetPreamble(), .. bytes.GetBytes(text)], "no-extension", Both);
        Assert.Equal(Names, file.ColumnNames!);
        AssertSameRows(Rows, RowsOf<float>(file, blockRows: 2));
        Assert.Equal(["a", "b", "c"], file.ReadAll<double>().Ids!);
        Assert.Contains("column 4 (city)", DataSummary.Measure(file).FirstMissing);
        Assert.Empty(file.LeftOut);
    }

    [Theory]
    [InlineData("t.parquet")]
    [InlineData("t.arrow")]
    public void FieldsOfTextAndOfNumbersAreCategories(string name)
    {
        var values = new DenseMatrix<double>(3, 2, new double[] { 0.5, 10, 1.5, 2, 2.5, Gap });
        string path = Write(name, new RowBlock<double>(values) { Labels = ["y", "x", "y"] }, blockRows: 2, names: ["a", "floor"]);
        using var file = DataFile.Open(path, new() { Categories = ["floor", "label"] });
        Assert.Equal(["label=x", "label=y", "a", "floor=10", "floor=2"], file.ColumnNames!);
        AssertSameRows([[0, 1, 0.5, 1, 0], [1, 0, 1.5, 0, 1], [0, 1, 2.5, Gap, Gap]], RowsOf<double>(file));
    }

    [Fact]
    public void LargeFilesSeveralFilesAndShardsMatchAPlainEncoding()
    {
        var random = new Random(3);
        (int Number, string Kind, string Size)[] rows =
            [.. Enumerable.Range(0, 60_000).Select(row => (random.Next(99), $"k{random.Next(1 + (row / 5000))}", $"{random.Next(9, 12)}"))];
        string[] kinds = [.. rows.Select(row => row.Kind).Distinct().Order(StringComparer.Ordinal)], sizes = ["10", "11", "9"];
        double[][] expected = Array.ConvertAll<(int Number, string Kind, string Size), double[]>(rows, row =>
            [.. kinds.Select(kind => kind == row.Kind ? 1 : 0), row.Number, .. sizes.Select(size => size == row.Size ? 1 : 0)]);
        string Lines(Range some) => "kind,n,size\n" + string.Concat(rows[some].Select(row => $"{row.Kind},{row.Number},{row.Size}\n"));
        string reordered = "size,kind,n\n" + string.Concat(rows[100..].Select(row => $"{row.Size},{row.Kind},{row.Number}\n"));
        string[][] inputs = [[Folder.Write("all.csv", Lines(..))], [Folder.Write("a.csv", Lines(..100)), Folder.Write("b.csv", reordered)]];
        foreach (var (paths, count) in inputs.SelectMany(paths => new[] { (paths, 1), (paths, 3) }))
        {
            AssertSameRows(expected, [.. Enumerable.Range(0, count).SelectMany(index =>
            {
                using var file = DataFile.Open(paths, new() { Categories = ["kind", "size"] });
                file.SelectShard(new(index, count));
                return RowsOf<float>(file, 999);
            })]);
        }
    }

    [Fact]
    public void AModelGivesItsOwnColumnsAndCountsUnseenValuesOnce()
    {
        var fitted = Fitted(Table, Both);
        string[] paths =
        [
            Folder.Write("a.csv", "CITY,more,plan,age\nOslo,1,gold,7\nZürich,2,gold,8\n"),
            Folder.Write("b.csv", "plan,age,CITY\nbasic,9,Bern\n"),
        ];
        using var later = DataFile.Open(paths, new ReadOptions().Like(fitted));
        for (int pass = 0; pass < 2; pass++)
        {
            var rows = fitted.Apply(later).ReadAll<float>().Values.ToDense();
            Assert.Equal([7, 0, 1, 0, 0, 8, 0, 1, 0, 1, 9, 1, 0, 0, 0], rows.Values.ToArray());
        }

        Assert.StartsWith(
            "in 2 rows, column 1 (CITY) has a value that the model has not seen, such as 'Oslo'", Assert.Single(later.Warnings));
    }

    [Theory]
    [InlineData("z,7,basic,Zürich\n")]
    [InlineData("7,basic,Zürich\n")]
    public void AFileWithoutNamesIsMatchedByPosition(string text) =>
        AssertSameRows([[7, 1, 0, 0, 1]], Parse(text, new ReadOptions().Like(Fitted(Table, Both))));

    [Fact]
    public void AnotherSpellingOfANumberFindsTheModelsValueButIsNeverMergedInFitting()
    {
        var options = new ReadOptions { Categories = ["n"] };
        using var later = OpenText("t.csv", "a;n\n1;3\n2;1,50\n3;30\n", new ReadOptions().Like(Fitted("a,n\n1,3.0\n2,1.5\n", options)));
        AssertSameRows([[1, 0, 1], [2, 1, 0], [3, 0, 0]], RowsOf<float>(later));
        Assert.Contains(later.Warnings, warning => warning.Contains("'1,50' is taken as the model's category '1.5'"));

        using var both = OpenText("t.csv", "a,n\n1,1.1\n2,1.10\n", options);
        Assert.Equal(["a", "n=1.1", "n=1.10"], both.ColumnNames!);
        Assert.Contains("both '1.1' and '1.10'", Assert.Single(both.Warnings));
    }

    [Theory]
    [InlineData("cap;age\nflat;10 years\nbell, low;2 years\n", "cap=bell, low|cap=flat|age=10 years|age=2 years")]
    [InlineData("cap,age\n#f00,old\n#0f0,new\n", "cap=#0f0|cap=#f00|age=new|age=old")]
    [InlineData("cap,age\n5more,more\n2,4\n2,4\n", "cap=2|cap=5more|age=4|age=more")]
    public void ATableNeedsNoNumbers(string text, string names)
    {
        using var file = OpenText("t.csv", text, new() { Categories = ["cap", "age"] });
        Assert.Equal(names.Split('|'), file.ColumnNames!);
        Assert.Equal([0, 1], RowsOf<float>(file)[0][..2]);
    }

    [Theory]
    [InlineData("Évry 2", "E\u0301vry\u00A02", 1, false)]
    [InlineData("gold", "GOLD.", 2, true)]
    [InlineData("A+", "A-", 2, false)]
    public void EncodingsAreOneValueAndLookalikesGetAWarning(string one, string other, int values, bool warns)
    {
        using var file = OpenText("t.csv", $"a,k\n5,{one}\n3,{other}\n", new() { Categories = ["k"] });
        Assert.Equal((1 + values, warns), (file.Columns, file.Warnings.Count > 0));
        Assert.Contains($"k={one}", file.ColumnNames!);
    }

    [Fact]
    public void WithoutNumbersOrNamesTheHeaderMustBeSettled()
    {
        AssertRefused("x,u\ny,u\n", new() { Categories = ["1-2"] }, "--header yes or --header no");
        AssertSameRows([[1, 0, 1], [0, 1, 1]], Parse("x,u\ny,u\n", new() { Categories = ["1-2"], Header = false }));
    }

    [Fact]
    public void IdsAndDocumentsAreRefusedWithTheCause()
    {
        static string Distinct(int rows) => "a,key\n" + string.Concat(Enumerable.Range(0, rows).Select(row => $"{row % 7},k{row}\n"));
        var key = new ReadOptions { Categories = ["key"] };
        AssertRefused(Distinct(50), key, "column 2 (key) has 50 values and none of them twice", "--id");
        AssertRefused(Distinct(1001) + "1,k0\n", key, "more than 1000 different values");
        Assert.Equal(1001, Parse(Distinct(1000) + "1,k0\n", key)[0].Length);

        // The bad line at the end is never reached.
        AssertRefused(Distinct(900_000) + "oops,k0\n", key, "more than 1000 different values");
        AssertRefused($"a,key\n1,{new string('x', 257)}\n", key, "more than 256 characters");
        AssertRefused("a,key\n1,\n2,NA\n", key, "only missing values");
    }

    [Fact]
    public void WhatCannotHaveCategoriesRefusesThem()
    {
        var first = new ReadOptions { Categories = ["1"] };
        AssertRefused(Table, Both with { Transpose = true }, "--categories does not go with --transpose");
        AssertRefused(Table, Both with { TextFields = ["city"] }, "--categories does not go with documents");
        AssertRefused(Table, Both with { Label = "plan" }, "column 3 (plan) cannot hold --categories");
        AssertRefused("k,v\nx,[1 2]\n", first, "a column of vectors");
        AssertRefused("k,k=x\nx,1\n", first with { Header = true }, "two columns are named 'k=x'");
        AssertRefused("{\"k\":\"x\",\"v\":[1]}\n", first with { Format = "jsonl" }, "the jsonl format");
        AssertRefused("@relation r\n@attribute k {x,y}\n@data\ny\n{}\n", first with { Format = "arff" }, "line 5", "sparse ARFF");

        var like = new ReadOptions().Like(Fitted(Table, Both));
        AssertRefused("age,plan\n1,gold\n", like, "lacks the column 'city'");
        AssertRefused(Table, like with { Categories = ["age"] }, "column 2 (age), which the model does not take as categories");
        AssertRefused("1 1:2\n", like with { Format = "svmlight" }, "the model's --categories does not go with the svmlight format");
        string[] paths = [Folder.Write("a.csv", "p,q\n1,2\n"), Folder.Write("b.csv", "q,p\n1,2\n")];
        Assert.Contains("means other columns here", ErrorOf(() => DataFile.Open(paths, first)));
    }

    [Theory]
    [InlineData(9, "9 marks a missing value, but is one of the categories")]
    [InlineData(0, "0 or 1 cannot go with --categories")]
    public void APreparationsMarksMustNotMeetCategories(double mark, string message)
    {
        using var file = OpenText("t.csv", "a,n\n5,9\n6,2\n", new() { Categories = ["n"] });
        var fitted = Preparation.Fit(file, new() { MissingValues = [mark] });
        Assert.Contains(message, Assert.Throws<LowdimException>(() => fitted.Apply(file)).Diagnostic.WithFlags());
    }

    [Fact]
    public void TheLayoutKnowsTheFileColumnBehindEachColumn()
    {
        using var file = OpenText("t.csv", "r,x,5,1,7\ns,y,6,2,8\nt,z,7,2,3\n", new() { Categories = ["2", "4"], Drop = ["3"] });
        Assert.Equal([1, 1, 1, 3, 3, 4], Enumerable.Range(0, file.Columns).Select(file.Schema.FileColumnOf));
    }

    private static Preparation Fitted(string text, ReadOptions options)
    {
        using var file = OpenText("t.csv", text, options);
        return Preparation.Fit(file);
    }
}
