namespace Lowdim.Formats;

/// <summary>Finds the header of a table with categories, where text above numbers may not be there to show it.</summary>
internal static class CategoryHeader
{
    private const int RowsSearched = 20;

    /// <summary>The row at which the table starts and whether that is a header, or null to go by the numbers.</summary>
    public static (int Row, bool IsHeader)? Find(List<SampleRow> rows, int width, bool hasNumbers, InputFile input, ReadOptions options)
    {
        int first = Math.Max(0, rows.FindIndex(row => row.Fits(width)));
        if (options.Header == false)
        {
            return (first, false);
        }

        var saved = options.CategorySet!.Saved;
        string[] names = [.. options.Categories.Concat(saved.Select(one => one.Column.Name ?? ""))
            .Where(name => name.Length > 0 && !name.Split('-').All(ColumnFinder.IsPosition))];
        bool Names(SampleRow row) => row.Filled >= Math.Min(width, Math.Max(2, width - 1)) && Enumerable.Range(0, row.Filled).Any(
            column => row.IsText(column) && names.Contains(row.Text(column).Trim(), StringComparer.OrdinalIgnoreCase));
        if (names.Length > 0 && rows.FindIndex(0, Math.Min(rows.Count, RowsSearched), Names) is >= 0 and int named)
        {
            return (named, true);
        }

        if (hasNumbers)
        {
            return null;
        }

        // A name that no row has is best reported with the names that the first row does have.
        if (options.Header == true || (saved.Length == 0 && names.Length > 0))
        {
            return (Math.Max(first, rows.FindIndex(row => row.Fits(width) && row.Filled >= Math.Min(2, width))), true);
        }

        bool IsKnown(CategoryColumn one) => one.Values.Contains(CategoryText.ValueOf(rows[first].Text(one.Column.Index)));
        return saved.Length > 0 && Array.TrueForAll(saved, IsKnown)
            ? (first, false)
            : throw input.Error(
                $"line {rows[first].Place.Line}", "no numbers show whether this is a header. Give --header yes or --header no.");
    }
}
