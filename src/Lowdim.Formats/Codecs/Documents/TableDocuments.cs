using System.Buffers;

namespace Lowdim.Formats;

/// <summary>Documents in columns of a table. A quoted cell may run over many lines.</summary>
internal sealed class TableDocuments : RecordDocuments
{
    private const int SampleRecords = 30;
    private const int ColumnsNamed = 20;

    private readonly ArrayBufferWriter<byte> _record = new();
    private readonly ArrayBufferWriter<byte> _cell = new();
    private readonly byte _separator;
    private readonly int _width;

    // The last line above the data.
    private readonly long _preamble;

    public TableDocuments(InputFile input, ReadRequest request, IReadOnlyList<string> textFields)
        : base(input, request)
    {
        byte[] separators = Options.Separator is char given and < '\x80' ? [(byte)given] : [.. "\t;,|"u8];
        string[] asked = [.. textFields, Options.Id ?? "", Options.Label ?? ""];
        bool IsNamed(List<SampleRow> rows) => HeaderDetector.RowNaming(rows, UsualWidth(rows), asked) is not null;
        (_separator, var sample) = separators.Select(separator => (separator, Rows: Sample(separator, new(request.MissingWords))))
            .MaxBy(tried => (IsNamed(tried.Rows), Regularity(tried.Rows)));
        _width = UsualWidth(sample);
        _separator = _width > 1 || Options.Separator is not null ? _separator : (byte)'\t';
        var header = sample.Count == 0 ? null : new HeaderDetector(sample, _separator, input, request, asked).Header;
        _preamble = header?.Place.Line ?? Options.SkipLines ?? 0;
        if (Options.Separator is null && _width > 1)
        {
            input.Notes.Guess($"cells are parted by {TableErrors.NameOf(_separator)} ({Setting.Separator} overrides)");
        }

        if (Options.Header is null && !IsNamed(sample))
        {
            input.Notes.Guess($"the first row {(header is null ? "is data" : "holds names")} ({Setting.Header} overrides)");
        }

        Resolve(textFields, new(_width, header is null ? null : [.. Enumerable.Range(0, _width).Select(at => header.Text(at).Trim())]));
        NoteUnread();
        var data = sample.FindAll(row => row.Place.Line > _preamble && row.Count >= _width);
        byte? point = Options.DecimalComma is bool comma ? (byte)(comma ? ',' : '.') : null;
        Labels = Schema.Label is { } label ? new(data, label.Index, _separator, point, input, request) : null;
        Schema = Schema.With(Convention.Labels, Labels?.Verdict);
    }

    protected override IEnumerable<long> ReadRecords(RunOptions run)
    {
        using var lines = new LineReader(TextInput.Open(Input, Options, run), Input);
        while (Next(lines, _separator, _preamble) is long line)
        {
            var fields = Fields.ToList();
            bool fits = fields.Count >= _width && Enumerable.Range(_width, fields.Count - _width).All(cell => fields.BytesOf(cell).IsEmpty);
            yield return fits ? line : throw Input.At($"line {line}").Error(
                $"it has {English.Count(fields.Count, "cell")}, not {_width}. Put text that holds the separator in double quotes.");
        }
    }

    private static int UsualWidth(List<SampleRow> records) =>
        records.Count == 0 ? 1 : records.CountBy(record => record.Count).MaxBy(width => (width.Value, width.Key)).Key;

    private static double Regularity(List<SampleRow> records) =>
        UsualWidth(records) is int width && records.Count > 0
            ? (double)records.Count(record => record.Count == width) / records.Count * (width > 1 ? 1 : 0.75)
            : 0;

    private void NoteUnread()
    {
        int?[] read = [.. Schema.TextColumns, Schema.Id?.Index, Schema.Label?.Index];
        int[] unread = [.. Enumerable.Range(0, _width).Where(column => !read.Contains(column) && Schema.FileColumnNames?[column] != "")];
        if (unread.Length > 0)
        {
            string some = English.Some(unread, ColumnsNamed, Schema.Describe);
            Input.Notes.Guess($"{Setting.Text} reads only the documents, their id and their label, and so leaves out {some}");
        }
    }

    /// <summary>The first records, each placed at its last line.</summary>
    private List<SampleRow> Sample(byte separator, CellNumbers numbers)
    {
        using var lines = new LineReader(TextInput.Peek(Input, Options), Input);
        List<SampleRow> rows = [];
        try
        {
            while (rows.Count < SampleRecords && Next(lines, separator, Options.SkipLines ?? 0) is not null)
            {
                List<Cell> cells = [];
                for (var scanner = new CellScanner(_record.WrittenSpan, separator); scanner.TryRead(out var cell);)
                {
                    cells.Add(cell);
                }

                rows.Add(new(_record.WrittenSpan.ToArray(), new(0, lines.LineNumber), [.. cells], numbers, new()));
            }
        }
        catch (LowdimException)
        {
            // The separator may be the wrong one. If it is chosen all the same, reading meets the error again.
        }

        return rows;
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
                    throw Input.At($"line {first}").Error(
                        "a double quote opens a cell that is not closed. Double any quote inside a cell.");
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
}
