using System.Text;

namespace Lowdim.Formats;

/// <summary>An apostrophe before text that a spreadsheet would run as a formula. Reading takes it off again.</summary>
internal static class FormulaGuard
{
    public static string Add(string text) => IsRisky(text) ? "'" + text : text;

    public static string Remove(string text) => text.StartsWith('\'') && IsRisky(text) ? text[1..] : text;

    // Apostrophes that are there already are looked past, so that adding and removing undo each other.
    private static bool IsRisky(string text)
    {
        var bare = text.AsSpan().TrimStart('\'');
        return (bare is ['\t' or '\r', ..] || bare.TrimStart(' ') is ['=' or '+' or '-' or '@', ..]) && !IsNumber(bare);
    }

    private static bool IsNumber(ReadOnlySpan<char> text) =>
        NumberText.TryParse(Encoding.UTF8.GetBytes(text.ToString()), out double number) && double.IsFinite(number);
}
