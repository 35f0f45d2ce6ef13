namespace Lowdim;

/// <summary>
/// All that is known of some rows besides their values. A file's schema is resolved once, when it is opened, and every later stage
/// derives its own. A model saves the schema that it was fitted on, so that a later file is read the same way.
/// </summary>
/// <param name="Columns">The width of the blocks.</param>
internal sealed partial record Schema(int Columns)
{
    /// <summary>The <see cref="StoredType"/> of numbers that are written out in decimal, and so have no precision of their own.</summary>
    public const string DecimalText = "text";

    /// <summary>What messages call the data.</summary>
    public string Name { get; init; } = "The data";

    public bool IsSparse { get; init; }

    /// <summary>How a file holds the numbers: a NumPy name such as "float32", or <see cref="DecimalText"/>.</summary>
    public string StoredType { get; init; } = "";

    public IReadOnlyList<string>? ColumnNames { get; init; }

    /// <summary>What the ids are called, if the blocks have some.</summary>
    public string? IdName { get; init; }

    public string? LabelName { get; init; }

    /// <summary>Whether gaps are a normal part of the format, as in genotypes, so that the mean fills them by default.</summary>
    public bool ImputesMean { get; init; }

    /// <summary>Whether the rows are the term frequencies of documents, so that they become tf-idf by default.</summary>
    public bool HoldsTerms { get; init; }

    /// <summary>The numbers that earlier stages took as marks of a missing value. They mark a missing label too.</summary>
    public IReadOnlyList<double> MissingNumbers { get; init; } = [];

    /// <summary>Whether an earlier stage left out the rows with a missing value.</summary>
    public bool DropsIncompleteRows { get; init; }

    /// <summary>The columns of the file, whatever their roles. It is 0 for rows that do not come straight from a file.</summary>
    public int FileColumns { get; init; }

    public IReadOnlyList<string>? FileColumnNames { get; init; }

    public NamedColumn? Id { get; init; }

    public NamedColumn? Label { get; init; }

    /// <summary>The file column whose cells each hold a whole row, if there is one.</summary>
    public int? Vector { get; init; }

    /// <summary>The file columns that hold the documents, if the file is read as text.</summary>
    public int[] TextColumns { get; init; } = [];

    /// <summary>The file columns that give no features, id and label included, in rising order.</summary>
    public int[] NonFeatures { get; init; } = [];

    /// <summary>The file columns that have become one 0/1 column for each value, in rising order.</summary>
    public CategoryColumn[] Categories { get; init; } = [];

    /// <summary>Choices that a later file must share, such as an index base, by the keys in <see cref="Convention"/>.</summary>
    public IReadOnlyDictionary<string, string> Conventions { get; init; } = new Dictionary<string, string>();

    /// <summary>The conventions that neither the user nor a model has confirmed.</summary>
    public string[] Unconfirmed { get; init; } = [];

    public bool IsFromFile => FileColumns > 0;

    public bool NeedsDouble => IsWide(StoredType);

    public Place Place => Place.Of(Name);

    public string[] MissingWords => this[Convention.MissingWords]?.Split('\n') ?? [];

    /// <summary>The file columns that are dropped or left out.</summary>
    public int[] Dropped => Array.FindAll(NonFeatures, column => column != Id?.Index && column != Label?.Index);

    public string? this[string convention] => Conventions.GetValueOrDefault(convention);

    /// <summary>Whether a stored type holds more than <see cref="float"/> does.</summary>
    public static bool IsWide(string type) => type is "float64" or "float96" or "float128" or "int32" or "uint32" or "int64" or "uint64";

    /// <summary>The same with one more convention, unless that is null or empty.</summary>
    public Schema With(string convention, string? value) =>
        value is null or "" ? this : this with { Conventions = new Dictionary<string, string>(Conventions) { [convention] = value } };

    /// <summary>The schema of the same rows with other values. What travels beside the values stays, and the file's columns go.</summary>
    public Schema Derive(int columns, bool isSparse) => new Schema(columns)
    {
        Name = Name,
        IsSparse = isSparse,
        StoredType = StoredType,
        IdName = IdName,
        LabelName = LabelName,
        MissingNumbers = MissingNumbers,
        DropsIncompleteRows = DropsIncompleteRows,
    }.With(Convention.MissingWords, this[Convention.MissingWords]);

    public string Describe(int fileColumn) => new NamedColumn(fileColumn, FileColumnNames?[fileColumn]).ToString();

    /// <summary>The file columns that give features, in order. Not for sparse files, which may have 2^31.</summary>
    public int[] FeatureColumns() => [.. Enumerable.Range(0, FileColumns).Where(column => FeatureOf(column) >= 0)];

    /// <summary>The place of a file column among those that give features, or -1.</summary>
    public int FeatureOf(int fileColumn) => Array.BinarySearch(NonFeatures, fileColumn) is < 0 and int after ? fileColumn - ~after : -1;

    /// <summary>The file column behind a column of the blocks.</summary>
    public int FileColumnOf(int column) => Vector ?? NonFeatures.Select(other => (Index: other, Width: 0))
        .Concat(Categories.Select(one => (one.Column.Index, Width: one.Values.Length))).Order()
        .Aggregate(column, (place, other) => other.Index > place ? place : Math.Max(other.Index, place + 1 - other.Width));
}

/// <summary>A 0-based column of a file, with its name if the file has names.</summary>
internal sealed record NamedColumn(int Index, string? Name)
{
    public override string ToString() => Name is null or "" ? $"column {Index + 1L}" : $"column {Index + 1L} ({Excerpt.Of(Name)})";
}
