namespace Lowdim;

/// <summary>Makes a piece of a file fit into a message: short, on one line, without control characters.</summary>
internal static class Excerpt
{
    private const int Longest = 40;

    public static string Of(string text) => Within(text, Longest);

    public static string Within(string text, int longest)
    {
        string start = text.Length > longest ? string.Concat(text.AsSpan(0, longest), "...") : text;
        return string.Concat(start.Replace('\t', ' ').Select(c => char.IsControl(c) ? $"\\x{(int)c:x2}" : c.ToString()));
    }
}
