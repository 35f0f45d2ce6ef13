namespace Lowdim.Formats;

/// <summary>What the first of several files has settled for the others.</summary>
/// <param name="Name">Its name, for messages.</param>
/// <param name="ColumnNames">The names of all its columns, if a position in another file is to mean the name that it has here.</param>
/// <param name="NumberNames">The names of its columns of numbers.</param>
/// <param name="Facts">Its <see cref="FormatReader.Facts"/>.</param>
internal sealed record FirstFile(
    string Name, IReadOnlyList<string>? ColumnNames, IReadOnlyList<string>? NumberNames, IReadOnlyDictionary<string, string> Facts)
{
    public static FirstFile Of(InputFile input, FormatReader reader) =>
        new(input.Name, reader.Selection?.Names, reader.ColumnNames, reader.Facts);
}
