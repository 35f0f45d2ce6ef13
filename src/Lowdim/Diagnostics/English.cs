namespace Lowdim;

/// <summary>Counts and lists as messages give them.</summary>
internal static class English
{
    public static string Count(long count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>The first few of a list, as "a, b and 3 more".</summary>
    public static string Some<TItem>(IReadOnlyCollection<TItem> items, int most, Func<TItem, string>? describe = null) =>
        Some(items.Select(describe ?? (item => $"{item}")), items.Count, most);

    /// <summary>The same for a list that is too long to make.</summary>
    public static string Some(IEnumerable<string> names, int count, int most) =>
        string.Join(", ", names.Take(most)) + (count > most ? $" and {count - most} more" : "");
}
