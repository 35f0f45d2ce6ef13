namespace Lowdim.Formats;

/// <summary>Finds the column of a table whose cells each hold a whole row.</summary>
internal static class TableVectors
{
    /// <summary>The column, or null if the table's columns of numbers are read.</summary>
    public static int? Find(ColumnKinds kinds, string[]? names, InputFile input, ReadOptions options, Dictionary<string, string> facts)
    {
        int[] vectors = [.. Enumerable.Range(0, kinds.Width).Where(column => kinds[column] == CellKind.Vector)];
        if (options.ArrayName is not null && (vectors.Length == 0 || names is null))
        {
            input.Notes.Warn("--array has no effect on a table without a named column of vectors");
        }

        if (vectors.Length == 0)
        {
            return null;
        }

        // An id or a label is text, also if it looks like a vector.
        var finder = new ColumnFinder(input, kinds.Width, names, options.First);
        int? Role(string? given, NamedColumn? saved, string role) => given is not null ? finder.TryFind(given, $"--{role}")
            : (saved?.Name is { } name ? finder.Named(name, "the model") : null) ?? (vectors.Length > 1 ? finder.Suggesting(role) : null);
        var layout = options.SavedLayout;
        int?[] roles = [Role(options.Id, layout?.Id, "id"), Role(options.Label, layout?.Label, "label")];

        // Places count only where the file or the model has no name to go by.
        bool byName = names is not null && (options.ArrayName ?? options.SavedFact(ArrayChoice.Fact) ?? options.SavedNames?[0]) is not null;
        int[] passed = !byName && layout?.FileColumns == kinds.Width ? layout.OtherColumns() : [];
        return VectorChoice.Of(
            input, options, kinds.Width, names, [.. vectors.Except(passed).Where(column => !roles.Contains(column))], facts);
    }

    /// <summary>The options for selecting <paramref name="vector"/>, which may stand where a model's file had a dropped column.</summary>
    public static ReadOptions OptionsFor(int vector, ReadOptions options) => options with
    {
        SavedNames = null,
        SavedLayout = options.SavedLayout is { } saved ? saved with { Dropped = [.. saved.Dropped.Except([vector])] } : null,
    };

    /// <summary>The length of the first vector in a column.</summary>
    public static int Length(List<SampleRow> rows, int column, ColumnSelection selection, InputFile input)
    {
        CellNumbers.TryOpenVector(rows.Find(row => row.Kind(column) == CellKind.Vector)!.Bytes(column), out var items);
        int length = 0;
        for (; !items.IsEmpty; length++)
        {
            CellNumbers.TakeItem(ref items);
        }

        input.Notes.Guess($"{selection.Describe(column)} holds vectors of {length} numbers");
        return length <= Limits.DenseColumns
            ? length
            : throw input.Error($"its vectors pass the limit of {Limits.DenseColumns} numbers.");
    }
}
