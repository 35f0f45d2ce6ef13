namespace Lowdim.Formats.Tests;

public sealed class SvmlightTests : FormatTest
{
    [Fact]
    public void CommentsQueryIdsEmptyRowsAndAnyOrderAreRead()
    {
        using var file = OpenText("pipe", "# title\r\n+1 qid:3 3:.5\t1:2 # note\r\n\r\n-1\r\n 2:-1e1\r\n1,2 3:NA");
        AssertSameRows([[2, 0, 0.5], [0, 0, 0], [0, -10, 0], [0, 0, double.NaN]], RowsOf<float>(file));
        Assert.Equal("pipe, line 6, index 3", file.PlaceOf(3, 2));
        Assert.Equal(["+1", "-1", "", "1,2"], file.ReadAll<float>().Labels);
        Assert.Contains("qid", Assert.Single(file.LeftOut));
    }

    [Fact]
    public void ALaterFileKeepsTheIndexBaseOfTheModel()
    {
        using var fitted = OpenText("a.svm", "1 0:1 2:1\n");
        using var later = OpenText("b.svm", "1 2:1\n", AsSaved(fitted));
        AssertSameRows([[0, 0, 1]], RowsOf<float>(later));

        using var fromOne = OpenText("a.svm", "1 1:1 2:1\n");
        Assert.Contains("--index-base 0", ErrorOf(() => OpenText("b.svm", "1 0:1\n", AsSaved(fromOne))));
    }

    [Fact]
    public void AGivenBaseAndWidthLetAPipeStream()
    {
        using var file = OpenText("a.svm", "1 1:5\n", new() { IndexBase = 0, Width = 3 });
        Assert.False(file.CanReadAgain);
        AssertSameRows([[0, 5, 0]], RowsOf<float>(file));
        Assert.Contains("line 1: index 4 is past the width of 3", ErrorOf(() => OpenText("a.svm", "1 4:5", new() { Width = 3 })));
    }

    [Fact]
    public void TheWidestMatrixIsRead()
    {
        using var file = OpenText("a.svm", "1 2147483647:3\n");
        var matrix = Assert.IsType<SparseMatrix<float>>(file.ReadAll<float>().Values);
        Assert.Equal((int.MaxValue, int.MaxValue - 1, 3f), (matrix.Columns, matrix.RowIndices(0)[0], matrix.RowValues(0)[0]));
    }

    [Theory]
    [InlineData("1 1:1\n1 2:1 2:3\n", "line 2: index 2 appears twice")]
    [InlineData("1 1:1,5\n", "line 1: '1:1,5' is not")]
    [InlineData("1 1:\n", "line 1: '1:' is not")]
    [InlineData("1 -1:2\n", "line 1: '-1:2' is not")]
    [InlineData("1 2147483648:2\n", "past the limit")]
    [InlineData("1 0:1 2147483647:2\n", "past the limit")]
    [InlineData("Title\n1 1:2\n", "line 1: 'Title'")]
    [InlineData("1,2,3\n", "no index:value pair")]
    public void AFaultIsNamedWithItsLine(string text, string expected) =>
        Assert.Contains(expected, ErrorOf(() => OpenText("a.svm", text)));

    [Fact]
    public void TextLabelsAreNumberedAndTheWidthIsKept()
    {
        var values = new DenseMatrix<float>(3, 3, new float[] { 1.5f, 0, 0, 0, 0, 0, 0, 2, 0 });
        string path = Write<float>("a.svm", new(values) { Labels = ["cat", "big dog", "cat"] });
        Assert.Equal("1 1:1.5\n2\n1 2:2 3:0\n", File.ReadAllText(path));
    }
}
