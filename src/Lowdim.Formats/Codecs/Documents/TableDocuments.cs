using System.Buffers;

namespace Lowdim.Formats;

/// <summary>Documents in columns of a table. A quoted cell may run over many lines.</summary>
internal sealed class TableDocuments : RecordDocuments
{
    private const int SampleRecords = 30;
    private const int LongestName = 40;
    private const int ColumnsNamed = 20;

    private readonly ArrayBufferWriter<byte> _record = new();
    private readonly ArrayBufferWriter<byte> _cell = new();
    private readonly byte _separator;
    private readonly int _width;

    // The last line above the data.
    private readonly long _preamble;

    public TableDocuments(InputFile input, ReadOptions options, IReadOnlyList<string> textFields)
        : base(input, options)
    {
        byte[] separators = options.Separator is char given and < '\x80' ? [(byte)given] : [.. "\t;,|"u8];
        string[] asked = [.. textFields, options.Id ?? "", options.Label ?? ""];
        (_separator, var sample) = separators.Select(separator => (separator, Records: Sample(separator)))
            .MaxBy(tried => (HeaderNaming(tried.Records, asked) is not null, Regularity(tried.Records)));
        _width = UsualWidth(sample);
        _separator = _width > 1 || options.Separator is not null ? _separator : (byte)'\t';
        var named = options.Header == false ? null : HeaderNaming(sample, asked);
        var header = named ?? (sample.Count > 0 && (options.Header ?? LooksLikeHeader(sample)) ? sample[0] : null);
        _preamble = header?.LastLine ?? options.SkipLines ?? 0;
        if (options.Separator is null && _width > 1)
        {
            input.Notes.Guess($"cells are parted by {TableErrors.NameOf(_separator)} (--separator overrides)");
        }

        if (options.Header is null && named is null)
        {
            input.Notes.Guess($"the first row {(header is null ? "is data" : "holds names")} (--header overrides)");
        }

        Choose(textFields, _width, header?.Cells);
        NoteUnread(header?.Cells);
        var data = sample.Where(record => record.LastLine > _preamble && record.Cells.Length >= _width);
        Labels = LabelField is int label ? new(input, options, _separator, [.. data.Select(record => record.Cells[label])]) : null;
    }

    protected override long? ReadRecord(LineReader lines)
    {
        long? line = Next(lines, _separator, _preamble);
        var fields = Fields.ToList();
        bool fits = fields.Count >= _width && Enumerable.Range(_width, fields.Count - _width).All(cell => fields.BytesOf(cell).IsEmpty);
        return line is null || fits ? line : throw Input.Error(
            $"line {line}",
            $"it has {Places.Count(fields.Count, "cell")}, not {_width}. Put text that holds the separator in double quotes.");
    }

    private static int UsualWidth(List<Record> records) =>
        records.Count == 0 ? 1 : records.CountBy(record => record.Cells.Length).MaxBy(width => (width.Value, width.Key)).Key;

    private static double Regularity(List<Record> records) =>
        UsualWidth(records) is int width && records.Count > 0
            ? (double)records.Count(record => record.Cells.Length == width) / records.Count * (width > 1 ? 1 : 0.75)
            : 0;

    // A title may stand above the header.
    private static Record? HeaderNaming(List<Record> records, string[] asked) => records.Take(5).FirstOrDefault(record =>
        record.Cells.Length == UsualWidth(records)
        && asked.Any(name => name is not ("first" or "last" or "none") && !name.All(char.IsAsciiDigit)
            && record.Cells.Contains(name, StringComparer.OrdinalIgnoreCase)));

    // Names are short and not numbers, and a row of documents is longer than they are.
    private static bool LooksLikeHeader(List<Record> sample) =>
        sample.Count > 1
            && sample[0].Cells.All(cell => cell.Length <= LongestName && cell.Count(' ') < 2 && cell is not [>= '0' and <= '9', ..])
        && sample.Skip(1).Average(record => record.Cells.Max(cell => cell.Length)) > 2 * sample[0].Cells.Max(cell => cell.Length);

    private void NoteUnread(string[]? names)
    {
        int[] unread = [.. Enumerable.Range(0, _width).Where(column => !Reads(column) && names?[column] != "")];
        if (unread.Length > 0)
        {
            string some = Places.Some(unread, ColumnsNamed, column => ColumnSelection.Describe(column, names?[column]));
            Input.Notes.Guess($"--text reads only the documents, their id and their label, and so leaves out {some}");
        }
    }

    private List<Record> Sample(byte separator)
    {
        using var lines = new LineReader(TextInput.Peek(Input, Options), Input);
        var records = new List<Record>();
        try
        {
            while (records.Count < SampleRecords && Next(lines, separator, Options.SkipLines ?? 0) is not null)
            {
                var fields = Fields.ToList();
                records.Add(new([.. Enumerable.Range(0, fields.Count)
                    .Select(cell => TextInput.Decode(fields.BytesOf(cell)).Trim())], lines.LineNumber));
            }
        }
        catch (LowdimException)
        {
            // The separator may be the wrong one. If it is chosen all the same, reading meets the error again.
        }

        return records;
    }

    private long? Next(LineReader lines, byte separator, long skipped)
    {
        while (TryReadFilled(lines, Input, out var line))
        {
            bool isExcelHint = lines.LineNumber == 1 && line.Length == 5 && line.StartsWith("sep="u8);
            if (lines.LineNumber <= skipped || TableLines.IsBlank(line, separator) || isExcelHint)
            {
                continue;
            }

            long first = lines.LineNumber;
            _record.ResetWrittenCount();
            for (bool? whole; (whole = Append(line, separator)) != true;)
            {
                if (whole is null || _record.WrittenCount > Limits.LineBytes || !lines.TryRead(out line))
                {
                    throw Input.Error($"line {first}", "a double quote opens a cell that is not closed. Double any quote inside a cell.");
                }
            }

            return first;
        }

        return null;
    }

    /// <summary>Adds a line to the record. True if that completes it, false if a cell goes on, and null if a quote is astray.</summary>
    private bool? Append(ReadOnlySpan<byte> line, byte separator)
    {
        bool continues = _record.WrittenCount > 0;
        _record.Write(line);
        _record.Write("\n"u8);

        // After an even number of quotes, this cell or a later one is still open.
        if (continues && line.Count((byte)'"') % 2 == 0)
        {
            return false;
        }

        Fields.Clear();
        var scanner = new CellScanner(_record.WrittenSpan, separator);
        while (scanner.TryRead(out var cell))
        {
            Fields.Add(cell.IsQuoted ? WithSingleQuotes(cell.In(_record.WrittenSpan)) : cell.In(_record.WrittenSpan));
        }

        return !scanner.HasOpenQuote ? true : continues ? null : false;
    }

    private ReadOnlySpan<byte> WithSingleQuotes(ReadOnlySpan<byte> text)
    {
        _cell.ResetWrittenCount();
        for (int quote; (quote = text.IndexOf("\"\""u8)) >= 0; text = text[(quote + 2)..])
        {
            _cell.Write(text[..(quote + 1)]);
        }

        _cell.Write(text);
        return _cell.WrittenSpan;
    }

    private sealed record Record(string[] Cells, long LastLine);
}
