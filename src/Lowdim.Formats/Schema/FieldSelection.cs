namespace Lowdim.Formats;

/// <summary>Chooses the fields that make the matrix: one field of vectors if there is any, else all fields of numbers.</summary>
internal static class FieldSelection
{
    private const string PandasIndex = "__index_level_0__";

    /// <summary>The selection, and the position of the field of vectors if one was chosen.</summary>
    public static (ColumnSelection Selection, int? Vector) Choose(
        InputFile input, ReadOptions options, RecordField[] fields, Dictionary<string, string> facts)
    {
        string[] names = Array.ConvertAll(fields, field => field.Name);
        int[] vectors = [.. Enumerable.Range(0, fields.Length).Where(i => fields[i].Kind == FieldKind.Vector)];
        int? vector = VectorChoice.Of(input, options, fields.Length, names, vectors, facts);
        if (vector is not null && options.SavedLayout is { } saved)
        {
            // The positions of the fields that were passed over then say nothing about this file.
            options = options with { SavedLayout = saved with { Dropped = [] } };
        }

        string? WhyNotNumbers(int i) => (vector is null ? fields[i].Kind == FieldKind.Number : i == vector) ? null
            : fields[i].Kind switch
            {
                FieldKind.Text => ColumnSelection.HoldsText,
                FieldKind.Other => "holds neither numbers nor lists of them",
                _ => vector is int chosen ? $"is not the list {Excerpt.Of(names[chosen])} that is read" : "holds lists",
            };

        int? index = Array.IndexOf(names, PandasIndex) is >= 0 and int found ? found : null;
        var selection = new ColumnSelection(
            input,
            options,
            fields.Length,
            names,
            WhyNotNumbers,
            likelyId: options.IdsNameSequences ? null : index,
            rowIndex: index,
            isIndex: field => field == index,
            barToCategories: vector is int list ? $"a field of vectors. Give --drop {Excerpt.Of(names[list])} to read the others" : null);
        for (int field = 0; field < fields.Length; field++)
        {
            if (selection.CodesOf(field) is not null && fields[field].Kind is FieldKind.Vector or FieldKind.Other)
            {
                throw input.Error(selection.Describe(field), "--categories must be text or numbers. Name another column.");
            }
        }

        foreach (var column in (NamedColumn?[])[selection.Id, selection.Label])
        {
            if (column is not null && fields[column.Index].Kind is FieldKind.Vector or FieldKind.Other)
            {
                throw input.Error(
                    selection.Describe(column.Index),
                    "an id or a label must be text or a number. Name another column, or none, with --id or --label.");
            }
        }

        return (selection, vector);
    }

    public static string UnevenLists(string name, int length, int firstLength) =>
        $"the list {Excerpt.Of(name)} has {length} values, but the first has {firstLength}. "
        + "Pad or cut the lists to one length, or choose another field with --array or --drop.";
}
