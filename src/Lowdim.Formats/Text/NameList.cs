namespace Lowdim.Formats;

/// <summary>A text file with one id or number on each line, however it was saved.</summary>
internal static class NameList
{
    private const int MaxBytes = 1 << 30;

    /// <summary>The lines that are not blank, each as a cell of a table: without spaces around it, or without its quotes.</summary>
    public static (List<string> Names, IReadOnlyList<Diagnostic> Warnings) Read(string path)
    {
        using var input = InputFile.OpenPath(path);
        using var stream = TextInput.Open(input, new(), RunOptions.Default);
        using var whole = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = stream.Read(buffer)) > 0; whole.Write(buffer, 0, read))
        {
            if (whole.Length + read > MaxBytes || buffer.AsSpan(0, read).Contains((byte)0))
            {
                throw input.Error($"it must be a text file of up to {MaxBytes >> 30} GB, with an id or a row number on each line.");
            }
        }

        var (names, text) = (new List<string>(), whole.GetBuffer().AsMemory(0, (int)whole.Length));
        foreach (var line in text.Span.SplitAny("\r\n"u8))
        {
            string name = TextInput.Decode(text.Span[line], input.Notes).Trim();
            if (name.Length > 0)
            {
                name = name is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"", StringComparison.Ordinal) : name;
                names.Add(FormulaGuard.Remove(name));
            }
        }

        return (names, [.. input.Notes.Warnings]);
    }
}
