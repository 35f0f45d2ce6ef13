using System.Globalization;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using ExcelDataReader;

namespace Lowdim.Formats;

/// <summary>Writes the cells of a sheet as tab-separated text, one line for each of its rows.</summary>
internal static class SheetCopier
{
    /// <summary>Copies the sheet that the options name, else the first visible one with numbers.</summary>
    public static (string Name, bool HasFractions) Copy(InputFile input, ReadOptions options, Stream target)
    {
        // The library asks for Windows-1252 whatever it reads.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            CheckSums(input);
            using var book = ExcelReaderFactory.CreateOpenXmlReader(input.OpenSeekable());
            MoveToSheet(book, input, options.Sheet);
            using var text = new StreamWriter(target, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
            bool hasFractions = false;
            while (book.Read())
            {
                for (int column = 0; column < book.FieldCount; column++)
                {
                    hasFractions |= book.GetValue(column) is double number && !double.IsInteger(number);
                    text.Write(column == 0 ? "" : "\t");
                    text.Write(TextOf(book, column, options.DecimalComma == true));
                }

                text.Write('\n');
            }

            return (book.Name, hasFractions);
        }
        catch (Exception error) when (error is not LowdimException && Compression.IsDamage(error))
        {
            throw new LowdimException(
                $"{input.Name}: this is not a whole .xlsx workbook, or it has a password. Save it again as .xlsx or CSV.", error);
        }
    }

    // Neither the library nor .NET checks them, and one wrong bit can turn a digit into another.
    private static void CheckSums(InputFile input)
    {
        using var zip = new ZipArchive(input.OpenSeekable());
        foreach (var entry in zip.Entries)
        {
            using var content = entry.Open();
            var sum = new Crc32();
            sum.Append(content);
            if (sum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new InvalidDataException($"{entry.Name} does not match its checksum.");
            }
        }
    }

    private static void MoveToSheet(IExcelDataReader book, InputFile input, string? wanted)
    {
        var names = new List<string>();
        var filled = new List<int>();
        int? firstWithNumbers = null;
        do
        {
            if (book.FieldCount > 0 && book.VisibleState == "visible")
            {
                filled.Add(names.Count);
                firstWithNumbers ??= wanted is null && HasNumber(book) ? names.Count : null;
            }

            names.Add(book.Name);
        }
        while (book.NextResult());

        int index = wanted is null ? firstWithNumbers ?? filled.FirstOrDefault(-1)
            : names.Contains(wanted) ? names.IndexOf(wanted)
            : int.TryParse(wanted, CultureInfo.InvariantCulture, out int n) && n > 0 && n <= names.Count ? n - 1
            : -1;
        if (index < 0)
        {
            throw input.BadOption(
                $"{(wanted is null ? "no visible sheet has cells" : $"there is no sheet '{wanted}'")}. "
                + $"{Setting.Sheet} takes one of {string.Join(", ", names.Select(Excerpt.Of))}, or a number from 1.");
        }

        if (wanted is null && filled.Count > 1)
        {
            string others = string.Join(", ", filled.Except([index]).Select(other => $"'{Excerpt.Of(names[other])}'"));
            input.Notes.Warn(
                "other-sheets", $"only the sheet '{Excerpt.Of(names[index])}' is read, not {others} ({Setting.Sheet} chooses)");
        }

        book.Reset();
        for (int passed = 0; passed < index; passed++)
        {
            book.NextResult();
        }
    }

    private static bool HasNumber(IExcelDataReader book)
    {
        while (book.Read())
        {
            if (Enumerable.Range(0, book.FieldCount).Any(column => book.GetValue(column) is double))
            {
                return true;
            }
        }

        return false;
    }

    private static string TextOf(IExcelDataReader book, int column, bool decimalComma) => book.GetValue(column) switch
    {
        null =>
            book.GetCellError(column) switch { null => "", CellError.NA => "#N/A", CellError.DIV0 => "#DIV/0!", _ => "#VALUE!" },
        double number => number.ToString(CultureInfo.InvariantCulture).Replace('.', decimalComma ? ',' : '.'),
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        string text => Quoted(string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter))),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Quoted(string text) =>
        text.Contains('"') ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
}
