namespace Lowdim.Formats;

/// <summary>What a codec finds in a file, before any column has a role.</summary>
/// <param name="Count">The number of columns.</param>
/// <param name="Names">Their names, if they have any.</param>
internal sealed record FileColumns(int Count, IReadOnlyList<string>? Names)
{
    /// <summary>What each column holds, or null if all hold numbers.</summary>
    public IReadOnlyList<ColumnKind>? Kinds { get; init; }

    /// <summary>Whether the kinds are guessed from text, so that any column can still serve as an id, a label or categories.</summary>
    public bool AreText { get; init; }

    /// <summary>Whether the format keeps its ids and labels apart from these columns, none of which can take their place.</summary>
    public bool HasOwnRoles { get; init; }

    /// <summary>Whether the columns but the vectors mostly wrap those, as in a reply, so that they are left out without a word.</summary>
    public bool IsEnvelope { get; init; }

    /// <summary>The column to take as the id if none is named so.</summary>
    public int? LikelyId { get; init; }

    public int? LikelyLabel { get; init; }

    /// <summary>The name of the column that a short form of an id or a label stands for.</summary>
    public Func<string, string> FullName { get; init; } = name => name;

    /// <summary>The name of an array that has the vectors of several columns as its rows, if there is one.</summary>
    public string? AllVectorsAs { get; init; }

    /// <summary>The columns that index the rows, and so are no features even if they are not the id.</summary>
    public int[] Index { get; init; } = [];

    /// <summary>Whether a column of numbers is known to be an index, so that taking it out needs no warning.</summary>
    public Func<int, bool> IsSureIndex { get; init; } = _ => false;

    /// <summary>What keeps the file from having categories, such as "sparse rows".</summary>
    public string? BarToCategories { get; init; }

    public ColumnKind KindOf(int column) => Kinds?[column] ?? ColumnKind.Number;
}

internal enum ColumnKind
{
    Number,

    /// <summary>A list of numbers in each row.</summary>
    Vector,
    Text,

    /// <summary>Neither a name nor any cell.</summary>
    Empty,
    Other,
}
