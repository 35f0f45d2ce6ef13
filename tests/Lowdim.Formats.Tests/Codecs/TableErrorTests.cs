namespace Lowdim.Formats.Tests;

public sealed class TableErrorTests : TableTest
{
    [Theory]
    [InlineData("a,b\n1,2\n3,4x\n5,6\n", "t.csv, line 3, column 2 (b): '4x' is not a number")]
    [InlineData("a,b\n1,2\n3,oops\n", "line 3, column 2 (b): 'oops'")]
    [InlineData("a,b\n1,oops\n3,4\n", "line 2, column 2 (b): 'oops'")]
    [InlineData("a,b\n1,2x\n", "line 2, column 2 (b): '2x'")]
    [InlineData("1.5abc,2,3\n4,5,6\n", "line 1, column 1: '1.5abc'")]
    [InlineData("1.5x\n2\n3\n", "line 1, column 1: '1.5x'")]
    [InlineData("1,2\n#DIV/0!,4\n5,6\n", "line 2, column 1: '#DIV/0!'")]
    [InlineData("a,b\n1,12%\n2,15%\n3,9%\n", "line 2, column 2 (b): '12%'")]
    [InlineData("id,age,spend,class\na,,$5.00,x\nb,,$6.50,y\nc,3,$7.00,x\n", "line 2, column 3 (spend): '$5.00' is not a number")]
    [InlineData("id,age,spend\na,NA,$5\nb,3,7\nc,4,8\n", "line 2, column 3 (spend): '$5'")]
    [InlineData("a,,$5.00,x\nb,,$6.50,y\nc,3,$7.00,x\n", "line 1, column 3: '$5.00'")]
    [InlineData("id,age,code,n\na,,A1,\nb,3,17,1\nc,4,18,2\n", "line 2, column 3 (code): 'A1'")]
    [InlineData("id,code\na,x\nb,y\nc,3\nd,4\n", "line 2, column 2 (code): 'x'")]
    [InlineData("1,2\n3,1.2.3\n", "'1.2.3'")]
    [InlineData("1,2\n3,1e\n", "'1e'")]
    [InlineData("1,2\n3,-\n", "'-'")]
    [InlineData("1,2,3\n4,5\n6,7,8\n", "line 2: the row has 2 cells, but line 1 has 3")]
    [InlineData("1,2,3\n4,5,6,7\n6,7,8\n", "line 2: the row has 4 cells, but line 1 has 3")]
    [InlineData("1,2\n4,5,6\n6,7,8\n", "line 2: the row has 3 cells, but line 1 has 2")]
    [InlineData("x,1\ny,5,6\nz,7,8\n", "line 2: the row has 3 cells, but line 1 has 2")]
    [InlineData("1 2 3\n4 5 \n6 7 8\n", "line 2: the row has 2 cells")]
    [InlineData("a,b\n1,5,2,5\n3,5,4,5\n", "line 2: the row has 4 cells, but line 1 has 2")]
    [InlineData("a,b,c\n1,2\n3,4\n", "line 2: the row has 2 cells, but line 1 has 3")]
    [InlineData("n,a\n\"x\ny\",1\nz,2\nw,3e\n", "line 5, column 2")]
    [InlineData("n,a\nx,1\n\"y,2\n\"z,3\nw,4\n", "line 3, column 1 (n): a quote opens")]
    [InlineData("1.5;2.25\n3,5;4.5\n", "line 2, column 1: '3,5' is not a number with a decimal point")]
    [InlineData("v\n\"[1, 2]\"\n\"[1, 2, 3]\"\n", "line 3, column 1 (v): the vector has 3 numbers, but the first has 2")]
    [InlineData("v\n[1 2 ... 3]\n", "shortened")]
    [InlineData("u,v\n[1 2],[3 4]\n", "--drop")]
    [InlineData("a,b\n", "no row of data")]
    [InlineData("# nothing\n\n", "no row of data")]
    [InlineData("a,b\nx,y\n", "no numbers")]
    [InlineData("", "empty")]
    [InlineData("\u0001\0\0\u0002\0\0\0\0", "not text")]
    public void BadInputIsRefusedAtItsPlace(string text, string message) => AssertRefused(text, null, message);

