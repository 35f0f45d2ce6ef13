using System.Text;

namespace Lowdim.Formats.Tests;

/// <summary>One table in the many ways that it is saved and typed.</summary>
public sealed class TableFormTests : TableTest
{
    private static readonly double[][] Expected = [[1.5, -2, 3000], [0.25, 5, -6.125], [7, 0.001, 9]];

    [Theory]
    [InlineData("1.5,-2,3000\n0.25,5,-6.125\n7,0.001,9\n")]
    [InlineData("1.5,-2,3000\r\n0.25,5,-6.125\r\n7,0.001,9")]
    [InlineData("1.5,-2,3000\r0.25,5,-6.125\r7,0.001,9\r")]
    [InlineData("1.5,-2,3000\r\r\n0.25,5,-6.125\r\r\n7,0.001,9\r\r\n\u001A")]
    [InlineData("1.5\t-2\t3e3\n.25\t+5\t-6.125\n7.\t1E-3\t9\n")]
    [InlineData("  1.5   -2  3000 \n 0.25 \t 5 -6.125\n\t7 1.0D-03 9  \n")]
    [InlineData("1.5|-2|3000\n0.25|5|-6.125\n7|0.001|9\n")]
    [InlineData("1.5, -2, 3000\n0.25 , 5 ,\t-6.125\n7,\u00A00.001\u00A0, 9 \n")]
    [InlineData("\"1.5\",\"-2\",\"3000\"\n\"0.25\", \" 5 \" ,\"-6.125\"\n\"7\",\"0.001\",\"9\"\n")]
    [InlineData("1,5;-2;3000\n0,25;5;-6,125\n7;0,001;9\n")]
    [InlineData("1,5;\u22122;3.000\n0,25;5;-6,125\n7;1,0E-3;9\n")]
    [InlineData("1,5\t-2\t3\u202F000\n0,25\t5\t-6,125\n7\t0,001\t9\n")]
    [InlineData("1,5 -2 3000\n0,25 5 -6,125\n7 0,001 9\n")]
    [InlineData("\"1,5\",-2,3000\n\"0,25\",5,\"-6,125\"\n7,\"0,001\",9\n")]
    [InlineData("1.5,-2,\"3,000.00\"\n0.25,5,-6.125\n7,0.001,9\n")]
    [InlineData("1.5;-2;3000\n0.25;5;-6.125\n7;0.001;9\n")]
    [InlineData("1.5,-2,3000,\n0.25,5,-6.125,\n7,0.001,9,\n")]
    [InlineData("1.5,-2,3000,,\n0.25,5,-6.125\n7,0.001,9,\n")]
    [InlineData("\n\n1.5,-2,3000\n\n,,\n0.25,5,-6.125\n  \n# a remark, or two\n7,0.001,9\n,,\n")]
    [InlineData("Results of run 7\n1.5,-2,3000\n0.25,5,-6.125\n7,0.001,9\n")]
    [InlineData("# three short rows\n1.5 -2 3000\n0.25 5 -6.125\n7 0.001 9\n")]
    [InlineData("```\n1.5,-2,3000\n0.25,5,-6.125\n7,0.001,9\n```\n")]
    [InlineData("[1.5, -2, 3000]\n[0.25, 5, -6.125]\n[7, 0.001, 9]\n")]
    [InlineData("[[1.5, -2, 3000],\n [0.25, 5, -6.125],\n [7, 0.001, 9]]\n")]
    [InlineData("[[ 1.5 -2. 3000.]\n [ 0.25 5. -6.125]\n [ 7. 0.001 9.]]\n")]
    [InlineData("text,year,v\n\"a, b\",1999,\"[1.5, -2, 3000]\"\nc,2000,\"[ 0.25  5\n -6.125]\"\nd,2001,\"{7,0.001,9}\"\n")]
    [InlineData("a b\t[np.float32(1.5), np.float32(-2), np.float32(3000)]\nc\t[0.25,5,-6.125]\nd\t[[7, 0.001, 9]]\n")]
    [InlineData("sample 1\t1.5\t-2\t3000\nsample 2\t0.25\t5\t-6.125\nsample 3\t7\t0.001\t9\n")]
    [InlineData("#1,1.5,-2,3000\nb,0.25,5,-6.125\n#3,7,0.001,9\nb,,,\n", 1)]
    public void WithoutNames(string text, int rowsOfGaps = 0)
    {
        using var file = OpenText("t.csv", text);
        double[] gaps = [double.NaN, double.NaN, double.NaN];
        AssertSameRows([.. Expected, .. Enumerable.Repeat(gaps, rowsOfGaps)], RowsOf<double>(file));
        Assert.Null(file.ColumnNames);
    }

