namespace Lowdim.Formats;

/// <summary>Picks the column of vectors that is the matrix, in a table or in a file of records.</summary>
internal static class VectorChoice
{
    /// <summary>The column, or null if the columns of numbers are read instead.</summary>
    /// <param name="input">The file, for errors and notes.</param>
    /// <param name="options">What the user asked for.</param>
    /// <param name="count">The number of columns in the file.</param>
    /// <param name="names">Their names, if they have any.</param>
    /// <param name="vectors">The columns that could be read.</param>
    /// <param name="facts">Gets the names by which a model finds the same column in a later file.</param>
    public static int? Of(
        InputFile input, ReadOptions options, int count, IReadOnlyList<string>? names, int[] vectors, Dictionary<string, string> facts)
    {
        var finder = new ColumnFinder(input, count, names, options.First);
        int[] free = vectors.Length == 0 ? [] : [.. vectors.Except(options.Drop.SelectMany(item => finder.FindAll(item, "--drop")))];

        // A model of named columns goes on using those, whatever else the file holds.
        bool isWanted = (options.ArrayName is not null && names is not null) || (free.Length > 0
            && options.CategorySet is not { Saved.Length: > 0 }
            && (names is null || options.SavedNames?.Intersect(names, StringComparer.OrdinalIgnoreCase).Any() != true));
        if (names is null)
        {
            return !isWanted ? null : free is [int only] ? only : throw input.Error(
                $"{Places.Some(free, ArrayChoice.MostShown, finder.Describe)} each hold vectors. Name all but one in --drop.");
        }

        string[] choices = Array.ConvertAll(free, column => names[column]);
        int? chosen = isWanted ? free[ArrayChoice.Pick(input, options, choices, otherWay: ", or --drop the others")] : null;
        string[] others = [.. vectors.Where(column => column != chosen).Select(column => names[column])];
        ArrayChoice.Remember(facts, chosen is int read ? names[read] : null, others);
        return chosen;
    }
}
