using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Finds the nearest stored rows of a query, at a recall that was measured. Unless it is compact, the distances that it gives are exact
/// and a stored row always finds itself. Any number of threads may search it and change it at once.
/// </summary>
/// <example><code>
/// using var index = NeighborIndex.Build(rows, new() { Metric = SearchMetric.Cosine, Recall = 0.95 });
/// Neighbor[] nearest = index.Search&lt;float&gt;(query, top: 10);
/// int row = index.Insert&lt;float&gt;(vector);
/// index.Save("rows.lowdim");
/// </code></example>
public sealed partial class NeighborIndex : IDisposable
{
    private readonly IndexContent _content;
    private readonly MappedFile? _file;

    // Every query gets an answer, so one with a gap is refused where a stored row was dropped.
    private readonly Preparation _forQueries;
    private readonly bool _changesQueries;

    private NeighborIndex(IndexContent content, Preparation preparation, MappedFile? file)
    {
        (_content, Preparation, _file) = (content, preparation, file);
        _forQueries = preparation.Missing is MissingPolicy.DropRows ? preparation.WithMissing(MissingPolicy.Error) : preparation;
        _changesQueries = preparation.ChangesValues || preparation.MissingValues.Count > 0 || _forQueries.Missing != MissingPolicy.Error;
    }

    /// <summary>What the index was asked for.</summary>
    public IndexOptions Options => _content.Options;

    /// <summary>The method in use.</summary>
    public IndexMethod Method => _content.Method;

    /// <summary>The recall on held-out rows. It holds for queries that are like the rows, and is measured again as they change.</summary>
    public MeasuredRecall Recall => _content.Recall;

    /// <summary>How many rows a search measures exactly, at the top that the index is tuned for.</summary>
    public int Candidates => _content.Candidates;

    /// <summary>The number of stored rows.</summary>
    public int Rows
    {
        get
        {
            using var hold = _content.Read();
            return _content.Catalog.Count;
        }
    }

    /// <summary>The number that the next new row gets. It passes <see cref="Rows"/> once rows are removed.</summary>
    public int NextRow => _content.Catalog.NextRow;

    /// <summary>The bits for each value if the index holds only codes, and so gives estimates of the distances. Otherwise null.</summary>
    public int? CompactBits => _content.CompactBits;

    /// <summary>The width of a query.</summary>
    public int Columns => Preparation.Inputs;

    /// <summary>What was done to the rows, and is done to queries and added rows.</summary>
    public Preparation Preparation { get; }

    /// <summary>The name of each row by its number, if they have names. That of a removed row is empty.</summary>
    public IReadOnlyList<string>? Ids => _content.Catalog.HasIds ? field ??= TextsByRow.Of(_content, _content.Catalog.IdAt) : null;

    /// <summary>The label of each row, if they have labels.</summary>
    public IReadOnlyList<string>? Labels =>
        _content.Catalog.HasLabels ? field ??= TextsByRow.Of(_content, _content.Catalog.LabelAt) : null;

    /// <summary>Indexes a copy of dense or sparse rows, in their own precision. The result does not depend on the threads.</summary>
    /// <exception cref="LowdimException">There are no rows, a value is NaN or infinite, or an option is out of range.</exception>
    public static NeighborIndex Build<T>(RowMatrix<T> rows, IndexOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        Finite.Require(rows, 0);
        (options ??= new()).Validate();
        var catalog = new RowCatalog(rows.Rows, ids: null, labels: null);
        var stored = new StoredRows<T>(IsCompact(options, rows.Rows) ? rows : rows.Copy<T>());
        var content = Build(stored.Of(catalog.LiveSlots()), stored, catalog, options, run ?? RunOptions.Default);
        return new(content, Preparation.None(rows.Columns), file: null);
    }

