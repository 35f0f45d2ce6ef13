namespace Lowdim.Formats.Tests;

/// <summary>What works on every format: choosing columns, joining files, transposing, and reading like a fitted file.</summary>
public sealed class DataFileTests : TableTest
{
    [Theory]
    [InlineData("t.csv")]
    [InlineData("t.npy")]
    public void ColumnsAreChosenByPosition(string name)
    {
        double[] values = [16777217, 9, 8, 7, 6, 0.5, 12, 4, 3, 2, 1, 1];
        Write(name, new RowBlock<double>(new DenseMatrix<double>(2, 6, values)));
        using var file = DataFile.Open(Folder[name], new() { Id = "first", Label = "last", Drop = ["3-4"] });
        var all = file.ReadAll<float>();
        Assert.Equal([9, 6, 4, 1], all.Values.ToDense().Values.ToArray());
        Assert.Equal(["16777217", "12"], all.Ids!);
        Assert.Equal(["0.5", "1"], all.Labels!);
        Assert.Empty(file.LeftOut);
    }

    [Fact]
    public void ANameInAnotherCaseIsFoundUnlessTwoFit()
    {
        const string Table = "AB,ab,CLASS,X\n1,2,3,4\n5,6,7,8\n";
        using (var file = OpenText("t.csv", Table, new() { Label = "class", Drop = ["ab"] }))
        {
            Assert.Equal(["AB", "X"], file.ColumnNames!);
            Assert.Equal(["3", "7"], file.ReadAll<float>().Labels!);
        }

        Assert.Contains("columns 1 and 2", Assert.Throws<LowdimException>(() => OpenText("t.csv", Table, new() { Label = "Ab" })).Message);
    }

    [Fact]
    public void ColumnsAreChosenByName()
    {
        using var file = OpenText(
            "t.csv", "id,a,y,b,city\n7,1,x,2,Oslo\n8,3,z,4,Rome\n", new() { Id = "none", Label = "y", Drop = ["a"] });
        Assert.Equal(["id", "b"], file.ColumnNames!);
        Assert.StartsWith("column 5 (city), which holds text", Assert.Single(file.LeftOut));
        Assert.Equal(["x", "z"], file.ReadAll<float>().Labels!);
        AssertRefused("a,b\n1,2\n", new() { Label = "c" }, "--label c", "a, b");
        AssertRefused("a,b\n1,2\n", new() { Drop = ["3"] }, "from 1 to 2");
        AssertRefused("a,a,b\n1,2,3\n", new() { Label = "a" }, "both have that name");
        AssertRefused("a,b\n1,2\n", new() { Drop = ["1-2"] }, "no column of numbers");
    }

    [Fact]
    public void ANameThatTwoColumnsShareIsRefusedWhereverAColumnIsNamed()
    {
        const string Table = "id,note,note\nx,red fox,blue jay\n";
        AssertRefused(Table, new() { TextFields = ["note"] }, "--text", "columns 2 and 3");
        AssertRefused(Table, new() { TextFields = ["1"], Label = "note" }, "--label", "columns 2 and 3");

        Folder.Write("labels.csv", Table);
        var error = Assert.Throws<LowdimException>(() => LabelFile.Join(Folder["labels.csv"], ["x"], "note"));
        Assert.Contains("columns 2 and 3", error.Message);
        Assert.Equal(["blue jay"], LabelFile.Join(Folder["labels.csv"], ["x"], "3").Labels);
    }

    [Theory]
    [InlineData("a,Kind\n1,2\n", "A,KIND\n3,4\n", "4")]
    [InlineData("kind,Kind\n1,2\n", "kind\n3\n", null)]
    public void AModelFindsItsLabelInAnotherCaseUnlessThatIsOneOfItsNumbers(string fitted, string later, string? label)
    {
        using var first = OpenText("old.csv", fitted, new() { Label = "Kind" });
        using var file = OpenText("new.csv", later, new ReadOptions().Like(Preparation.Fit(first)));
        var block = file.ReadAll<double>();

        Assert.Equal(label, block.Labels?[0]);
        Assert.Equal([3.0], block.Values.ToDense().Values.ToArray());
    }

    [Fact]
    public void AFolderIsReadInTheOrderOfItsNumbersAndByName()
    {
        Folder.Write("part10.csv", "b,a\n6,5\nNA,7\n");
        Folder.Write("part2.csv", "a,b\n3,4\n");
        Folder.Write("part1.csv", "a,b\n1,2\n");
        Folder.Write("_SUCCESS", "");
        Folder.Write("README.md", "About");
        using var file = DataFile.Open(Folder.Root);
        Assert.Equal(4, file.CountRows());
        AssertSameRows([[1, 2], [3, 4], [5, 6], [7, double.NaN]], RowsOf<double>(file));
        Assert.Contains("README.md", Assert.Single(file.LeftOut));
        Assert.Equal($"{Folder["part10.csv"]}, line 3, column 1 (b)", DataSummary.Measure(file).FirstMissing);

        Folder.Write("other.npy", "x");
        Assert.Contains("several kinds", ErrorOf(() => DataFile.Open(Folder.Root)));
    }

