namespace Lowdim.Formats;

/// <summary>Finds the columns of categories in one file: those of the model if there is one, else those of the options.</summary>
internal static class CategoryChoice
{
    /// <summary>The file columns, in the model's order or else rising.</summary>
    /// <param name="input">The file.</param>
    /// <param name="request">What is asked for.</param>
    /// <param name="finder">Knows the file's columns.</param>
    /// <param name="taken">The columns that are already the id, the label or dropped.</param>
    public static int[] Find(InputFile input, ReadRequest request, ColumnFinder finder, HashSet<int> taken)
    {
        int[] asked = [.. request.Options.Categories.SelectMany(item => finder.FindAll(item, Setting.Categories)).Distinct().Order()];
        int[] columns = request.Model is { } saved
            ? Array.ConvertAll(saved.Categories, one => FindSaved(input, one.Column, saved, finder, taken))
            : asked;
        if (columns.Distinct().Count() < columns.Length)
        {
            throw input.Mismatch("one of its columns would stand for two of the model's categories. Name them as in the model's file.");
        }

        if (asked.Except(columns).ToArray() is [int stray, ..])
        {
            throw input.Mismatch(
                $"{Setting.Categories} names {finder.Describe(stray)}, which the model does not take as categories. "
                + $"Leave it out, as a model keeps its own, or fit the model again with it.");
        }

        return Array.FindIndex(columns, taken.Contains) is >= 0 and int clash
            ? throw input.Mismatch(
                $"{finder.Describe(columns[clash])} cannot hold {(asked.Length == 0 ? "the model's " : "")}{Setting.Categories} "
                + $"and also be the id, the label or dropped.")
            : columns;
    }

    private static int FindSaved(InputFile input, NamedColumn column, Schema saved, ColumnFinder finder, HashSet<int> taken)
    {
        int? named = column.Name is { } name ? finder.NamedInAnyCase(name) : null;
        if (finder.HasNames && saved.ColumnNames is not null)
        {
            return named ?? throw input.Mismatch(
                $"it lacks the column '{Excerpt.Of(column.Name ?? "")}', whose categories the model takes. "
                + $"If it was only renamed, give {Setting.ByPosition}.");
        }

        int[] others = saved.NonFeatures;
        int[] free = [.. Enumerable.Range(0, finder.Count).Where(index => !taken.Contains(index))];
        return saved.FileColumns == finder.Count ? column.Index
            : free.Length == saved.FileColumns - others.Length ? free[column.Index - others.Count(other => other < column.Index)]
            : named ?? throw input.Mismatch(
                $"it has {English.Count(finder.Count, "column")}, but the model's file had {saved.FileColumns}, so the place of its "
                + $"categories is unclear. Name any columns that the model does not take with {Setting.Label}, {Setting.Id} or "
                + $"{Setting.Drop}.");
    }
}
