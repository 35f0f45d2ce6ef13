namespace Lowdim.Formats;

/// <summary>One sheet of a workbook. It is copied to a text table, so that both are read by the same rules.</summary>
internal sealed class ExcelFormat() : FileFormat("xlsx", ".xlsx", ".xlsm")
{
    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head.StartsWith("PK\x03\x04"u8) && (head.IndexOf("[Content_Types].xml"u8) >= 0 || head.IndexOf("xl/worksheets/"u8) >= 0);

    public override FormatReader Open(InputFile input, ReadRequest request)
    {
        var options = request.Options;
        var text = ScratchFile.Create();
        try
        {
            var (name, hasFractions) = SheetCopier.Copy(input, options, text);
            string sheet = $"sheet '{Excerpt.Of(name)}'";

            // The decimal mark is left to be guessed only if every fraction is stored as text.
            bool? comma = options.DecimalComma ?? (hasFractions ? false : null);
            var table = new InputFile(text, $"{input.Name}, {sheet}", input.Notes);
            return new SheetReader(
                table, sheet, request with { Options = options with { Separator = '\t', DecimalComma = comma, Encoding = null } });
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    private sealed class SheetReader(InputFile table, string sheet, ReadRequest request) : TableReader(table, request)
    {
        private readonly InputFile _table = table;

        public override string PlaceOfRow(long row) => $"{sheet}, {base.PlaceOfRow(row)}";

        public override void Dispose()
        {
            _table.Dispose();
            base.Dispose();
        }
    }
}
