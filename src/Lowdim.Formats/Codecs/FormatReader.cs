using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// The contract of every reader. The constructor reads enough to describe the data, and tells its guesses to
/// <see cref="InputFile.Notes"/>. Bad input is a <see cref="LowdimException"/> from <see cref="InputFile.Error(string)"/>.
/// </summary>
internal abstract class FormatReader : IDisposable
{
    /// <summary>The width of the blocks.</summary>
    public int Columns { get; protected set; }

    /// <summary>The number of rows, if it is known without reading them.</summary>
    public long? Rows { get; protected set; }

    /// <summary>The rows of the file that lie before those that are read.</summary>
    public long FirstRow { get; private set; }

    public bool IsSparse { get; protected set; }

    /// <summary>How the file holds its numbers: a NumPy name such as "float32", "uint8" or "bool", or "text".</summary>
    public string StoredType { get; protected set; } = "text";

    public bool NeedsDouble => StoredType is "float64" or "float96" or "float128" or "int32" or "uint32" or "int64" or "uint64";

    /// <summary>One name for each of <see cref="Columns"/>, if the file has names.</summary>
    public IReadOnlyList<string>? ColumnNames { get; protected set; }

    /// <summary>What the ids are called ("id" if the file does not say), or null if the blocks have none.</summary>
    public string? IdName { get; protected set; }

    /// <summary>Whether the ids count the stretches between blank lines, and so start again in every file.</summary>
    public bool NumbersSequences { get; protected set; }

    /// <summary>What the labels are called ("label" if the file does not say), or null if the blocks have none.</summary>
    public string? LabelName { get; protected set; }

    /// <summary>Whether gaps are a normal part of the format, as in genotypes, so that the mean fills them by default.</summary>
    public bool ImputesMean { get; protected set; }

    /// <summary>
    /// Set through <see cref="Select"/> by a reader that follows the options' label, id and drop itself, as one with text
    /// columns must. For any other reader <see cref="DataFile"/> picks those columns out of the blocks.
    /// </summary>
    public ColumnSelection? Selection { get; private set; }

    /// <summary>
    /// Choices that a later file must share, such as an index base. A model saves them, and the reader of the later file
    /// gets them from <see cref="ReadOptions.SavedFact"/>.
    /// </summary>
    public Dictionary<string, string> Facts { get; } = [];

    /// <summary>
    /// Whether a sparse file is only as wide as its largest index, so that it is widened to match a model or the other
    /// files of its set.
    /// </summary>
    public bool HasOpenWidth { get; protected set; }

    /// <summary>
    /// Reads from the first row, in blocks of 1 to <paramref name="blockRows"/> rows, with NaN for a missing value. Progress
    /// and cancellation need no care beyond passing <paramref name="run"/> to <see cref="InputFile.Open"/>.
    /// </summary>
    public abstract IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>The number of rows. Override it where counting is cheaper than reading.</summary>
    public virtual long CountRows(RunOptions run) =>
        Rows ?? Read<double>(IsSparse ? 4096 : RowSource.BlockRowsFor(Columns), run).Sum(block => (long)block.Values.Rows);

    /// <summary>Narrows all later reading to a shard, if the reader can go there without reading what lies before it.</summary>
    public virtual bool TrySeek(Shard shard) => false;

    /// <summary>The rows with these rising numbers, if the reader can go to each without reading the others.</summary>
    public virtual RowBlock<T>? TryPick<T>(IReadOnlyList<long> numbers, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => null;

    /// <summary>Where a 0-based row of the block last read stands in the file, counted from 1.</summary>
    public virtual string PlaceOfRow(long row) => $"row {FirstRow + row + 1}";

    /// <summary>Where a 0-based column of the blocks stands in the file, counted from 1.</summary>
    public virtual string PlaceOfColumn(int column) =>
        ColumnSelection.Describe(Selection?.FileColumnOf(column) ?? column, ColumnNames?[column]);

    /// <summary>Where a 0-based cell of the block last read stands in the file.</summary>
    public virtual string PlaceOf(long row, int column) => $"{PlaceOfRow(row)}, {PlaceOfColumn(column)}";

    public virtual void Dispose()
    {
    }

    /// <summary>Records that only this run of the file's rows is read.</summary>
    protected void KeepRows((long Start, long End) rows) => (FirstRow, Rows) = (rows.Start, rows.End - rows.Start);

    /// <summary>Takes the width and the names from <paramref name="selection"/>.</summary>
    protected void Select(ColumnSelection selection)
    {
        Selection = selection;
        Columns = selection.Count;
        ColumnNames = selection.NumberNames;
        IdName = selection.Id is { } id ? id.Name is { Length: > 0 } idName ? idName : "id" : IdName;
        LabelName = selection.Label is { } label ? label.Name is { Length: > 0 } labelName ? labelName : "label" : LabelName;
    }

    /// <summary>Starts as a copy of the description of a reader that this one wraps.</summary>
    protected void DescribeLike(FormatReader inner)
    {
        (Columns, Rows, IsSparse, StoredType) = (inner.Columns, inner.Rows, inner.IsSparse, inner.StoredType);
        (ColumnNames, IdName, LabelName) = (inner.ColumnNames, inner.IdName, inner.LabelName);
        (ImputesMean, Selection, HasOpenWidth) = (inner.ImputesMean, inner.Selection, inner.HasOpenWidth);
        NumbersSequences = inner.NumbersSequences;
        foreach (var (key, value) in inner.Facts)
        {
            Facts[key] = value;
        }
    }
}
