namespace Lowdim.Formats;

/// <summary>Finds the separator: the one under which most of the text is numbers.</summary>
internal static class SeparatorGuess
{
    private const byte Space = (byte)' ';

    public static byte Of(TableSample sample, InputFile input, ReadRequest request)
    {
        var options = request.Options;
        if (options.Separator is char given)
        {
            return CanSeparate(given) ? (byte)given
                : throw LowdimException.BadOption(
                    $"{Setting.Separator.Is($"{given}")}: it must be an ASCII character that no number or quote uses.");
        }

        // Excel's own hint.
        if (sample.Start.Offset < sample.Text.Length
            && sample.LineAt(sample.Start).Trim((byte)'"') is [(byte)'s', (byte)'e', (byte)'p', (byte)'=', byte hinted]
            && CanSeparate((char)hinted))
        {
            return hinted;
        }

        // Decimal commas rule the comma out, unless they are quoted.
        byte separator = Best(sample);
        separator = request.Categories is null ? separator : ForText(sample, separator);
        separator = separator == ',' && options.DecimalComma == true && !sample.Text.Contains((byte)'"') ? Space : separator;
        input.Notes.Guess($"cells are parted by {TableErrors.NameOf(separator)} ({Setting.Separator} overrides)");
        return separator;
    }

    private static bool CanSeparate(char letter) =>
        char.IsAscii(letter) && !char.IsAsciiLetterOrDigit(letter)
            && letter is not ('"' or '.' or '-' or '+' or '\n' or '\r' or '[');

    private static byte Best(TableSample sample)
    {
        // A tie goes to the earlier one, since a comma may also be a decimal mark.
        var present = new List<byte>();
        foreach (byte candidate in "\t;,| "u8)
        {
            if (sample.Text.Contains(candidate) || (candidate == Space && sample.Text.Contains((byte)'\t')))
            {
                present.Add(candidate);
            }
        }

        if (present.Count < 2)
        {
            return present is [byte only and not Space] ? only : present.Count == 0 ? (byte)',' : SpaceUnlessOneColumn(sample);
        }

        (byte Separator, long Score, List<SampleRow> Rows) best = ((byte)',', 0, []);
        foreach (byte candidate in present)
        {
            var rows = sample.Split(candidate);
            long score = Score(rows);
            if (score > best.Score && (candidate != Space || best.Score < score / 8 || HoldsSpacedNumbers(best.Rows)))
            {
                best = (candidate, score, rows);
            }
        }

        return best.Separator;
    }

    // A table of categories may have no numbers to go by, or only those within values such as "10 years".
    private static byte ForText(TableSample sample, byte byNumbers)
    {
        var split = sample.Split(byNumbers).FindAll(row => !row.LooksLikeComment);
        if (Score(split) > 0 && (byNumbers != Space || split.TrueForAll(row => row.Count == split[0].Count)))
        {
            return byNumbers;
        }

        foreach (byte candidate in "\t;,|"u8)
        {
            var rows = sample.Split(candidate);
            if (rows.CountBy(row => row.Count).Any(width => width.Key > 1 && 2 * width.Value > rows.Count))
            {
                return candidate;
            }
        }

        return byNumbers;
    }

    private static byte SpaceUnlessOneColumn(TableSample sample) =>
        sample.Split(Space, maxCells: 2).FindLast(row => !row.LooksLikeComment) is { Count: 1 } ? (byte)',' : Space;

    private static long Score(List<SampleRow> rows)
    {
        // Rows of one cell say nothing for a separator. If they are the rule, its other rows are titles.
        long parted = 0;
        long whole = 0;
        foreach (var row in rows)
        {
            parted += row.Count > 1 ? row.NumberBytes : 0;
            whole += row.Count > 1 ? 0 : row.NumberBytes;
        }

        return parted >= whole ? parted : 0;
    }

    // Spaces also split names such as "sample 7", so they beat another separator only if that leaves numbers unsplit.
    private static bool HoldsSpacedNumbers(List<SampleRow> rows)
    {
        static bool IsSpaced(SampleRow row, int column) =>
            row.Kind(column) == CellKind.Garbled && !row.IsQuoted(column) && row.Bytes(column).ContainsAny(" \t"u8);

        int spaced = rows.Count(row => row.Count == 1 || Enumerable.Range(0, row.Count).Any(column => IsSpaced(row, column)));
        return 2 * spaced > rows.Count;
    }
}
