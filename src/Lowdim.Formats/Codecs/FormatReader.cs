using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// The contract of codecs, and of the stages that wrap them. A codec's constructor reads enough to describe the file, and tells its
/// guesses to <see cref="InputFile.Notes"/>. It gives no column a role: <see cref="SchemaResolver"/> does, and calls <see cref="Select"/>.
/// </summary>
internal abstract class FormatReader : IDisposable
{
    /// <summary>What the file states until <see cref="Select"/> is called, and then what the blocks hold.</summary>
    public Schema Schema { get; protected set; } = new(0) { StoredType = Schema.DecimalText };

    public int Columns { get => Schema.Columns; protected set => Schema = Schema with { Columns = value }; }

    public bool IsSparse { get => Schema.IsSparse; protected set => Schema = Schema with { IsSparse = value }; }

    public string StoredType { get => Schema.StoredType; protected set => Schema = Schema with { StoredType = value }; }

    /// <summary>The number of rows, if it is known without reading them.</summary>
    public long? Rows { get; protected set; }

    /// <summary>The rows of the file that lie before those that are read.</summary>
    public long FirstRow { get; private set; }

    /// <summary>Whether the ids count the stretches between blank lines, and so start again in every file.</summary>
    public virtual bool NumbersSequences => false;

    /// <summary>Whether a sparse file is only as wide as its largest index, so that <see cref="Widen"/> can add columns.</summary>
    public bool HasOpenWidth { get; protected init; }

    /// <summary>The file, if it is one of codes.</summary>
    public virtual CompressedRows? Compressed => null;

    public virtual FileColumns FileColumns => new(Columns, Schema.ColumnNames);

    /// <summary>Gives the reader of what a schema describes. A codec overrides this if its columns are not all numbers.</summary>
    /// <param name="schema">The roles of the columns.</param>
    /// <param name="categories">For each file column of categories, what turns its cells into numbers.</param>
    public virtual FormatReader Select(Schema schema, Dictionary<int, CategoryCodes> categories)
    {
        if (schema.NonFeatures.Length > 0)
        {
            return new SelectedReader(this, schema);
        }

        Schema = schema;
        return this;
    }

    public void Widen(int columns) => Columns = Math.Max(Columns, columns);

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

    /// <summary>The rows as packed genotypes, if they are held so.</summary>
    public virtual IEnumerable<GenotypeBlock>? ReadGenotypes(RunOptions run) => null;

    /// <summary>Where a 0-based row of the block last read stands in the file, counted from 1.</summary>
    public virtual string PlaceOfRow(long row) => $"row {FirstRow + row + 1}";

    /// <summary>Where a 0-based column of the blocks stands in the file, counted from 1.</summary>
    public virtual string PlaceOfColumn(int column) =>
        Schema.Vector is int vector ? $"{Schema.Describe(vector)}, item {column + 1}"
        : new NamedColumn(Schema.FileColumnOf(column), Schema.ColumnNames?[column]).ToString();

    /// <summary>Where a 0-based cell of the block last read stands in the file.</summary>
    public virtual string PlaceOf(long row, int column) => $"{PlaceOfRow(row)}, {PlaceOfColumn(column)}";

    public virtual void Dispose()
    {
    }

    /// <summary>Records that only this run of the file's rows is read.</summary>
    protected void KeepRows((long Start, long End) rows) => (FirstRow, Rows) = (rows.Start, rows.End - rows.Start);
}