    [Fact]
    public void FirstRowsWithoutNumbersAreData()
    {
        const string Rows = "a,,$5.00,x\nb,,$6.50,y\nc,3,$7.00,x\n";
        double[][] ages = [[double.NaN], [double.NaN], [3]];
        AssertSameRows(ages, Parse("id,age,spend,class\n" + Rows, new() { Drop = ["spend"] }));
        AssertSameRows(ages, Parse("id,age,spend,class\n" + Rows, new() { Drop = ["spend"], Header = true }));
        AssertSameRows(ages, Parse(Rows, new() { Drop = ["3"] }));
        AssertSameRows(ages, Parse("id,age,code\na,,A1\nb,,B2\nc,3,17\n", new() { Label = "code" }));
    }

    [Fact]
    public void WhatIsAmbiguousNamesTheFlagThatSettlesIt()
    {
        AssertRefused("1,234;5\n2,500;6\n", null, "line 1, column 1", "--decimal");
        AssertSameRows([[1.234, 5], [2.5, 6]], Parse("1,234;5\n2,500;6\n", new() { DecimalComma = true }));
        AssertSameRows([[1234, 5], [2500, 6]], Parse("1,234;5\n2,500;6\n", new() { DecimalComma = false }));

        AssertRefused("weight\n1,5\n2,25\n", null, "--decimal comma", "--separator comma");
        AssertSameRows([[1.5], [2.25]], Parse("weight\n1,5\n2,25\n", new() { DecimalComma = true }));
        AssertSameRows([[1, 5], [2, 25]], Parse("weight\n1,5\n2,25\n", new() { Separator = ',' }));

        const string Spectra = "400,410,420,430,440,450,460,470,480,490\n3,1,4,1,5,9,2,6,5,3\n";
        AssertRefused(Spectra, null, "--header");
        Assert.Single(Parse(Spectra, new() { Header = true }));
        Assert.Equal(2, Parse(Spectra, new() { Header = false }).Length);

        AssertRefused("a,b,c\nkg,m,s\n3,2,1\n", null, "line 2", "--skip 1");
        AssertSameRows([[3, 2, 1]], Parse("a,b,c\nkg,m,s\n3,2,1\n", new() { SkipLines = 1 }));
    }

    [Fact]
    public void AHeaderInACommentDoesNotCostARow()
    {
        using var file = OpenText("t.txt", "# a b\n2 1\n4 3\n", new() { Header = true });
        Assert.Equal(["a", "b"], file.ColumnNames!);
        AssertSameRows([[2, 1], [4, 3]], RowsOf<double>(file));
    }

    [Fact]
    public void ATypoFarBeyondTheSampleHasItsLine()
    {
        string rows = string.Concat(Enumerable.Repeat("0.5,0.25,0.125\r\n", 60_000));
        AssertRefused($"a,b,c\r\n{rows}1,2,3o\r\n{rows}1,x,3\r\n", null, "line 60002, column 3 (c): '3o'");
    }

    [Fact]
    public void ALineWithoutEndIsRefusedAtTheLimit() =>
        Assert.Contains("limit of 256 MB", ErrorOf(() => DataFile.Open(new EndlessDigits(), "t.csv")));

    [Theory]
    [InlineData("id,a,b,c,note\nx,1.5,-2,3e3,\"p, \"\"q\"\"\"\ny,0.25,NA,-6.125,r\r\n\nz,7,0.001,9,s\n")]
    [InlineData("Title\n# remark\n\"a\";\"b\"\n\"1\";1,5;1.000,5\n\"2\";0,25;3\n")]
    [InlineData(" 1 2.5 3\n4 5 6 \n7\t8 9\n")]
    [InlineData("t,v\na,\"[1, 2]\"\nb,[3 np.float32(4)]\nc,\n")]
    public void DamagedTextIsReadOrRefused(string text) => AssertSurvivesDamage(Bytes(text), "t.csv", 1500);

    private sealed class EndlessDigits : ReadOnlyStream
    {
        public override int Read(Span<byte> buffer)
        {
            buffer.Fill((byte)'1');
            return buffer.Length;
        }
    }
}
