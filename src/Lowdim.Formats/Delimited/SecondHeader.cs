namespace Lowdim.Formats;

/// <summary>Stops at a row of numbers that is the second level of the header, as pandas writes for a MultiIndex of columns.</summary>
internal static class SecondHeader
{
    private const int RowsCompared = 8;

    public static void Refuse(string[] names, List<SampleRow> data, InputFile input)
    {
        var (first, others) = (data[0], data[1..Math.Min(data.Count, RowsCompared + 1)]);
        List<int> columns = [.. Enumerable.Range(0, names.Length).Where(column => first.Kind(column) == CellKind.Number)];

        // A workbook has the name of a group only once, in merged cells.
        string group = "";
        string[] groups = [.. columns.Select(column => group = names[column] == "" ? group : names[column])];
        int count = groups.Distinct().Count();
        bool TellsApart(SampleRow row) => groups.Zip(columns.Select(row.Text)).Distinct().Count() == columns.Count;
        if (others.Count == 0 || count == groups.Length || !TellsApart(first))
        {
            return;
        }

        bool RepeatsInEachGroup(SampleRow row) => TellsApart(row) && count * columns.Select(row.Text).Distinct().Count() == columns.Count;
        bool lacksIndex = names[0] == "" && first.Kind(0) == CellKind.Empty && others.TrueForAll(row => row.Kind(0) != CellKind.Empty);
        if (lacksIndex || (NumericHeader.Fractions([first], columns) == 0 && NumericHeader.Fractions(others, columns) > 2 / 3.0)
            || (count > 1 && RepeatsInEachGroup(first) && !others.Exists(RepeatsInEachGroup)))
        {
            throw input.At($"line {first.Place.Line}").Ambiguous(
                $"the names above repeat and these numbers tell them apart, as in a header of two rows (a MultiIndex of pandas). "
                + $"Give {Setting.Skip.Is(first.Place.Line - 1)} {Setting.Header.Is(true)} to take them as the names, or "
                + $"{Setting.Header.Is(true)} alone if they are data.");
        }
    }
}
