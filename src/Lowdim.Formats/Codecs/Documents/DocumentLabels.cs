using System.Text;

namespace Lowdim.Formats;

/// <summary>Respells numbers that label a table's documents. No other numbers are read, so only they can show the decimal mark.</summary>
internal sealed class DocumentLabels
{
    private readonly InputFile _input;
    private readonly byte _separator;
    private readonly byte? _point;
    private readonly bool _areNumbers;

    public DocumentLabels(InputFile input, ReadOptions options, byte separator, string[] sample)
    {
        var words = CellNumbers.For(options, []);
        byte[][] cells = [.. sample.Select(Encoding.UTF8.GetBytes).Where(cell => cell.Length > 0 && !words.IsMissing(cell))];
        bool AllHave(char point) => Array.TrueForAll(cells, cell => CellNumbers.TryParse(cell, (byte)point, out float _, out _));
        bool asPoint = options.DecimalComma != true && AllHave('.');
        bool asComma = (options.DecimalComma ?? LabelSpelling.MayHaveDecimalCommas(separator)) && AllHave(',');
        bool isShown = options.DecimalComma is not null
            || Array.Exists(cells, cell => cell.ContainsAny(".,"u8) && !DecimalGuess.IsInDoubt(cell, separator));
        (_input, _separator, _areNumbers) = (input, separator, (asPoint || asComma) && !LabelSpelling.HasTwins(sample));
        _point = isShown ? (byte)(asPoint ? '.' : ',') : null;
    }

    /// <summary>The label as a plain number, or null if it stays as it is written.</summary>
    public string? Plain(ReadOnlySpan<byte> cell, long line)
    {
        cell = CellNumbers.Trim(cell);
        return !_areNumbers ? null
            : _point is byte point ? CellNumbers.Plain(cell, point, out _)
            : DecimalGuess.IsInDoubt(cell, _separator) ? throw _input.Error($"line {line}", $"the label {DecimalGuess.Question(cell)}")
            : null;
    }
}
