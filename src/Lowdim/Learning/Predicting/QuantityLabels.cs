using System.Text.RegularExpressions;

namespace Lowdim;

/// <summary>Finds labels that are quantities to a person and text to a parser, such as <c>$1,080</c>, <c>12%</c> or <c>3 kg</c>.</summary>
internal static partial class QuantityLabels
{
    private const int EnoughForAUnit = 10;

    /// <summary>An example, if amounts make up at least half of the distinct labels that are no plain numbers; otherwise null.</summary>
    public static string? ExampleAmong(IEnumerable<string> labels)
    {
        string[] texts = [.. labels.Where(label => NumberSpelling.ValueOf(label) is null)];
        Match[] found = [.. texts.Select(text => Amount().Match(text.Trim())).Where(match => match.Success)];

        // Letters after a number also make names, such as 1st, 2nd or 4a, 4b. A unit is shared by many of its numbers.
        int fewest = Math.Clamp((found.Length / 2) + 1, 2, EnoughForAUnit);
        var byUnit = found.GroupBy(match => match.Groups["unit"].Value);
        Match[] amounts = [.. byUnit.Where(same => same.Key is "" || same.Count() >= fewest).SelectMany(same => same)];
        return amounts.Length > 0 && 2 * amounts.Length >= texts.Length ? amounts[0].Value : null;
    }

    [GeneratedRegex(
        """
        ^\(? [-+−]? (?: [A-Z]{0,2}\p{Sc}\s? | (?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|Rs\.?|kr\.?)\s? )? [-+−]?
        (?: [0-9]{1,3} (?:[,.'’\s][0-9]{2,3})* [,.'’\s][0-9]{3} (?:[.,][0-9]+)? | [0-9]+ (?:[.,][0-9]+)? | \.[0-9]+ )
        (?: \s?[%‰\p{Sc}] | \s?(?<unit>[\p{L}°][\p{L}°²³/.]{0,11}[23]?) )? \)?$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Amount();
}
