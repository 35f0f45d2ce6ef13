namespace Lowdim.Formats;

/// <summary>A named column of a Parquet, Arrow or JSON file.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="StoredType">NumPy's name for the type of its numbers, if it has any.</param>
internal sealed record RecordField(string Name, ColumnKind Kind, string StoredType = Schema.DecimalText)
{
    public static FileColumns Describe(RecordField[] fields, ReadOptions options, Func<string, bool>? isIndex = null)
    {
        isIndex ??= PandasIndex.In(metadata: null);
        int[] index = [.. Enumerable.Range(0, fields.Length).Where(at => isIndex(fields[at].Name))];
        return new(fields.Length, Array.ConvertAll(fields, field => field.Name))
        {
            Kinds = Array.ConvertAll(fields, field => field.Kind),
            LikelyId = index is [int only] && fields[only].Kind is ColumnKind.Number or ColumnKind.Text && !options.IdsNameSequences
                ? only : null,
            Index = index,
            IsSureIndex = index.Contains,
        };
    }

    public static Phrase UnevenLists(string name, int length, int firstLength) =>
        $"the list {Excerpt.Of(name)} has {length} values, but the first has {firstLength}. "
        + $"Pad or cut the lists to one length, or choose another field with {Setting.Array} or {Setting.Drop}.";
}
