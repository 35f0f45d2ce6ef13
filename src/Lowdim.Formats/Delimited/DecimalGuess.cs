using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Finds the decimal mark from the cells that can be read in only one way, and refuses to guess about 1,234.</summary>
internal static class DecimalGuess
{
    /// <summary>The mark, and whether the file or the user has shown it. Only then may the other mark group digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (byte Point, bool IsKnown) Of(
        List<SampleRow> rows, int[] columns, byte separator, InputFile input, ReadOptions options)
    {
        if (options.DecimalComma is bool comma)
        {
            return (comma ? (byte)',' : (byte)'.', true);
        }

        int points = 0;
        int commas = 0;
        (SampleRow Row, int Column)? doubt = null;
        foreach (var row in rows)
        {
            foreach (int column in columns)
            {
                var cell = row.Bytes(column);
                if (row.Kind(column) != CellKind.Number || !cell.ContainsAny(".,"u8))
                {
                    continue;
                }

                var (asPoint, asComma) = Readings(cell);
                points += asPoint && !asComma ? 1 : 0;
                commas += asComma && !asPoint ? 1 : 0;
                doubt ??= asPoint && asComma && MayGroup(cell, separator) ? (row, column) : null;
            }
        }

        if (points + commas == 0 && doubt is var (doubtRow, doubtColumn))
        {
            throw input.At($"line {doubtRow.Place.Line}, column {doubtColumn + 1}").Ambiguous(Question(doubtRow.Bytes(doubtColumn)));
        }

        return (commas > points ? (byte)',' : (byte)'.', points + commas > 0);
    }

    /// <summary>Whether a trimmed cell has two values as long as the mark is not known.</summary>
    public static bool IsInDoubt(ReadOnlySpan<byte> cell, byte separator) => MayGroup(cell, separator) && Readings(cell) is (true, true);

    /// <summary>Whether any point in a stretch of text has just three digits after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool HasPointBeforeThreeDigits(ReadOnlySpan<byte> text)
    {
        for (int point; (point = text.IndexOf((byte)'.')) >= 0;)
        {
            text = text[(point + 1)..];
            if (text.IndexOfAnyExceptInRange((byte)'0', (byte)'9') == 3)
            {
                return true;
            }
        }

        return false;
    }

    public static Phrase Question(ReadOnlySpan<byte> cell) =>
        $"{Excerpt.Quoted(cell)} may have a decimal mark or a thousands mark. Give {Setting.DecimalComma.Is(false)} or "
        + $"{Setting.DecimalComma.Is(true)}.";

    // Points group digits where commas mark decimals, and there cells are parted by semicolons.
    private static bool MayGroup(ReadOnlySpan<byte> cell, byte separator) =>
        cell.Contains((byte)',') || (separator == ';' && cell.Contains((byte)'.'));

    // Only a point with three digits after it can be a German thousands mark.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (bool AsPoint, bool AsComma) Readings(ReadOnlySpan<byte> cell) => (
        CellNumbers.TryParse(cell, (byte)'.', out float _, out _),
        (cell.Contains((byte)',') || cell is [.., (byte)'.', _, _, _]) && CellNumbers.TryParse(cell, (byte)',', out float _, out _));
}
