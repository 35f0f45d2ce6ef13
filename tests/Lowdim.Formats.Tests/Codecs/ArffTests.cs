namespace Lowdim.Formats.Tests;

public sealed class ArffTests : TableTest
{
    private const string Header = """
        % A remark
        @RELATION 'two words'

        @attribute 'a b' REAL
        @attribute note string
        @attribute when date "yyyy-MM-dd"
        @Attribute flag{-1, 1}
        @attribute c integer % another
        @attribute class {no,'oh, yes'}
        @data

        """;

    private const string Dense = Header + "1.5,'it\\'s, so',2024-01-31,1,?,'oh, yes'\n% between\n0 , x,?,-1,\t7,no,{2}\n";
    private const string Sparse = Header + "{0 1.5, 1 'a}', 3 1, 4 ?, 5 \"oh, yes\"}\n{4 7}, {2}\n";

    [Theory]
    [InlineData(Dense, false)]
    [InlineData(Sparse, true)]
    public void BothFormsGiveTheSameRows(string text, bool sparse)
    {
        using var file = OpenText("no-extension", text);
        var all = file.ReadAll<double>();
        Assert.Equal((sparse, "arff"), (file.IsSparse, file.Format));
        Assert.Equal([1.5, 1, double.NaN, 0, -1, 7], all.Values.ToDense().Values.ToArray());
        Assert.Equal(["a b", "flag", "c"], file.ColumnNames!);
        Assert.Equal(["oh, yes", "no"], all.Labels!);
        Assert.Contains(file.LeftOut, part => part.Contains("column 2 (note), column 3 (when)"));
        Assert.Contains(file.LeftOut, part => part.Contains("weights"));
    }

    [Theory]
    [InlineData(Header + "1,x,?,1,2\n", "line 11: the row has 5 of the 6")]
    [InlineData(Header + "1,x,?,1,2,no,3\n", "line 11: the row has more")]
    [InlineData(Header + "1.5x,x,?,1,2,no\n", "line 11, column 1 (a b): '1.5x'")]
    [InlineData(Header + "1,'x,?,1,2,no\n", "line 11: a quote")]
    [InlineData(Header + "{4 1, 0 2}\n", "line 11: '0'")]
    [InlineData(Header + "{6 1}\n", "line 11: '6'")]
    [InlineData(Header + "{0 1\n", "line 11")]
    [InlineData(Header, "no row")]
    [InlineData("@relation r\n@attribute bag relational\n", "line 2: the type 'relational'")]
    [InlineData("@relation r\n@attribute a real\n", "no @data")]
    public void BadInputIsRefusedAtItsPlace(string text, string message) =>
        Assert.Contains(message, ErrorOf(() => OpenText("t.arff", text)));

    [Theory]
    [InlineData(Dense)]
    [InlineData(Sparse)]
    public void DamagedTextIsReadOrRefused(string text) => AssertSurvivesDamage(Bytes(text), "t.arff", 1500);
}
