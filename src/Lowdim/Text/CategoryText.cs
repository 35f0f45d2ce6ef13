using System.Text;

namespace Lowdim;

/// <summary>When two cells hold the same category, and when they only seem to. Saved models depend on the first.</summary>
internal static class CategoryText
{
    /// <summary>The value of a cell: without padding, and with one form of line ends, spaces and accents.</summary>
    public static string ValueOf(string cell)
    {
        var value = new StringBuilder(cell.Length);
        foreach (char letter in cell.Replace("\r\n", "\n", StringComparison.Ordinal))
        {
            if (value.Length > 0 && letter >= '\u0300' && Joined(value[^1], letter) is not '\0' and var joined)
            {
                value[^1] = joined;
            }
            else
            {
                // A model file cannot keep a NUL at the end of a text.
                value.Append(letter switch { '\r' => '\n', '\0' or '\u00A0' or '\u202F' => ' ', _ => letter });
            }
        }

        return value.ToString().Trim();
    }

    /// <summary>What is left of a value without the ways in which programs differ when they save it: 3.0, 1,5 and TRUE.</summary>
    public static string MeaningOf(string value)
    {
        if (bool.TryParse(value, out bool truth))
        {
            return truth ? "1" : "0";
        }

        bool isFraction = NumberSpelling.Plain(value) is not null && !value.AsSpan().ContainsAny('e', 'E')
            && (value.IndexOf('.') > 0 || (value.IndexOf(',') > 0 && !NumberSpelling.FitsBothMarks(value)));
        return isFraction ? NumberSpelling.Plain(value)!.TrimEnd('0').TrimEnd('.') : value;
    }

    /// <summary>The same for values that a person would take for one, such as Gold and gold. Signs count, as in A+ and A-.</summary>
    public static string LookOf(string value)
    {
        value = MeaningOf(value).TrimEnd('.');
        byte[] bytes = Encoding.UTF8.GetBytes(value);
        int[] letters = new int[bytes.Length + Letters.ExtraRoom];
        var signs = value.Where(letter => char.IsPunctuation(letter) || char.IsSymbol(letter) || char.IsSurrogate(letter));
        return string.Join(',', letters.Take(Letters.Fold(bytes, letters))) + string.Concat(signs);
    }

    // The table of accents knows only small letters.
    private static char Joined(char letter, char mark)
    {
        char small = char.ToLowerInvariant(letter);
        char joined = (char)Accents.Join(small, mark);
        return small == letter ? joined : char.ToUpperInvariant(joined) is var capital && capital != joined ? capital : '\0';
    }
}