    [Theory]
    [InlineData("a,b,c\n1,2,3\n", "3 columns")]
    [InlineData("a,c\n1,2\n", "no single column 'b'")]
    [InlineData("a,b,label\n1,2,x\n", "--label")]
    public void FilesThatDisagreeAreRefused(string second, string message) =>
        Assert.Contains(
            message, ErrorOf(() => DataFile.Open([Folder.Write("1.csv", "a,b\n1,2\n"), Folder.Write("2.csv", second)])));

    [Fact]
    public void SparseFilesShareTheirWidthAndBase()
    {
        using var file = DataFile.Open([Folder.Write("1.svm", "1 1:5\n"), Folder.Write("2.svm", "1 3:7\n")]);
        AssertSameRows([[5, 0, 0], [0, 0, 7]], RowsOf<double>(file));
        Assert.Contains("--index-base", ErrorOf(() => DataFile.Open([Folder["1.svm"], Folder.Write("0.svm", "1 0:1\n")])));
    }

    [Fact]
    public void TransposingSwapsNamesAndIds()
    {
        var options = new ReadOptions { Transpose = true, Drop = ["length"], Label = "group" };
        using var file = OpenText("t.tsv", "gene\tlength\ts1\ts2\ng1\t90\t1\t2\ngroup\t0\t7\t8\ng2\t80\t3\tNA\n", options);
        var all = file.ReadAll<double>();
        Assert.Equal([1, 3, 2, double.NaN], all.Values.ToDense().Values.ToArray());
        Assert.Equal(["g1", "g2"], file.ColumnNames!);
        Assert.Equal(["s1", "s2"], all.Ids!);
        Assert.Equal(["7", "8"], all.Labels!);
        Assert.Equal("t.tsv, row 3 of the data (g2), column 4 (s2)", DataSummary.Measure(file).FirstMissing);
    }

    [Theory]
    [InlineData("t.npy", 1100, 2000)]
    [InlineData("t.svm", 50, 30)]
    public void TransposingMovesEveryValue(string name, int rows, int columns)
    {
        float[] values = [.. Enumerable.Range(0, rows * columns).Select(i => i % 3 == 0 ? 0f : i)];
        var block = new RowBlock<float>(new DenseMatrix<float>(rows, columns, values));
        using var file = DataFile.Open(Write(name, block), new() { Transpose = true });
        double[][] turned = RowsOf<float>(file, 7 * (columns / 30));
        Assert.Equal(columns, turned.Length);
        Assert.True(Enumerable.Range(0, values.Length).All(i => turned[i % columns][i / columns] == values[i]));
    }

    [Theory]
    [InlineData("a,y,b,z\n1,0,2,9\n", "b,extra,a\n4,8,3\n")]
    [InlineData("a,y,b,z\n1,0,2,9\n", "z,b,y,a\n9,4,1,3\n")]
    [InlineData("a,y,b,z\n1,0,2,9\n", "3,1,4,9\n")]
    [InlineData("a,y,b,z\n1,0,2,9\n", "3,4\n")]
    [InlineData("1,0,2,9\n", "a,y,b,z\n3,1,4,9\n")]
    public void NewDataIsReadLikeTheFittedFile(string fitted, string later)
    {
        var preparation = Saved(OpenText("old.csv", fitted, new() { Label = "2", Drop = ["last"] }));
        using var file = OpenText("new.csv", later, new ReadOptions().Like(preparation));
        Assert.Equal([3, 4], preparation.Apply(file).ReadAll<double>().Values.ToDense().Values.ToArray());
    }

    [Fact]
    public void NewDataWithOtherColumnsIsRefused()
    {
        var preparation = Saved(OpenText("old.csv", "a,b\n1,2\n"));
        string Refusal(string text) => Assert.Throws<LowdimException>(
            () => preparation.Apply(OpenText("new.csv", text, new ReadOptions().Like(preparation)))).Diagnostic.WithFlags();
        Assert.Contains("lacks 1 column that the model takes: 'b'", Refusal("a,c\n1,2\n"));
        Assert.Contains("--by-position", Refusal("x,y\n1,2\n"));
        Assert.Contains("3 columns of numbers, but the model takes 2", Refusal("3,2,1\n"));
    }

    [Fact]
    public void AModelKeepsTheIndexBaseWidthAndMissingWords()
    {
        var sparse = Saved(OpenText("old.svm", "1 0:1 3:1\n"));
        using var file = OpenText("new.svm", "1 2:1\n", new ReadOptions().Like(sparse));
        AssertSameRows([[0, 0, 1, 0]], RowsOf<double>(file));

        var table = Saved(OpenText("old.csv", "2,1\n", new() { MissingWords = ["-"] }));
        AssertSameRows([[double.NaN, 1]], Parse("-,1\n", new ReadOptions().Like(table)));
    }

    private static Preparation Saved(DataFile file)
    {
        using (file)
        {
            var (model, bytes) = (new ModelWriter("test"), new MemoryStream());
            Preparation.Fit(file).Write(model);
            model.Save(bytes);
            using var reader = ModelReader.Open(new MemoryStream(bytes.ToArray()));
            return Preparation.Read(reader);
        }
    }

    [Fact]
    public void ALongListOfLeftOutColumnsIsCut()
    {
        using var file = OpenText("t.csv", string.Concat(Enumerable.Repeat("5" + string.Concat(Enumerable.Repeat(",w", 300)) + "\n", 3)));
        Assert.Contains("column 21 and 280 more, each of which holds text", Assert.Single(file.LeftOut));
    }
}
