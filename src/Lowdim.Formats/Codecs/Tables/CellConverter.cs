using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Turns the trimmed text of a cell into numbers. False means that it has told the findings why it cannot.</summary>
internal sealed class CellConverter(TablePlan plan, ChunkFindings findings)
{
    private const string Groups = "grouped-digits";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryNumber<T>(ReadOnlySpan<byte> text, int column, out T value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!plan.IsPointKnown && DecimalGuess.IsInDoubt(text, plan.Separator) && !plan.Numbers.IsMissing(text))
        {
            value = T.NaN;
            return findings.FailAtCell(column, DecimalGuess.Question(text));
        }

        if (NumberText.TryParse(text, out value, plan.Point))
        {
            return true;
        }

        if (plan.Numbers.IsMissing(text))
        {
            value = T.NaN;
            return true;
        }

        if (!CellNumbers.TryParse(text, plan.Point, out value, out bool grouped)
            || (grouped && !plan.IsPointKnown && text.ContainsAny(".,"u8)))
        {
            return Refuse(text, column);
        }

        WarnOfGroups(text, grouped);
        return true;
    }

    /// <summary>Gives the label as a plain number, or null if it stays as it is written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryLabel(ReadOnlySpan<byte> text, int column, out string? plain)
    {
        plain = null;
        if (plan.Labels is not { } spelling)
        {
            return true;
        }

        if (spelling.IsInDoubt(text))
        {
            return findings.FailAtCell(column, DecimalGuess.Question(text));
        }

        plain = spelling.Plain(text, out bool grouped);
        WarnOfGroups(text, grouped && plain is not null);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryVector<T>(ReadOnlySpan<byte> text, int column, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool bracketed = CellNumbers.TryOpenVector(text, out var items);
        if (plan.Numbers.IsMissing(items))
        {
            row.Fill(T.NaN);
            return true;
        }

        int count = 0;
        for (; bracketed && !items.IsEmpty; count++)
        {
            var item = CellNumbers.TakeItem(ref items);
            if (!NumberText.TryParse(item, out T value) && !plan.Numbers.IsMissing(item))
            {
                return findings.FailAtCell(column, item.SequenceEqual("..."u8)
                    ? "the vector was shortened with '...' when it was printed. Save it again in full."
                    : $"item {count + 1} of the vector, {Excerpt.Quoted(item)}, is not a number. Correct it.");
            }

            row[Math.Min(count, row.Length - 1)] = value;
        }

        return count == row.Length || findings.FailAtCell(column, bracketed
            ? $"the vector has {English.Count(count, "number")}, but the first has {row.Length}. Correct or remove the row."
            : $"{Excerpt.Quoted(text)} is not a vector in brackets. Correct or remove the row.");
    }

    private void WarnOfGroups(ReadOnlySpan<byte> text, bool grouped)
    {
        if (grouped && !findings.HasWarning(Groups))
        {
            findings.Warn(
                Groups, $"has {Excerpt.Quoted(text)}; such groups of digits are read as thousands ({Setting.DecimalComma} decides)");
        }
    }

    private bool Refuse(ReadOnlySpan<byte> text, int column)
    {
        var (used, otherPoint) = plan.Point == '.' ? ("point", ',') : ("comma", '.');
        string cause = $"{Excerpt.Quoted(text)} is not a number";
        return CellNumbers.TryParse(text, (byte)otherPoint, out float _, out _)
            ? findings.FailAtCell(
                column, $"{cause} with a decimal {used}. Correct it, or give {Setting.DecimalComma.Is(otherPoint == ',')} if all are so.")
            : findings.FailAtCell(
                column,
                $"{cause}. Correct it, name it in {Setting.MissingWords}, or take the column out with {Setting.Label}, {Setting.Id} or "
                + $"{Setting.Drop}.",
                onFirstLine: $" If the line is a header, give {Setting.Header.Is(true)}.");
    }
}
