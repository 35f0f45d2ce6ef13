namespace Lowdim;

/// <summary>
/// What messages call a source and its cells. Files count from 1, as editors do; matrices from 0, as code does.
/// </summary>
internal static class Places
{
    public static string NameOf(RowSource source) => (source as IDescribedSource)?.Name ?? "The data";

    public static string Of(RowSource source, long row, int column) =>
        (source as IDescribedSource)?.PlaceOf(row, column) ?? $"Row {row}, column {column} (counted from 0)";

    public static string Count(long count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>The first few of a list, as "a, b and 3 more".</summary>
    public static string Some<TItem>(IReadOnlyCollection<TItem> items, int most, Func<TItem, string>? describe = null) =>
        Some(items.Select(describe ?? (item => $"{item}")), items.Count, most);

    /// <summary>The same for a list that is too long to make.</summary>
    public static string Some(IEnumerable<string> names, int count, int most) =>
        string.Join(", ", names.Take(most)) + (count > most ? $" and {count - most} more" : "");
}
