namespace Lowdim.Formats;

/// <summary>The pass over all rows that finds the values of each column of categories, and refuses columns that hold none.</summary>
internal static class CategoryScan
{
    // Below this, a small table of true categories may well have no value twice.
    private const int RowsThatShowAnId = 50;

    /// <summary>The values of each member, in ordinal order.</summary>
    public static string[][] Run(FormatReader codes, CategorySet.Member[] members, Place file, ReadNotes notes)
    {
        long[] filled = new long[members.Length];

        // In double, since a reading in float would warn of blurred values that the real one may keep.
        foreach (var block in codes.Read<double>(RowSource.BlockRowsFor(codes.Columns), RunOptions.Default))
        {
            var rows = block.Values.ToDense();
            for (int i = 0; i < members.Length; i++)
            {
                for (int row = 0; row < rows.Rows; row++)
                {
                    filled[i] += double.IsNaN(rows[row, members[i].Place]) ? 0 : 1;
                }

                RequireWithinLimits(members[i], file);
            }
        }

        return [.. members.Select((member, i) => Finish(member, filled[i], file, notes))];
    }

    private static void RequireWithinLimits(CategorySet.Member member, Place file)
    {
        string[] values = member.Codes.Values;
        string? excess = values.Length > Limits.CategoryValues ? $"more than {Limits.CategoryValues} different values"
            : Array.Exists(values, value => value.Length > Limits.CategoryLetters)
                ? $"a value of more than {Limits.CategoryLetters} characters"
                : null;
        if (excess is not null)
        {
            throw file.PastLimit(
                $"{member.Column} has {excess}, the limit of {Setting.Categories}. "
                + $"If it names the rows, give it to {Setting.Id}; if it holds documents, to {Setting.Text}.");
        }
    }

    private static string[] Finish(CategorySet.Member member, long filled, Place file, ReadNotes notes)
    {
        string[] values = [.. member.Codes.Values.Order(StringComparer.Ordinal)];
        if (values.Length == 0 || (values.Length == filled && filled >= RowsThatShowAnId))
        {
            throw values.Length == 0
                ? file.BadOption(
                    $"{member.Column} has only missing values, so {Setting.Categories} finds none. Give it to {Setting.Drop} instead.")
                : file.BadOption(
                    $"{member.Column} has {filled} values and none of them twice, so it holds ids and not {Setting.Categories}. "
                    + $"Give it to {Setting.Id} or {Setting.Drop}.");
        }

        if (values.GroupBy(CategoryText.LookOf).FirstOrDefault(alike => alike.Count() > 1)?.ToArray() is [var one, var other, ..])
        {
            notes.Warn(
                "similar-categories",
                $"{member.Column} has both '{Excerpt.Of(one)}' and '{Excerpt.Of(other)}', which are two categories; "
                + $"if they are one, spell them alike");
        }

        if (values.Contains(member.Column.Name))
        {
            notes.Warn(
                "repeated-header",
                $"{member.Column} has its own name among its categories; remove any repeated header, "
                + $"or give {Setting.Header.Is(false)} if the first row is data");
        }

        return values;
    }
}
