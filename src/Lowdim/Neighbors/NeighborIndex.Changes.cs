using System.Numerics;

namespace Lowdim;

/// <summary>What becomes of a new row whose id the index has already.</summary>
public enum RepeatedId
{
    /// <summary>It is an error, and nothing is added.</summary>
    Refuse,

    /// <summary>It takes the place and the number of the row that was there.</summary>
    Replace,

    /// <summary>Both rows stay.</summary>
    Keep,
}

public sealed partial class NeighborIndex
{
    /// <summary>An index with no rows yet, for dense rows. It is exact until it has 500.</summary>
    /// <typeparam name="T">The precision in which the rows are stored.</typeparam>
    /// <exception cref="LowdimException">An option is out of range.</exception>
    public static NeighborIndex Create<T>(int columns, IndexOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(columns, 1);
        (options ??= new()).Validate();
        var content = new IndexContent<T>(options, new(0, ids: null, labels: null), new(new DenseMatrix<T>(0, columns)), searcher: null);
        return new(content, Preparation.None(columns), file: null);
    }

    /// <summary>
    /// Adds a row in place, and returns its number. That takes microseconds, but for the rare call in which the index measures its
    /// recall or fits its cells again. A forest or hash tables are built again at every change, so give those their rows in batches.
    /// </summary>
    /// <exception cref="LowdimException">
    /// The width is wrong, a value is NaN or infinite, the id is refused, or only one of the row and the index has ids or labels.
    /// </exception>
    public int Insert<T>(ReadOnlySpan<T> row, string? id = null, string? label = null, RepeatedId repeatedIds = RepeatedId.Refuse)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var lease = HoldForChange(repeatedIds);
        return _content.Insert(SourceOf(row, id, label), repeatedIds, RunOptions.Default)[0];
    }

    /// <summary>The same for many rows, with their ids and labels. If one is refused, none is added.</summary>
    /// <remarks>Cancelling while the index measures or fits itself leaves the rows in it.</remarks>
    public IReadOnlyList<int> InsertAll(RowSource rows, RepeatedId repeatedIds = RepeatedId.Refuse, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        using var lease = HoldForChange(repeatedIds);
        return _content.Insert(rows as PreparedSource ?? Preparation.Apply(rows), repeatedIds, run ?? RunOptions.Default);
    }

    /// <summary>Gives a row other values, and another label if one is given. It keeps its number and its id.</summary>
    /// <exception cref="LowdimException">There is no such row, the width is wrong, or a value is NaN or infinite.</exception>
    public void Replace<T>(int row, ReadOnlySpan<T> values, string? label = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var lease = HoldForChange();
        _content.Replace(row, SourceOf(values, id: null, label: null), label, RunOptions.Default);
    }

    /// <summary>Removes a row, and tells whether it was there. No other row's number changes, and its own is never used again.</summary>
    public bool Remove(int row) => Remove(catalog => catalog.SlotOf(row) is int slot ? [slot] : [], null) > 0;

    /// <summary>The same for the row, or the rows, with an id.</summary>
    public bool Remove(string id)
    {
        ArgumentNullException.ThrowIfNull(id);
        return Remove(catalog => catalog.SlotsOf(id), null) > 0;
    }

    /// <summary>The same for all rows that a filter allows. Returns how many they were.</summary>
    public int RemoveAll(RowFilter filter, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(filter);
        return Remove(filter.SlotsIn, run);
    }

    /// <summary>Whether there is a row with this number.</summary>
    public bool Contains(int row)
    {
        using var hold = _content.Read();
        return _content.Catalog.SlotOf(row) is not null;
    }

    /// <summary>The number of the first row with this id, if there is one.</summary>
    public int? RowOf(string id)
    {
        ArgumentNullException.ThrowIfNull(id);
        using var hold = _content.Read();
        return _content.Catalog.SlotsOf(id) is [int slot, ..] ? _content.Catalog.RowAt(slot) : null;
    }

    /// <summary>
    /// A new index with more rows, which leaves this one as it is. It is built and measured afresh, unless it is compact, and so costs
    /// as much as building. <see cref="InsertAll"/> changes this index, for far less.
    /// </summary>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or only one side has ids or labels.</exception>
    public NeighborIndex Add(RowSource rows, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        using var lease = Hold();
        using var changes = _content.Changes.EnterScope();
        if (CompactBits is not null)
        {
            using var file = ScratchFile.Create();
            Save(file);
            file.Position = 0;
            var copy = Load(file);
            copy.InsertAll(rows, RepeatedId.Keep, run);
            return copy;
        }

        var all = _content.FollowedBy(rows as PreparedSource ?? Preparation.Apply(rows));
        return _content.UsesDouble
            ? Build<double>(all, Preparation, Options, _content.Catalog, run ?? RunOptions.Default)
            : Build<float>(all, Preparation, Options, _content.Catalog, run ?? RunOptions.Default);
    }

    private int Remove(Func<RowCatalog, IEnumerable<int>> slots, RunOptions? run)
    {
        using var lease = Hold();
        return _content.Remove(slots, run ?? RunOptions.Default);
    }

    private Kernels.MappedFile.Lease HoldForChange(RepeatedId repeatedIds = default) =>
        !Enum.IsDefined(repeatedIds) ? throw new ArgumentOutOfRangeException(nameof(repeatedIds))
        : Options.QueryEntries is null ? Hold()
        : throw new LowdimException("The rows of a document index come from its texts. Add documents to that index.");

    private RowSource SourceOf<T>(ReadOnlySpan<T> row, string? id, string? label)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RowForms.RequireWidth(row.Length, Columns);
        var values = new DenseMatrix<T>(1, row.Length, row.ToArray());
        var source = new RowBlock<T>(values) { Ids = id is null ? null : [id], Labels = label is null ? null : [label] }.AsSource();
        return _changesQueries ? _forQueries.Apply(source) : source;
    }
}
