using System.Globalization;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>
/// Finds the column that a user means: by its exact name, else by position, else by its name in another letter case. Among several
/// files with names, a position stands for the name that it has in the first.
/// </summary>
internal sealed class ColumnFinder(InputFile input, int count, IReadOnlyList<string>? names, FirstFile? firstFile = null)
{
    private const int NamesShown = 8;

    private readonly ColumnFinder? _inFirst =
        names is not null && firstFile?.ColumnNames is { } firstNames && !firstNames.SequenceEqual(names)
            ? new(input, firstNames.Count, firstNames)
            : null;

    public int Count => count;

    public bool HasNames => names is not null;

    public static bool IsPosition(string text) => text is "first" or "last" || NumberOf(text) is not null;

    /// <summary>Whether this is what stands above the index that pandas or R wrote.</summary>
    public static bool IsNameless(string? name) => name is "" or "Unnamed: 0";

    /// <summary>The 0-based column for a name, a number from 1, first or last.</summary>
    public int Find(string column, string flag)
    {
        if (TryFind(column, flag) is int found)
        {
            return found;
        }

        string choices = names is null ? "The columns have no names" : $"The names are {Places.Some(names, NamesShown, Excerpt.Of)}";
        throw input.Error($"{flag} {column}: there is no such column. {choices}; a number from 1 to {count}, first or last also works.");
    }

    /// <summary>The columns of one item of a list: a column, or a range such as 3-7.</summary>
    public IEnumerable<int> FindAll(string item, string flag)
    {
        if (Named(item, flag) is not null || item.Split('-') is not [var from, var to] || !IsPosition(from) || !IsPosition(to))
        {
            return [Find(item, flag)];
        }

        if (_inFirst is not null)
        {
            return _inFirst.FindAll(item, flag).Select(column => SameAs(column, flag, item));
        }

        var (first, last) = (Find(from, flag), Find(to, flag));
        return last >= first && last - first < Limits.DenseColumns
            ? Enumerable.Range(first, last - first + 1)
            : throw input.Error($"{flag} {item} must run upward, over at most {Limits.DenseColumns} columns.");
    }

    public string Describe(int column) => ColumnSelection.Describe(column, names?[column]);

    public int? TryFind(string column, string flag)
    {
        if (IsPosition(column) && _inFirst?.TryFind(column, flag) is int inFirst)
        {
            return SameAs(inFirst, flag, column);
        }

        long? position = column switch { "first" => 1, "last" => count, _ => NumberOf(column) };
        int? placed = position >= 1 && position <= count ? (int)position - 1 : null;
        int? named = Named(column, flag);
        if (named is not null && placed is not null && named != placed)
        {
            input.Notes.Warn($"{flag} {column} is taken as the name of column {named + 1}, not as column {position}");
        }

        return named ?? placed ?? Named(column, flag, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The one column of this name. Two are an error, in which <paramref name="asker"/> says who asked.</summary>
    public int? Named(string name, string asker, StringComparison comparison = StringComparison.Ordinal)
    {
        int? found = null;
        for (int column = 0; column < names?.Count; column++)
        {
            if (names[column].Equals(name, comparison))
            {
                found = found is null ? column : throw input.Error(
                    $"{asker} asks for '{name}', but columns {found + 1} and {column + 1} both have that name. Give its number.");
            }
        }

        return found;
    }

    /// <summary>The same, trying another letter case if no name is exact.</summary>
    public int? NamedInAnyCase(string name, string asker) => Named(name, asker) ?? Named(name, asker, StringComparison.OrdinalIgnoreCase);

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

    private static long? NumberOf(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;

    private int SameAs(int firstColumn, string flag, string item)
    {
        var (asker, name) = ($"{flag} {item}", firstFile!.ColumnNames![firstColumn]);
        string? here = firstColumn < count ? names![firstColumn] : null;

        // Another name for an id or a dropped column changes no number and no class.
        bool IsRenamed() => flag is "--id" or "--drop" && count == firstFile.ColumnNames.Count
            && !firstFile.ColumnNames.Contains(here, StringComparer.OrdinalIgnoreCase);
        int? same = here is not null && (here == name || IsNameless(name)) ? firstColumn
            : NamedInAnyCase(name, asker) ?? (IsNameless(here) || IsRenamed() ? firstColumn : null);
        return same ?? throw input.Error(
            $"{asker} is '{Excerpt.Of(name)}' in {firstFile.Name}, but this file has no such column. "
            + "Files that are read together need the same names.");
    }
}
