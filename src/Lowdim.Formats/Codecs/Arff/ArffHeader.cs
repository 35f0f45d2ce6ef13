using System.Text;

namespace Lowdim.Formats;

/// <summary>One attribute of an ARFF file.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsNumber">Whether it is numeric, or nominal with only numbers as its values.</param>
/// <param name="FirstLevel">The first value of a nominal attribute, which is what a sparse row means by leaving it out.</param>
internal sealed record ArffColumn(string Name, bool IsNumber, string? FirstLevel = null);

/// <summary>Reads the declarations above an ARFF file's data.</summary>
internal static class ArffHeader
{
    /// <summary>Reads up to and including the line with @data.</summary>
    public static List<ArffColumn> Read(LineReader lines, InputFile input)
    {
        var columns = new List<ArffColumn>();
        while (lines.TryRead(out var line))
        {
            var tokens = new ArffTokens(line, lines);
            if (tokens.AtEnd)
            {
                continue;
            }

            var keyword = tokens.Take();
            if (Ascii.EqualsIgnoreCase(keyword, "@data"u8) && columns.Count > 0 && tokens.AtEnd)
            {
                return columns;
            }

            if (Ascii.EqualsIgnoreCase(keyword, "@attribute"u8))
            {
                columns.Add(columns.Count < Limits.DenseColumns
                    ? ReadAttribute(ref tokens, lines, input.Notes)
                    : throw lines.PastLimit($"there are more attributes than the limit of {Limits.DenseColumns}."));
            }
            else if (!Ascii.EqualsIgnoreCase(keyword, "@relation"u8))
            {
                throw lines.Error($"{Excerpt.Quoted(line)} stands where @relation, @attribute or, after those, @data belongs.");
            }
        }

        throw input.Damaged($"there is no @data line. The file is cut short, or is not ARFF ({Setting.Format}).");
    }

    private static ArffColumn ReadAttribute(ref ArffTokens tokens, LineReader lines, ReadNotes notes)
    {
        string name = tokens.TakeText(notes);
        if (!tokens.TrySkip('{'))
        {
            return tokens.TakeText(notes).ToLowerInvariant() switch
            {
                "numeric" or "real" or "integer" => new(name, IsNumber: true),
                "string" or "date" => new(name, IsNumber: false),
                var type => throw lines.Unsupported(
                    $"the type '{Excerpt.Of(type)}' is not read. Use numeric, string, date or a list in braces, "
                    + $"and quote a name with spaces."),
            };
        }

        var levels = new List<string>();
        while (!tokens.TrySkip('}'))
        {
            if (tokens.AtEnd || tokens.Next == '{')
            {
                throw lines.Error("the list of values does not close.");
            }

            levels.Add(tokens.TakeText(notes));
            tokens.TrySkip(',');
        }

        bool numbers = levels.Count > 0 && levels.TrueForAll(
            level => NumberText.TryParse(Encoding.UTF8.GetBytes(level), out double number) && double.IsFinite(number));
        return new(name, numbers, levels.FirstOrDefault(""));
    }
}
