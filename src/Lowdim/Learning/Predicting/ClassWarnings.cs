namespace Lowdim;

/// <summary>Finds classes that the user may not have meant to be classes.</summary>
internal static class ClassWarnings
{
    private const int GroupsShown = 3;

    // Among other words these can be classes, as NA is for North America.
    private static readonly string[] MissingWords = ["NA", "NaN", "N/A", "#N/A", "<NA>", "null"];

    public static bool IsUsualMark(string label) => MissingWords.Contains(label.Trim(), StringComparer.OrdinalIgnoreCase);

    /// <param name="classes">The classes.</param>
    /// <param name="areAsked">Whether the user chose classes over quantities.</param>
    public static IEnumerable<Diagnostic> Of(ClassList classes, bool areAsked)
    {
        string[] marks = [.. classes.Names.Select(name => name.Trim()).Where(name => IsUsualMark(name) || name is "None")];
        if (marks.Length > 0)
        {
            yield return new("missing-mark-as-class", $"The label {string.Join(" or ", marks.Select(mark => $"'{mark}'"))} often marks a "
                + $"missing one, but is learnt as a class. To leave it out, give {Setting.MissingWords.Is(marks)} "
                + $"{Setting.Missing.Is(MissingPolicy.DropRows)}.");
        }

        string[] alike = [.. classes.Names.GroupBy(ClassList.LookOf).Where(group => group.Count() > 1)
            .Select(group => string.Join(" and ", group.Select(name => $"'{name}'")))];
        if (alike.Length > 0)
        {
            yield return new("similar-labels", $"Labels that differ only in spelling are learnt as different classes: "
                + $"{English.Some(alike, GroupsShown)}. If they mean the same, spell them alike.");
        }

        if (!areAsked && QuantityLabels.ExampleAmong(classes.Names) is { } amount)
        {
            yield return new("amounts-as-classes", $"Labels such as '{amount}' look like amounts, but are learnt as {classes.Count} "
                + $"classes. To predict a quantity, write them as plain numbers and use {Setting.TrainRidge}.");
        }
    }
}
