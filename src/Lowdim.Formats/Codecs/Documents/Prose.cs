namespace Lowdim.Formats;

/// <summary>Tells running text from a file of numbers, when nothing else does.</summary>
internal static class Prose
{
    public const int HeadBytes = 1 << 12;

    private const int LettersPerDigit = 8;
    private const int FilesLookedAt = 32;

    /// <summary>Whether the name ends as that of one whole document does.</summary>
    public static bool IsMarkup(string path) =>
        Path.GetExtension(Compression.WithoutExtension(path)).ToLowerInvariant()
            is ".md" or ".markdown" or ".rst" or ".html" or ".htm" or ".tex";

    /// <summary>Whether it is nearly all letters, and most lines have neither a tab nor a cell that is a number.</summary>
    public static bool Fills(ReadOnlySpan<byte> head)
    {
        int letters = 0, digits = 0, lines = 0, tableRows = 0;
        foreach (byte letter in head)
        {
            letters += char.IsAsciiLetter((char)letter) || letter >= 0x80 ? 1 : 0;
            digits += char.IsAsciiDigit((char)letter) ? 1 : 0;
        }

        if (letters <= LettersPerDigit * digits || !TableFormat.IsPlainText(head) || IsOtherFormat(head))
        {
            return false;
        }

        foreach (var range in head.SplitAny("\r\n"u8))
        {
            // Comments above a table are prose too, and may fill the head.
            bool counts = head[range].Trim(" \t"u8) is [not (byte)'#', ..];
            lines += counts ? 1 : 0;
            tableRows += counts && IsTableRow(head[range].Trim(" \t"u8)) ? 1 : 0;
        }

        // A header may fill it as well.
        return 2 * tableRows < lines && (lines > 1 || head.Length < HeadBytes || head.Count((byte)' ') > head.Length / 10);
    }

    /// <summary>Whether a folder holds more prose than data, going by its first files.</summary>
    public static bool FillsFolder(string folder, ReadOptions options)
    {
        int prose = 0, data = 0;
        foreach (string path in FileDocuments.FilesIn(folder).Take(FilesLookedAt))
        {
            if (FormatRegistry.ByExtension(path) is not null || Path.GetExtension(path) is ".bim" or ".fam")
            {
                data++;
            }
            else if (!Path.GetFileName(path).StartsWith('_') && FileDocuments.HeadOf(path, options) is [_, ..] head)
            {
                bool isProse = IsMarkup(path) || Fills(head);
                (prose, data) = (prose + (isProse ? 1 : 0), data + (isProse ? 0 : 1));
            }
        }

        // A folder of data often has a README and a licence.
        return prose > (data == 0 ? 0 : data + 2);
    }

    private static bool IsOtherFormat(ReadOnlySpan<byte> head)
    {
        foreach (var format in FormatRegistry.All)
        {
            if (format is not TableFormat && format.Recognizes(head))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsTableRow(ReadOnlySpan<byte> line)
    {
        foreach (var cell in line.SplitAny(",;|"u8))
        {
            if (NumberText.TryParse(line[cell].Trim(" \""u8), out double _))
            {
                return true;
            }
        }

        return line.Contains((byte)'\t')
            || (line[^1] != '.' && NumberText.TryParse(line[(line.LastIndexOf((byte)' ') + 1)..], out double _));
    }
}
