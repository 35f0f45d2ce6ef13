namespace Lowdim.Formats;

/// <summary>
/// Decides whether a first row of numbers is a header all the same, as pandas' 0,1,2 and a spectrum's wavelengths are.
/// Where the signs are strong but not sure, it asks.
/// </summary>
internal static class NumericHeader
{
    // Ten values in rising order come by chance once in 3.6 million rows.
    private const int SureRun = 10;
    private const int RowsCompared = 8;

    private static readonly string[] HeaderWords =
        ["id", "index", "label", "class", "target", "name", "sample", "gene", "y", "Unnamed: 0"];

    public static bool Is(List<SampleRow> rows, ColumnKinds kinds, InputFile input, ReadRequest request)
    {
        var first = rows[0];
        var columns = new List<int>();
        for (int column = 0; column < kinds.Width; column++)
        {
            if (first.Kind(column) == CellKind.Number && kinds.IsNumbers(column))
            {
                columns.Add(column);
            }
        }

        if (rows.Count < 2 || columns.Count == 0)
        {
            return false;
        }

        var others = rows[1..Math.Min(rows.Count, RowsCompared + 1)];
        if (columns.TrueForAll(column => first.IsQuoted(column) && !others.Exists(row => row.IsQuoted(column)))
            || ((request.Model?.ColumnNames ?? request.First?.ColumnNames) is { } known && HasNames(known, first, others, columns, input)))
        {
            return true;
        }

        if (!Rises(first, columns))
        {
            return (first.Kind(0) == CellKind.Empty && rows.Count > 3 && kinds.CountsRows(0) && rows[1].Value(0) == 0)
                || IsShuffledCount(first, others, columns, input);
        }

        bool indexed = first.Kind(0) == CellKind.Empty
            && (kinds.IsText(0) || kinds.CountsRows(0) || CountsFrom(0, first, columns));
        bool titled = first.Texts > 0 && Enumerable.Range(0, first.Count).Any(column => IsHeaderWord(first, others, column));
        return indexed || titled || IsRunOfNames(first, others, columns, input);
    }

    /// <summary>The share of these cells that have a decimal mark.</summary>
    public static double Fractions(List<SampleRow> rows, List<int> columns) =>
        rows.Average(row => columns.Average(column => row.Bytes(column).ContainsAny(".,"u8) ? 1.0 : 0));

    // The names of a model, or of the first of several files. In another order, a row of ranks or small counts could have them too.
    private static bool HasNames(IReadOnlyList<string> known, SampleRow first, List<SampleRow> others, List<int> columns, InputFile input)
    {
        bool Names(SampleRow row) =>
            columns.Select(row.Text).ToHashSet() is var cells && cells.Count == columns.Count && cells.IsSupersetOf(known);

        if (known.SequenceEqual(columns.Select(first.Text)))
        {
            return true;
        }

        bool standsOut = (known.Count >= SureRun || first.Kind(0) == CellKind.Empty || Fractions(others, columns) > 2 / 3.0)
            && !others.Exists(Names);
        return Names(first) && (standsOut ? true : throw input.At($"line {first.Place.Line}").Ambiguous(
            $"these numbers may be data, or the expected names of the columns in another order. Give {Setting.Header.Is(true)} or "
            + $"{Setting.Header.Is(false)}."));
    }

    // pandas' 0,1,2 after sorting as text, or reversing.
    private static bool IsShuffledCount(SampleRow first, List<SampleRow> others, List<int> columns, InputFile input)
    {
        bool Counts(SampleRow row) => columns.TrueForAll(column => row.Value(column) < columns.Count)
            && columns.Select(row.Text).ToHashSet().SetEquals(Enumerable.Range(0, columns.Count).Select(number => $"{number}"));

        bool counts = Counts(first)
            && (columns.Count >= SureRun ? !others.Exists(Counts) : columns.Count > 2 && Fractions(others, columns) == 1);
        if (counts)
        {
            input.Notes.Warn("numbers-as-header",
                $"line {first.Place.Line} is taken as the header, as it numbers the columns ({Setting.Header.Is(false)} reads it)");
        }

        return counts;
    }

    // All that speaks for a header here is the pattern of its rising numbers.
    private static bool IsRunOfNames(SampleRow first, List<SampleRow> others, List<int> columns, InputFile input)
    {
        static bool IsYear(SampleRow row, int column) => row.Value(column) is >= 1800 and <= 2200;

        string line = $"line {first.Place.Line}";
        bool fromZero = CountsFrom(0, first, columns);
        bool standsOut = columns.Count >= SureRun && !others.Exists(row => Rises(row, columns));
        double fractions = Fractions(others, columns);
        bool areWhole = columns.TrueForAll(column => !first.Bytes(column).ContainsAnyExceptInRange((byte)'0', (byte)'9'));
        bool areYears = areWhole && columns.Count > 1 && columns.TrueForAll(column => IsYear(first, column));
        bool counts = (standsOut && (fromZero || CountsFrom(1, first, columns)))
            || (fromZero && fractions == 1 && columns.Count > 2);
        if (counts || (areYears && !others.Exists(row => columns.Exists(column => IsYear(row, column)))))
        {
            input.Notes.Warn(
                "numbers-as-header",
                $"{line} is taken as the header, as it {(counts ? "counts" : "holds years")} ({Setting.Header.Is(false)} reads it)");
            return true;
        }

        if (standsOut || (fromZero && columns.Count > 1 && fractions > 2 / 3.0))
        {
            throw input.At(line).Ambiguous(
                $"these numbers rise like the names of columns, unlike the rows below. Give {Setting.Header.Is(true)} or "
                + $"{Setting.Header.Is(false)}.");
        }

        if (areYears || (columns.Count > 2 && (fromZero || (areWhole && fractions == 1))))
        {
            input.Notes.Warn("header-as-data",
                $"{line} is read as data, though such numbers also name columns, as in pandas ({Setting.Header} decides)");
        }

        return false;
    }

    private static bool Rises(SampleRow row, List<int> columns)
    {
        for (int i = 1; i < columns.Count; i++)
        {
            if (!(row.Value(columns[i]) > row.Value(columns[i - 1])))
            {
                return false;
            }
        }

        return true;
    }

    private static bool CountsFrom(int start, SampleRow row, List<int> columns) =>
        columns.TrueForAll(column => row.Text(column) == $"{start++}");

    // A word that also stands in a row below is a value of that column.
    private static bool IsHeaderWord(SampleRow first, List<SampleRow> others, int column) =>
        first.Kind(column) == CellKind.Text && first.Text(column) is var word
        && HeaderWords.Contains(word, StringComparer.OrdinalIgnoreCase)
        && (word.Length > 1 || others.TrueForAll(row => row.IsNumber(column))) && !others.Exists(row => row.Text(column) == word);
}
