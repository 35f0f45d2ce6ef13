namespace Lowdim.Formats;

/// <summary>A named column of a Parquet, Arrow or JSON Lines file.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="StoredType">NumPy's name for the type of its numbers, if it has any.</param>
internal sealed record RecordField(string Name, FieldKind Kind, string StoredType = "text");

internal enum FieldKind
{
    Number,

    /// <summary>A list of numbers in each row.</summary>
    Vector,
    Text,
    Other,
}
