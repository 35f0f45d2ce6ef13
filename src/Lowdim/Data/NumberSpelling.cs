using System.Buffers;
using System.Globalization;

namespace Lowdim;

/// <summary>
/// The one rule for how people spell a number, in a cell, a label or a category: a decimal point or comma, a plain or typographic
/// minus, an exponent, and digits in groups of three.
/// </summary>
internal static class NumberSpelling
{
    private static readonly SearchValues<char> GroupMarks = SearchValues.Create(",.' \u00A0\u202F\u2019");

    /// <summary>Trimmed text with the same digits, a decimal point, a plain minus and no groups. Null if it is no number.</summary>
    public static string? Plain(string text, char point, out bool grouped)
    {
        string number = text.Replace('\u2212', '-');
        int start = number is ['-' or '+', ..] ? 1 : 0;
        int end = number.IndexOf(point) is >= 0 and int mark ? mark : number.Length;
        string whole = number[start..end];
        int first = whole.AsSpan().IndexOfAny(GroupMarks);
        string[] groups = first is >= 1 and <= 3 && whole[0] != '0' ? whole.Split(whole[first]) : [];
        grouped = groups.Length > 1 && groups.Skip(1).All(group => group.Length == 3) && groups.All(group => group.All(char.IsAsciiDigit));
        number = grouped ? number[..start] + string.Concat(groups) + number[end..] : number;
        if (point != '.' && number.Contains('.'))
        {
            return null;
        }

        number = number.Replace(point, '.');
        return number is [not <= ' ', ..] and [.., (>= '0' and <= '9') or '.']
            && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out _) ? number : null;
    }

    /// <summary>The same where nothing else shows the decimal mark: a point or a comma is then that, and never groups digits.</summary>
    public static string? Plain(string text) =>
        Plain(text, text.Contains(',') ? ',' : '.', out bool grouped) is { } plain && !grouped ? plain : null;

    /// <summary>The finite value of a label, a category or a mark, or null.</summary>
    public static double? ValueOf(string text) =>
        Plain(text.Trim()) is { } plain && double.Parse(plain, CultureInfo.InvariantCulture) is var value && double.IsFinite(value)
            ? value
            : null;

    /// <summary>Whether trimmed text is a number under either decimal mark, as 1,234 is.</summary>
    public static bool FitsBothMarks(string text) => Plain(text, '.', out _) is not null && Plain(text, ',', out _) is not null;
}
