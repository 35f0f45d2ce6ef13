using System.Runtime.CompilerServices;
using System.Text;

namespace Lowdim.Formats;

/// <summary>Lines of a table that hold no data.</summary>
internal static class TableLines
{
    private const byte EndOfFileMark = 0x1A;

    /// <summary>Whether a line is empty, or as empty as a spreadsheet saves an empty row. A lone "" is a missing value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsBlank(ReadOnlySpan<byte> line, byte separator)
    {
        // A table pasted from a chat or a web page may still have its Markdown fence.
        if (line.StartsWith("```"u8) && !line.Contains(separator))
        {
            return true;
        }

        foreach (byte letter in line)
        {
            if (letter != separator && letter is not ((byte)' ' or (byte)'\t' or (byte)'"' or EndOfFileMark))
            {
                return false;
            }
        }

        return !line.Contains((byte)'"') || line.Contains(separator);
    }

    /// <summary>Whether a row's first cell says that the row sums up the others.</summary>
    public static bool NamesTotal(ReadOnlySpan<byte> cell) => cell.Length is 3 or 5 or 7 or 11
        && (Ascii.EqualsIgnoreCase(cell, "total"u8) || Ascii.EqualsIgnoreCase(cell, "sum"u8)
            || Ascii.EqualsIgnoreCase(cell, "average"u8) || Ascii.EqualsIgnoreCase(cell, "grand total"u8));

    /// <summary>Whether a line starts with #, and not as a spreadsheet's error value or too narrow cell does.</summary>
    public static bool LooksLikeComment(ReadOnlySpan<byte> line) =>
        line.TrimStart(" \t"u8) is [(byte)'#', .. var rest]
        && !(rest.StartsWith("N/A"u8) || rest.StartsWith("DIV/0!"u8) || rest.StartsWith("VALUE!"u8) || rest.StartsWith("REF!"u8)
            || rest.StartsWith("NAME?"u8) || rest.StartsWith("NUM!"u8) || rest.StartsWith("NULL!"u8)
            || (rest.StartsWith("##"u8) && rest.TrimStart((byte)'#') is [(byte)',' or (byte)';' or (byte)'\t', ..]));
}
