using System.Globalization;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>A file that names rows of an index, with an id or a row number on each line.</summary>
internal sealed class RowListFlag(string name, string description) : TextFlag(name, "IDS", description)
{
    private const int NamesShown = 5;

    /// <summary>The rows that it names, or null without the flag.</summary>
    public RowFilter? Read(Invocation invocation, IReadOnlyList<string>? ids, Predicate<int> hasRow)
    {
        if (invocation.Get(this) is not { } path)
        {
            return null;
        }

        invocation.Paths.AddInput(path);
        var (names, warnings) = NameList.Read(path);
        invocation.WarnAbout(path, warnings);

        // Where some ids are numbers, a number that is no id must not hit another row by its place.
        HashSet<string> known = [.. ids ?? []];
        bool takesNumbers = !known.Any(id => NumberIn(id) is not null) && !names.Exists(known.Contains);
        Predicate<string> isKnown = takesNumbers ? line => NumberIn(line) is int row && hasRow(row) : known.Contains;
        string[] unknown = [.. names.Where(line => !isKnown(line))];
        string what = !takesNumbers ? "ids" : ids is null ? "row numbers (from 0)" : "ids or row numbers";
        string listed = English.Some(unknown, NamesShown, line => $"'{IndexWording.Printable(Excerpt.Of(line))}'");
        if (unknown.Length == names.Count)
        {
            throw new LowdimException(names.Count == 0 ? $"{path}: it is empty. {Name} takes an id or a row number on each line."
                : $"{path}: none of its lines is among the {what} of the index: {listed}.");
        }

        if (unknown.Length > 0)
        {
            invocation.Warn("unknown-rows", $"{path}: {unknown.Length} of its {names.Count} lines are not {what} of the index: {listed}.");
        }

        if (takesNumbers && ids is not null)
        {
            invocation.Note($"{path}: its lines are no ids, and are taken as row numbers from 0.");
        }

        return takesNumbers ? RowFilter.OfRows(names.Select(NumberIn).OfType<int>()) : RowFilter.OfIds(names);
    }

    // NumPy's savetxt writes 7 as 7.000000000000000000e+00.
    private static int? NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number == (int)number
            ? (int)number
            : null;
}
