namespace Lowdim.Cli;

/// <summary>Warns where the number or the id of a row may not mean the row that the user thinks of.</summary>
internal static class RowWarnings
{
    private const int IdsShown = 5;

    /// <summary>For results that give row numbers. Call it after the rows were read.</summary>
    public static void OfShiftedNumbers(Invocation invocation, PreparedInput input)
    {
        if (input.Preparation.Missing == MissingPolicy.DropRows && input.Source.RowsWithMissingValues > 0)
        {
            invocation.Warn(
                "shifted-row-numbers",
                $"{input.File.Name}: row numbers in the results count only the rows that were kept. --id gives names that hold.");
        }
    }

    /// <summary>For inputs that are paired by position. It is no error, as a shuffled index beside a fresh one looks the same.</summary>
    public static void OfAnotherOrder(Invocation invocation, PreparedInput first, PreparedInput second)
    {
        if (first.File.IdName is null || second.File.IdName is null)
        {
            return;
        }

        // A sum of hashes compares the two sets of ids without holding them.
        var run = invocation.Step("Comparing ids");
        (string One, string Other)? mismatch = null;
        long balance = 0;
        foreach (var (one, other) in IdsOf(first, run).Zip(IdsOf(second, run.Silent)))
        {
            mismatch ??= one == other ? null : (one, other);
            balance += (long)one.GetHashCode(StringComparison.Ordinal) - other.GetHashCode(StringComparison.Ordinal);
        }

        if (mismatch is var (expected, found) && balance == 0)
        {
            invocation.Warn(
                "other-order",
                $"{second.File.Name} has the ids of {first.File.Name} in another order, starting with {Quoted(found)} in place of "
                + $"{Quoted(expected)}. Rows are paired by position, so sort both files alike.");
        }
    }

    public static void OfRepeatedIds(Invocation invocation, OpenedIndex index, int rowsBefore)
    {
        if (rowsBefore < index.Rows.NextRow && index.Rows.Ids is { } ids
            && ids.Skip(rowsBefore).Intersect(ids.Take(rowsBefore).Where(id => id != "")).ToArray() is [_, ..] both)
        {
            invocation.Warn(
                "repeated-ids",
                $"The index already had {English.Some(both, IdsShown, Quoted)}, and now holds both the old and the new {index.Things}s. "
                + "--repeated-ids replace or refuse would prevent that.");
        }
    }

    private static IEnumerable<string> IdsOf(PreparedInput input, RunOptions run) =>
        input.Source.Read<double>(input.Source.BlockRows, run).SelectMany(block => block.Ids ?? []);

    private static string Quoted(string id) => $"'{Excerpt.Of(id)}'";
}
