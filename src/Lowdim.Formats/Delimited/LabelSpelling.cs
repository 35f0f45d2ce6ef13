namespace Lowdim.Formats;

/// <summary>
/// Respells a table's labels as plain numbers, if they are numbers with a decimal comma or groups of digits. Labels travel as text,
/// and whoever takes them later knows nothing of the file's decimal mark.
/// </summary>
internal sealed class LabelSpelling
{
    /// <summary>Whether such labels were numbers or text, so that a class keeps its name in a file with other classes.</summary>
    public const string Fact = "labels";

    private const string AsNumbers = "numbers";
    private const string AsText = "text";

    // A few words are faults in a column of numbers, and more of them make it one of names.
    private const int NumbersForEachWord = 10;

    private readonly TablePlan _plan;

    private LabelSpelling(TablePlan plan, byte? point) => (_plan, Point) = (plan, point);

    /// <summary>The labels' decimal mark, or null if the sample does not show it.</summary>
    public byte? Point { get; }

    /// <summary>The spelling of the plan's labels, or null if they stay as they are written.</summary>
    public static LabelSpelling? For(TablePlan plan, List<SampleRow> rows, ReadOptions options, Dictionary<string, string> facts)
    {
        int column = plan.LabelColumn;
        string? settled = options.SavedFact(Fact) ?? options.First?.Facts.GetValueOrDefault(Fact);
        if (column < 0 || settled == AsText || options.KeepsLabels)
        {
            return null;
        }

        var numbers = rows.FindAll(row => row.Kind(column) == CellKind.Number);
        bool mayBeNumbers = settled == AsNumbers || (!rows.Exists(row => row.Kind(column) is CellKind.Garbled or CellKind.Vector)
            && NumbersForEachWord * rows.Count(row => row.IsText(column)) <= numbers.Count
            && !HasTwins(numbers.Select(row => row.Text(column))));
        byte? point = plan.IsPointKnown ? plan.Point : mayBeNumbers ? OwnPoint(plan, numbers, options) : null;
        var spelling = new LabelSpelling(plan, point);
        bool areNumbers = mayBeNumbers && (settled == AsNumbers || point is not byte known
            || numbers.TrueForAll(row => CellNumbers.TryParse(row.Bytes(column), known, out float _, out _)));
        if (numbers.Exists(row => spelling.Plain(row.Bytes(column), out _) is not null))
        {
            facts[Fact] = areNumbers ? AsNumbers : AsText;
        }

        return areNumbers ? spelling : null;
    }

    /// <summary>Whether a trimmed label has two values.</summary>
    public bool IsInDoubt(ReadOnlySpan<byte> text) =>
        Point is null && DecimalGuess.IsInDoubt(text, _plan.Separator) && !_plan.Numbers.IsMissing(text);

    /// <summary>A trimmed label as a plain number with the same digits, or null if it is no number or is plain already.</summary>
    public string? Plain(ReadOnlySpan<byte> text, out bool grouped)
    {
        grouped = false;
        return _plan.Numbers.IsMissing(text) ? null
            : CellNumbers.Plain(text, Point ?? (byte)'.', out grouped)
                ?? (Point is null && MayHaveDecimalCommas(_plan.Separator) ? CellNumbers.Plain(text, (byte)',', out grouped) : null);
    }

    /// <summary>Whether labels alone can show a decimal comma. Between commas or tabs, 1,3 is rather a list of two classes.</summary>
    public static bool MayHaveDecimalCommas(byte separator) => separator == ';';

    /// <summary>Whether labels such as 1,2 and 1,20 both occur. No program writes one number in two ways, so they are names.</summary>
    public static bool HasTwins(IEnumerable<string> labels) =>
        labels.Where(label => label.Contains(',')).Distinct().CountBy(label => label.TrimEnd('0')).Any(twins => twins.Value > 1);

    // The labels speak only for themselves: a class named 1.10 says nothing about a 1.234 in another column.
    private static byte? OwnPoint(TablePlan plan, List<SampleRow> rows, ReadOptions options) =>
        DecimalGuess.Of(rows, [plan.LabelColumn], plan.Separator, plan.Input, options) is (byte point, true)
            ? MayHaveDecimalCommas(plan.Separator) ? point : (byte)'.'
            : null;
}
