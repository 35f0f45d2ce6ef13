namespace Lowdim.Formats;

/// <summary>
/// Respells a table's labels as plain numbers, if they are numbers with a decimal comma or groups of digits. Labels travel as text,
/// and whoever takes them later knows nothing of the file's decimal mark.
/// </summary>
internal sealed class LabelSpelling
{
    public const string AsText = "text";

    private const string AsNumbers = "numbers";

    // A few words are faults in a column of numbers, and more of them make it one of names.
    private const int NumbersForEachWord = 10;

    private readonly CellNumbers _words;
    private readonly byte _separator;
    private readonly bool _areNumbers;

    /// <summary>Judges a column of sample rows. <paramref name="point"/> is the table's decimal mark, if that is known.</summary>
    public LabelSpelling(List<SampleRow> rows, int column, byte separator, byte? point, InputFile input, ReadRequest request)
    {
        (_words, _separator) = (new(request.MissingWords), separator);
        string? settled = request.Model?[Convention.Labels] ?? request.First?[Convention.Labels];
        if (settled == AsText)
        {
            return;
        }

        var numbers = rows.FindAll(row => row.Kind(column) == CellKind.Number);
        bool mayBeNumbers = settled == AsNumbers || (!rows.Exists(row => row.Kind(column) is CellKind.Garbled or CellKind.Vector)
            && NumbersForEachWord * rows.Count(row => row.IsText(column)) <= numbers.Count
            && !HasTwins(numbers.Select(row => row.Text(column))));

        // The labels speak only for themselves: a class named 1.10 says nothing about a 1.234 in another column.
        Point = point ?? (mayBeNumbers && DecimalGuess.Of(numbers, [column], separator, input, request.Options) is (byte own, true)
            ? MayHaveDecimalCommas ? own : (byte)'.'
            : null);
        _areNumbers = mayBeNumbers && (settled == AsNumbers || Point is not byte known
            || numbers.TrueForAll(row => CellNumbers.TryParse(row.Bytes(column), known, out float _, out _)));
        Verdict = !numbers.Exists(row => Respell(row.Bytes(column), out _) is not null) ? null : _areNumbers ? AsNumbers : AsText;
    }

    /// <summary>The labels' decimal mark, or null if the sample does not show it.</summary>
    public byte? Point { get; }

    /// <summary>The value of <see cref="Convention.Labels"/>, if any label made it matter.</summary>
    public string? Verdict { get; }

    public bool UsesDecimalCommas => _areNumbers && Point == ',';

    // Between commas or tabs, 1,3 is rather a list of two classes.
    private bool MayHaveDecimalCommas => _separator == ';';

    /// <summary>Whether a trimmed label has two values.</summary>
    public bool IsInDoubt(ReadOnlySpan<byte> text) =>
        _areNumbers && Point is null && DecimalGuess.IsInDoubt(text, _separator) && !_words.IsMissing(text);

    /// <summary>A trimmed label as a plain number with the same digits, or null if it stays as it is written.</summary>
    public string? Plain(ReadOnlySpan<byte> text, out bool grouped)
    {
        grouped = false;
        return _areNumbers ? Respell(text, out grouped) : null;
    }

    // No program writes one number as both 1,2 and 1,20, so those are names.
    private static bool HasTwins(IEnumerable<string> labels) =>
        labels.Where(label => label.Contains(',')).Distinct().CountBy(label => label.TrimEnd('0')).Any(twins => twins.Value > 1);

    private string? Respell(ReadOnlySpan<byte> text, out bool grouped)
    {
        grouped = false;
        if (!text.ContainsAnyExceptInRange((byte)'0', (byte)'9') || _words.IsMissing(text))
        {
            return null;
        }

        string written = TextInput.Decode(text);
        string? plain = NumberSpelling.Plain(written, (char?)Point ?? '.', out grouped)
            ?? (Point is null && MayHaveDecimalCommas ? NumberSpelling.Plain(written, ',', out grouped) : null);
        return plain == written ? null : plain;
    }
}
