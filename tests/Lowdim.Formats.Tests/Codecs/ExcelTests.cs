using System.IO.Compression;

namespace Lowdim.Formats.Tests;

public sealed class ExcelTests : TableTest
{
    private const string Schemas = "http://schemas.openxmlformats.org";

    private static readonly string Table =
        Row(1, Text("A1", "Survey"))
        + Row(3, Text("B3", "who") + Text("C3", "a") + Text("D3", "b"))
        + Row(4, Text("B4", "\"x\"") + Number("C4", "0.30000000000000004") + Text("D4", " 2.5"))
        + Row(5, Text("B5", "y") + Number("C5", "1E-30"));

    [Fact]
    public void ASheetIsReadLikeATextTable()
    {
        using var file = OpenBytes(Workbook(Table), "no-extension");
        AssertSameRows([[0.30000000000000004, 2.5], [1e-30, double.NaN]], RowsOf<double>(file));
        Assert.Equal(["a", "b"], file.ColumnNames!);
        Assert.Equal(["\"x\"", "y"], file.ReadAll<double>().Ids!);
        Assert.EndsWith("sheet 'S1', line 5, column 4 (b)", DataSummary.Measure(file).FirstMissing);
    }

    [Fact]
    public void ASheetCanHaveCategories()
    {
        using var file = OpenBytes(Workbook(Table), "t.xlsx", new() { Categories = ["who"], Drop = ["a"] });
        Assert.Equal(["who=\"x\"", "who=y", "b"], file.ColumnNames!);
        AssertSameRows([[1, 0, 2.5], [0, 1, double.NaN]], RowsOf<double>(file));
    }

    [Fact]
    public void SheetsAreChosenOrNamedInAWarning()
    {
        byte[] book = Workbook(Row(1, Text("A1", "Read me")), Row(1, Number("A1", "1")), Row(1, Number("A1", "2")));
        using var first = OpenBytes(book, "t.xlsx");
        AssertSameRows([[1]], RowsOf<double>(first));
        Assert.Contains("not 'S1', 'S3'", Assert.Single(first.Warnings));
        AssertSameRows([[2]], RowsOf(Folder.Write("t.xlsx", book), new() { Sheet = "S3" }));
        AssertSameRows([[2]], RowsOf(Folder["t.xlsx"], new() { Sheet = "3" }));
        Assert.Contains("S1, S2, S3", ErrorOf(() => OpenBytes(book, "t.xlsx", new() { Sheet = "4" })));
    }

    [Fact]
    public void NumbersStoredAsTextMayHaveDecimalCommas()
    {
        using var file = OpenBytes(Workbook(Row(1, Text("A1", "1,5") + Number("B1", "1"))), "t.xlsx");
        AssertSameRows([[1.5, 1]], RowsOf<double>(file));
    }

    [Fact]
    public void AnErrorValueIsNotAGap() => Assert.Contains(
        "sheet 'S1', line 2, column 1: '#DIV/0!'",
        ErrorOf(() => OpenBytes(Workbook(Row(1, Number("A1", "1")) + Row(2, "<c r='A2' t='e'><v>#DIV/0!</v></c>")), "t.xlsx")));

    [Fact]
    public void DamageNeverChangesTheRows() =>
        AssertSurvivesDamage(Workbook(Row(1, Number("A1", "12"))), "t.xlsx", 300, rows => AssertSameRows([[12]], rows));

    [Fact]
    public void WhatPandasWritesIsRead()
    {
        Python.Run(Folder, "pandas, openpyxl", """
            days = pandas.to_datetime(['2024-01-31', '2024-02-01'])
            pandas.DataFrame({'a': [0.1, -2], 'day': days, 'b': [True, False], 'label': ['x', 'é']}).to_excel('t.xlsx')
            """);
        using var file = DataFile.Open(Folder["t.xlsx"]);
        AssertSameRows([[0.1, 1], [-2, 0]], RowsOf<double>(file));
        Assert.Equal(["x", "é"], file.ReadAll<double>().Labels!);
    }

    private static string Row(int number, string cells) => $"<row r='{number}'>{cells}</row>";

    private static string Number(string place, string value) => $"<c r='{place}'><v>{value}</v></c>";

    private static string Text(string place, string value) => $"<c r='{place}' t='inlineStr'><is><t>{value}</t></is></c>";

    private static byte[] Workbook(params string[] sheets)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var content = entry.Open();
                content.Write(Bytes(xml));
            }

            string ForEach(Func<int, string> xml) => string.Concat(Enumerable.Range(1, sheets.Length).Select(xml));
            string Relations(string items) =>
                $"<Relationships xmlns='{Schemas}/package/2006/relationships'>{items}</Relationships>";
            const string Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
            const string Kinds = $"{Schemas}/officeDocument/2006/relationships";
            Add("[Content_Types].xml", $"<Types xmlns='{Schemas}/package/2006/content-types'/>");
            Add("_rels/.rels", Relations($"<Relationship Id='r' Type='{Kinds}/officeDocument' Target='xl/workbook.xml'/>"));
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Kinds}'><sheets>"
                + ForEach(n => $"<sheet name='S{n}' sheetId='{n}' r:id='r{n}'/>") + "</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", Relations(
                ForEach(n => $"<Relationship Id='r{n}' Type='{Kinds}/worksheet' Target='worksheets/sheet{n}.xml'/>")));
            for (int n = 1; n <= sheets.Length; n++)
            {
                Add($"xl/worksheets/sheet{n}.xml", $"<worksheet {Main}><sheetData>{sheets[n - 1]}</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }
}
