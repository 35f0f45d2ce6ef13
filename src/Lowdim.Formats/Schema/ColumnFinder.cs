using System.Globalization;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>
/// Finds the column that a user means: by its exact name, else by position, else by its name in another letter case. Among several
/// files with names, a position stands for the name that it has in the first. A null setting means that a model asks.
/// </summary>
internal sealed class ColumnFinder(InputFile input, int count, IReadOnlyList<string>? names, Schema? firstFile = null)
{
    private const int NamesShown = 8;

    private readonly ColumnFinder? _inFirst =
        names is not null && firstFile?.FileColumnNames is { } firstNames && !firstNames.SequenceEqual(names)
            ? new(input, firstNames.Count, firstNames)
            : null;

    public int Count => count;

    public bool HasNames => names is not null;

    public static bool IsPosition(string text) => text is "first" or "last" || NumberOf(text) is not null;

    /// <summary>Whether this is what stands above the index that pandas or R wrote.</summary>
    public static bool IsNameless(string? name) => name is "" or "Unnamed: 0";

    /// <summary>The 0-based column for a name, a number from 1, first or last.</summary>
    public int Find(string column, Setting setting)
    {
        if (TryFind(column, setting) is int found)
        {
            return found;
        }

        string choices = names is null ? "The columns have no names" : $"The names are {English.Some(names, NamesShown, Excerpt.Of)}";
        throw input.Error(
            $"{setting.Is(column)}: there is no such column. {choices}; a number from 1 to {count}, first or last also works.",
            ErrorCode.NoSuchColumn);
    }

    /// <summary>The columns of one item of a list: a column, or a range such as 3-7.</summary>
    public IEnumerable<int> FindAll(string item, Setting setting)
    {
        if (Named(item, setting) is not null || item.Split('-') is not [var from, var to] || !IsPosition(from) || !IsPosition(to))
        {
            return [Find(item, setting)];
        }

        if (_inFirst is not null)
        {
            return _inFirst.FindAll(item, setting).Select(column => SameAs(column, setting, item));
        }

        var (first, last) = (Find(from, setting), Find(to, setting));
        return last >= first && last - first < Limits.DenseColumns
            ? Enumerable.Range(first, last - first + 1)
            : throw input.BadOption($"{setting.Is(item)} must run upward, over at most {Limits.DenseColumns} columns.");
    }

    public string Describe(int column) => new NamedColumn(column, names?[column]).ToString();

    public int? TryFind(string column, Setting? setting = null)
    {
        if (IsPosition(column) && _inFirst?.TryFind(column, setting) is int inFirst)
        {
            return SameAs(inFirst, setting, column);
        }

        long? position = column switch { "first" => 1, "last" => count, _ => NumberOf(column) };
        int? placed = position >= 1 && position <= count ? (int)position - 1 : null;
        int? named = Named(column, setting);
        if (named is not null && placed is not null && named != placed)
        {
            input.Notes.Warn(
                "name-or-position", $"{Asker(setting?.Is(column))} is taken as the name of column {named + 1}, not as column {position}");
        }

        return named ?? placed ?? Named(column, setting, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The one column of this name. Two are an error.</summary>
    public int? Named(string name, Setting? setting = null, StringComparison comparison = StringComparison.Ordinal)
    {
        int? found = null;
        for (int column = 0; column < names?.Count; column++)
        {
            if (names[column].Equals(name, comparison))
            {
                found = found is null ? column : throw input.Ambiguous(
                    $"{Asker(setting)} asks for '{name}', but columns {found + 1} and {column + 1} both have that name. Give its number.");
            }
        }

        return found;
    }

    /// <summary>The same, trying another letter case if no name is exact.</summary>
    public int? NamedInAnyCase(string name, Setting? setting = null) =>
        Named(name, setting) ?? Named(name, setting, StringComparison.OrdinalIgnoreCase);

    /// <summary>The first column that is named after a role, such as "id", in any letter case.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? Suggesting(string role)
    {
        for (int column = 0; column < names?.Count; column++)
        {
            if (names[column].Equals(role, StringComparison.OrdinalIgnoreCase))
            {
                return column;
            }
        }

        return null;
    }

    private static Phrase Asker(Setting? setting) => setting is null ? "the model" : Phrase.Of($"{setting}");

    private static long? NumberOf(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;

    private int SameAs(int firstColumn, Setting? setting, string item)
    {
        var (asker, name) = (Asker(setting?.Is(item)), firstFile!.FileColumnNames![firstColumn]);
        string? here = firstColumn < count ? names![firstColumn] : null;

        // Another name for an id or a dropped column changes no number and no class.
        bool IsRenamed() => (setting == Setting.Id || setting == Setting.Drop) && count == firstFile.FileColumnNames.Count
            && !firstFile.FileColumnNames.Contains(here, StringComparer.OrdinalIgnoreCase);
        int? same = here is not null && (here == name || IsNameless(name)) ? firstColumn
            : NamedInAnyCase(name, setting) ?? (IsNameless(here) || IsRenamed() ? firstColumn : null);
        return same ?? throw input.Mismatch(
            $"{asker} is '{Excerpt.Of(name)}' in {firstFile.Name}, but this file has no such column. "
            + $"Files that are read together need the same names.");
    }
}