    [Theory]
    [InlineData("a,b,c\n1.5,-2,3000\n0.25,5,-6.125\n7,0.001,9\n", null)]
    [InlineData("\"a\" , b,c,\n1.5,-2,3000,\n0.25,5,-6.125,\n7,0.001,9,\n", null)]
    [InlineData("sep=;\na;b;c\n1,5;-2;3000\n0,25;5;-6,125\n7;0,001;9\n", null)]
    [InlineData("Survey,,\nExported,2024,\n,,\na,b,c\n1.5,-2,3000\n0.25,5,-6.125\n7,0.001,9\n", null)]
    [InlineData("Weights of 3 mice, in grams\n% made by hand\na b c\n1.5 -2 3000\n0.25 5 -6.125\n7 0.001 9\n", null)]
    [InlineData("# made by savetxt\n# a,b,c\n1.5,-2,3000\n0.25,5,-6.125\n7,0.001,9\n", null)]
    [InlineData(",,,\n,a,b,c\n,1.5,-2,3000\n,0.25,5,-6.125\n,7,0.001,9\n", null)]
    [InlineData("a,when,b,c\n1.5,2024-01-31,-2,3000\n0.25,2024-02-01,5,-6.125\n7,2024-02-02,0.001,9\n", null)]
    [InlineData(",a,b,c\n0,1.5,-2,3000\n1,0.25,5,-6.125\n2,7,0.001,9\n", "0")]
    [InlineData(",Unnamed: 0,a,b,c\n0,4,1.5,-2,3000\n1,9,0.25,5,-6.125\n2,2,7,0.001,9\n", "0")]
    [InlineData("\"\",\"a\",\"b\",\"c\"\n\"1\",1.5,-2,3000\n\"2\",0.25,5,-6.125\n\"3\",7,0.001,9\n", "1")]
    [InlineData("\"a\" \"b\" \"c\"\n\"4\" 1.5 -2 3000\n\"9\" 0.25 5 -6.125\n\"2\" 7 0.001 9\n", "4")]
    [InlineData("a\tb\tc\nx\t1.5\t-2\t3000\ny\t0.25\t5\t-6.125\nz\t7\t0.001\t9\n", "x")]
    [InlineData("ID,a,b,c\n17,1.5,-2,3000\n4,0.25,5,-6.125\n9,7,0.001,9\n", "17")]
    [InlineData("who,a,b,c\n\"A \"\"B\"\",\nC\",1.5,-2,3000\n\"Yes\" he said,0.25,5,-6.125\n5\" nail,7,0.001,9\n", "A \"B\",\nC")]
    public void WithNames(string text, string? firstId)
    {
        using var file = OpenText("t.csv", text);
        var all = file.ReadAll<double>();
        Assert.Equal(Expected.SelectMany(row => row), all.Values.ToDense().Values.ToArray());
        Assert.Equal(["a", "b", "c"], file.ColumnNames!);
        Assert.Equal(firstId, all.Ids?[0]);
        Assert.True(firstId is null || file.LeftOut.Concat(file.Guesses).Any(note => note.Contains("taken as the id")));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("latin1", false)]
    public void InAnyEncoding(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] text = encoding.GetBytes("größe,b,c\r\n1.5,-2,3000\r\n0.25,5,-6.125\r\n7,0.001,9\r\n");
        using var file = OpenBytes([.. marked ? encoding.Preamble : [], .. text], "no-extension");
        AssertSameRows(Expected, RowsOf<double>(file));
        Assert.Equal("größe", file.ColumnNames![0]);
        Assert.Equal(name == "latin1", WarningsOf(file).Any(warning => warning.Contains("--encoding")));
    }

    [Fact]
    public void ACodePageCanBeNamed()
    {
        using var file = OpenBytes([0xA3, 0xF3, (byte)'d', 0x9F, .. ",b\n1,2\n"u8], "t.csv", new() { Encoding = "windows-1250" });
        Assert.Equal("Łódź", file.ColumnNames![0]);
    }

    [Theory]
    [InlineData("0,1,2\n0.5,1.5,2.5\n3.5,0.5,1.5\n", 2)]
    [InlineData("0,1,2,3,4,5,6,7,8,9\n3,1,4,1,5,9,2,6,5,3\n", 1)]
    [InlineData(",0,1\n0,5,4\n1,3,2\n", 2)]
    [InlineData("sample,400,410\nx,5,4\ny,3,2\n", 2)]
    [InlineData("0,1,label\n5,4,1\n3,2,0\n", 2)]
    [InlineData("\"2020\",\"2021\"\n5,4\n3,2\n", 2)]
    [InlineData("land,2019,2020\nx,5,4\ny,3,2\n", 2)]
    [InlineData("1950,2010\n1971,2020\n", 2)]
    [InlineData("0,1,2\n3,4,5\n6,7,8\n", 3)]
    [InlineData("0,1\n0.5,1\n1,1\n", 3)]
    [InlineData("1,2,3\n4.5,5.5,6.5\n", 2)]
    [InlineData("x,NA,NA\ny,1,2\nz,4,3\n", 3)]
    [InlineData("1,2,3\n", 1)]
    [InlineData("5\n\"\"\n\n7\n", 3)]
    public void AFirstRowOfNumbersIsAHeaderOnlyOnStrongSigns(string text, int rows) => Assert.Equal(rows, Parse(text).Length);

    [Fact]
    public void TrueAndFalseAreOneAndZero() => AssertSameRows([[1, 2], [0, 3]], Parse("a,b\nTrue,2\nFALSE,3\n"));

    [Fact]
    public void EveryMarkOfAGapIsNaN()
    {
        double[][] rows = Parse("1,,NA,NaN, ? ,null,#N/A,n.d.,2\n1,2,3,4,5,6,7,8,9\n", new() { MissingWords = ["n.d."] });
        Assert.Equal([1, .. Enumerable.Repeat(double.NaN, 7), 2], rows[0]);
    }

    [Theory]
    [InlineData("1,2\n,\n4,3\n", "line 2 has only empty cells")]
    [InlineData("1,2\n#5,6\n4,3\n", "line 2 starts with #")]
    [InlineData("n,a\nx,1\ny,2\nTotal,3\n", "line 4 is named 'Total'")]
    [InlineData("1,5;2\n1.234;3\n", "line 2 has '1.234'")]
    [InlineData("0,1,2\n3,4,5\n", "pandas")]
    [InlineData("400,410,420\n0.3,0.4,0.5\n", "--header")]
    [InlineData("0,5\n1,3\n2,8\n3,1\n4,1\n5,0\n6,2\n7,7\n8,7\n9,1\n", "--id 1")]
    [InlineData("Exported,2024\na,b,c\n3,2,1\n5,4,3\n", "'Exported,2024' is taken as a title")]
    public void WhatMayBeMisreadGetsAWarning(string text, string warning)
    {
        using var file = OpenText("t.csv", text);
        file.ReadAll<double>();
        Assert.Contains(warning, Assert.Single(WarningsOf(file)));
    }
}