    /// <summary>The same for rows in memory with their ids and labels.</summary>
    public static NeighborIndex Build<T>(RowBlock<T> rows, IndexOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Build<T>(RowSource.Of(rows), options, run);

    /// <summary>
    /// The same for a source, with its ids and labels. The index keeps the preparation of a <see cref="PreparedSource"/>. Dense
    /// rows that would take over a quarter of the memory are copied to the temporary folder, and mapped from there.
    /// </summary>
    /// <typeparam name="T">The precision in which the rows are stored.</typeparam>
    public static NeighborIndex Build<T>(RowSource rows, IndexOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        (options ??= new()).Validate();
        run ??= RunOptions.Default;
        var prepared = rows as PreparedSource ?? Preparation.Fit(rows, run: run.Silent).Apply(rows);
        return Build<T>(prepared, prepared.Preparation, options, earlier: null, run);
    }

    /// <summary>
    /// The min(<paramref name="top"/>, <see cref="Rows"/>) nearest rows that it finds, nearest first, on the calling thread.
    /// </summary>
    /// <exception cref="LowdimException">The width is wrong, or a value is NaN or infinite.</exception>
    public Neighbor[] Search<T>(ReadOnlySpan<T> query, int top)
        where T : unmanaged, IFloatingPointIeee754<T> => Search(query, top, new SearchScope());

    /// <summary>
    /// The same among the rows that a filter allows: always min(<paramref name="top"/>, allowed) of them, however few or far they are.
    /// </summary>
    public Neighbor[] Search<T>(ReadOnlySpan<T> query, int top, RowFilter? filter)
        where T : unmanaged, IFloatingPointIeee754<T> => Search(query, top, new SearchScope(filter));

    /// <summary>The same for many dense or sparse queries, on all threads. Each gets the answer that it would get alone.</summary>
    public SearchResults Search<T>(RowMatrix<T> queries, int top, bool measureRecall = false, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(queries);
        return Search(queries.AsSource(), top, measureRecall, run);
    }

    /// <summary>The same for queries that stream. A <see cref="PreparedSource"/> is taken as it is.</summary>
    public SearchResults Search(RowSource queries, int top, bool measureRecall = false, RunOptions? run = null) =>
        Search(queries, top, new SearchScope(), measureRecall, run);

    /// <summary>The same among the rows that a filter allows.</summary>
    public SearchResults SearchAmong(RowFilter? filter, RowSource queries, int top, bool measureRecall = false, RunOptions? run = null) =>
        Search(queries, top, new SearchScope(filter), measureRecall, run);

    /// <summary>The graph of nearest neighbours: for each row number, the nearest other rows. A removed row has none.</summary>
    public SearchResults SearchSelf(int top, bool measureRecall = false, RunOptions? run = null) =>
        SearchSelfAmong(filter: null, top, measureRecall, run);

    /// <summary>The pairs of stored rows that it finds at a distance of at most <paramref name="within"/>, nearest first.</summary>
    /// <exception cref="LowdimException">There are over ten million, no distance can be that small, or it is compact.</exception>
    public IReadOnlyList<NeighborPair> FindPairs(double within, RunOptions? run = null)
    {
        using var lease = Hold();
        return within >= 0 || (within < 0 && Options.Metric == SearchMetric.InnerProduct)
            ? _content.FindPairs(within, run ?? RunOptions.Default)
            : throw new LowdimException($"The distance limit must be 0 or more, not {within}.");
    }

    /// <summary>Lets go of the file of an opened index, once the searches that are under way have ended.</summary>
    public void Dispose() => _file?.Dispose();

    /// <summary>The copies among the rows, if the index has just been built and tuned.</summary>
    internal CopyCount? CopyCount => _content.CopyCount;

    internal MappedFile.Lease Hold() => _file?.Hold() ?? default;

    internal IndexContent Content => _content;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Neighbor[] Search<T>(ReadOnlySpan<T> query, int top, SearchScope scope)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        using var lease = Hold();
        return _changesQueries
            ? Search(new DenseMatrix<T>(1, query.Length, query.ToArray()).AsSource(), top, scope, measureRecall: false, null).Neighbors[0]
            : _content.Find(query, top, scope);
    }

    internal SearchResults Search(RowSource queries, int top, SearchScope scope, bool measureRecall, RunOptions? run)
    {
        ArgumentNullException.ThrowIfNull(queries);
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        using var lease = Hold();
        return _content.Find(Prepared(queries), top, scope, measureRecall, run ?? RunOptions.Default);
    }

    internal PreparedSource Prepared(RowSource queries) => queries as PreparedSource ?? _forQueries.Apply(queries);

    internal int CountAllowed(RowFilter filter, int firstRow = 0) => _content.CountAllowed(new(filter, firstRow));

    internal SearchResults SearchSelfAmong(RowFilter? filter, int top, bool measureRecall, RunOptions? run)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        using var lease = Hold();
        return _content.FindForStored(top, new(filter), measureRecall, run ?? RunOptions.Default) with { QueryIds = Ids };
    }

    /// <summary>This index as building would have tuned it for another recall, to draw a curve from one structure.</summary>
    internal NeighborIndex Retuned(double recall) => new(_content.Retuned(recall), Preparation, _file);

    /// <summary>Builds from prepared rows. Those that an <paramref name="earlier"/> index starts them with keep their numbers.</summary>
    internal static NeighborIndex Build<T>(
        RowSource rows, Preparation preparation, IndexOptions options, RowCatalog? earlier, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RequireForm(options, rows.IsSparse);
        using var spool = new SpooledRows<T>(rows, options.MemoryBudget, run.Part(0, 0.3));
        var catalog = earlier is null ? spool.Catalog : spool.Catalog.NumberedAfter(earlier);
        var (stored, mapping) = IsCompact(options, catalog.Count) ? (new(new DenseMatrix<T>(0, rows.Columns)), null) : spool.Keep();
        try
        {
            return new(Build(spool.Rows, stored, catalog, options, run.Part(0.3, 0.7)), preparation, mapping);
        }
        catch
        {
            mapping?.Dispose();
            throw;
        }
    }

    private static bool IsCompact(IndexOptions options, int rows) => options.Compact && rows >= IndexBuilder<float>.MinRowsForStructure;

    private static void RequireForm(IndexOptions options, bool isSparse)
    {
        if (options.Compact && isSparse)
        {
            throw new LowdimException("The rows are sparse, and codes for every column would be larger. Such an index cannot be compact.");
        }
    }

    private static IndexContent<T> Build<T>(
        SlotRows<T> rows, StoredRows<T> stored, RowCatalog catalog, IndexOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RequireForm(options, rows.IsSparse);
        var searcher = rows.Count > 0
            ? IndexBuilder<T>.Build(rows, stored, options, run)
            : throw new LowdimException("There are no rows to index.");
        return new(options, catalog, IsCompact(options, rows.Count) ? new(stored.Form) : stored, searcher);
    }
}
