using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Finds the nearest stored rows of a query, at a recall that was measured. The distances that it gives are always exact, and a
/// stored row always finds itself. It is immutable, and serves any number of threads at once.
/// </summary>
/// <example><code>
/// using var index = NeighborIndex.Build(rows, new() { Metric = SearchMetric.Cosine, Recall = 0.95 });
/// Neighbor[] nearest = index.Search&lt;float&gt;(query, top: 10);
/// index.Save("rows.lowdim");
/// </code></example>
public sealed partial class NeighborIndex : IDisposable
{
    private readonly TunedSearcher _searcher;
    private readonly MappedFile? _file;
    private readonly TextList? _ids;
    private readonly TextList? _labels;

    // Every query gets an answer, so one with a gap is refused where a stored row was dropped.
    private readonly Preparation _forQueries;
    private readonly bool _changesQueries;

    private NeighborIndex(
        TunedSearcher searcher, IndexOptions options, Preparation preparation, TextList? ids, TextList? labels, MappedFile? file)
    {
        (_searcher, Options, Preparation, _ids, _labels, _file) = (searcher, options, preparation, ids, labels, file);
        _forQueries = preparation.Missing is MissingPolicy.DropRows ? preparation.WithMissing(MissingPolicy.Error) : preparation;
        _changesQueries = preparation.ChangesValues || preparation.MissingValues.Count > 0 || _forQueries.Missing != MissingPolicy.Error;
    }

    /// <summary>What the index was asked for.</summary>
    public IndexOptions Options { get; }

    /// <summary>The method in use.</summary>
    public IndexMethod Method => _searcher.Method;

    /// <summary>The recall on held-out rows. It holds for queries that are like the rows.</summary>
    public MeasuredRecall Recall => _searcher.Recall;

    /// <summary>How many rows a search measures exactly, at the top that the index is tuned for.</summary>
    public int Candidates => Math.Min(_searcher.Parameters.Candidates, Rows);

    /// <summary>The number of stored rows.</summary>
    public int Rows => _searcher.Count;

    /// <summary>The width of a query.</summary>
    public int Columns => Preparation.Inputs;

    /// <summary>What was done to the rows, and is done to queries and added rows.</summary>
    public Preparation Preparation { get; }

    /// <summary>The name of each row, if they have names.</summary>
    public IReadOnlyList<string>? Ids => _ids;

    /// <summary>The label of each row, if they have labels.</summary>
    public IReadOnlyList<string>? Labels => _labels;

    /// <summary>Indexes a copy of dense or sparse rows, in their own precision. The result does not depend on the threads.</summary>
    /// <exception cref="LowdimException">There are no rows, a value is NaN or infinite, or an option is out of range.</exception>
    public static NeighborIndex Build<T>(RowMatrix<T> rows, IndexOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        Finite.Require(rows, 0);
        return Build(new RowBlock<T>(rows.Copy<T>()), Preparation.None(rows.Columns), options ?? new(), run ?? RunOptions.Default);
    }

    /// <summary>The same for rows in memory with their ids and labels.</summary>
    public static NeighborIndex Build<T>(RowBlock<T> rows, IndexOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Build<T>(RowSource.Of(rows), options, run);

    /// <summary>
    /// The same for a source, with its ids and labels. The index keeps the preparation of a <see cref="PreparedSource"/>.
    /// </summary>
    /// <typeparam name="T">The precision in which the rows are stored.</typeparam>
    public static NeighborIndex Build<T>(RowSource rows, IndexOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        (options ??= new()).Validate();
        run ??= RunOptions.Default;
        var prepared = rows as PreparedSource ?? Preparation.Fit(rows, run: run.Silent).Apply(rows);
        var all = prepared.ReadAll<T>(run.Part(0, 0.3));
        Finite.Require(all.Values, 0);
        return Build(all, prepared.Preparation, options, run.Part(0.3, 0.7));
    }

    /// <summary>
    /// The min(<paramref name="top"/>, <see cref="Rows"/>) nearest rows that it finds, nearest first, on the calling thread.
    /// </summary>
    /// <exception cref="LowdimException">The width is wrong, or a value is NaN or infinite.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Neighbor[] Search<T>(ReadOnlySpan<T> query, int top)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        using var lease = Hold();
        return _changesQueries
            ? Search(new DenseMatrix<T>(1, query.Length, query.ToArray()), top).Neighbors[0]
            : _searcher.Find(query, top);
    }

    /// <summary>The same for many dense or sparse queries, on all threads. Each gets the answer that it would get alone.</summary>
    public SearchResults Search<T>(RowMatrix<T> queries, int top, bool measureRecall = false, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(queries);
        return Search(queries.AsSource(), top, measureRecall, run);
    }

    /// <summary>The same for queries that stream. A <see cref="PreparedSource"/> is taken as it is.</summary>
    public SearchResults Search(RowSource queries, int top, bool measureRecall = false, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(queries);
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        using var lease = Hold();
        return _searcher.Find(queries as PreparedSource ?? _forQueries.Apply(queries), top, measureRecall, run ?? RunOptions.Default);
    }

    /// <summary>The graph of nearest neighbours: for each stored row, its nearest other rows.</summary>
    public SearchResults SearchSelf(int top, bool measureRecall = false, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        using var lease = Hold();
        return _searcher.FindForStored(top, measureRecall, run ?? RunOptions.Default) with { QueryIds = Ids };
    }

    /// <summary>The pairs of stored rows that it finds at a distance of at most <paramref name="within"/>, nearest first.</summary>
    /// <exception cref="LowdimException">There are over ten million, or no distance can be that small.</exception>
    public IReadOnlyList<NeighborPair> FindPairs(double within, RunOptions? run = null)
    {
        using var lease = Hold();
        return within >= 0 || (within < 0 && Options.Metric == SearchMetric.InnerProduct)
            ? _searcher.FindPairs(within, run ?? RunOptions.Default)
            : throw new LowdimException($"The distance limit must be 0 or more, not {within}.");
    }

    /// <summary>
    /// A new index with more rows, numbered after the present ones. It is built and measured afresh, so its recall stays known
    /// however the new rows differ, and it costs as much as building: add rows in batches.
    /// </summary>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or only one side has ids or labels.</exception>
    public NeighborIndex Add(RowSource rows, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        using var lease = Hold();
        var prepared = rows as PreparedSource ?? Preparation.Apply(rows);
        run ??= RunOptions.Default;
        return _searcher is TunedSearcher<float> single
            ? Add(single.Searcher.Rows, prepared, run)
            : Add(((TunedSearcher<double>)_searcher).Searcher.Rows, prepared, run);
    }

    /// <summary>Lets go of the file of an opened index, once the searches that are under way have ended.</summary>
    public void Dispose() => _file?.Dispose();

    /// <summary>The copies among the rows, if the index has just been built and tuned.</summary>
    internal CopyCount? CopyCount => _searcher.CopyCount;

    internal MappedFile.Lease Hold() => _file?.Hold() ?? default;

    /// <summary>This float index as building would have tuned it for other recalls, to draw a curve from one structure.</summary>
    internal IEnumerable<NeighborIndex> Retuned(IEnumerable<double> recalls) =>
        IndexBuilder<float>.Retune(((TunedSearcher<float>)_searcher).Searcher, Options, recalls, RunOptions.Default)
            .Select(tuned => new NeighborIndex(tuned, Options, Preparation, _ids, _labels, _file));

    private static NeighborIndex Build<T>(RowBlock<T> rows, Preparation preparation, IndexOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        options.Validate();
        return rows.Values.Rows == 0 ? throw new LowdimException("There are no rows to index.") : new(
            IndexBuilder<T>.Build(rows.Values, options, run),
            options,
            preparation,
            rows.Ids is null ? null : TextList.Of(rows.Ids),
            rows.Labels is null ? null : TextList.Of(rows.Labels),
            file: null);
    }

    private NeighborIndex Add<T>(RowMatrix<T> stored, PreparedSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var all = new RowCollector<T>(stored.Columns, stored is SparseMatrix<T>, Rows + (rows.Rows ?? 0));
        all.Add(new(stored) { Ids = Ids, Labels = Labels }, 0, Rows);
        foreach (var block in rows.Read<T>(rows.BlockRows, run.Silent))
        {
            if ((block.Ids is null != Ids is null ? "id" : block.Labels is null != Labels is null ? "label" : null) is { } text)
            {
                var setting = text == "id" ? Setting.Id : Setting.Label;
                throw rows.Schema.Place.Error($"either the index or the new rows have {text}s, but not both. Choose with {setting}.");
            }

            all.Add(block with { Values = RowForms.Match(block.Values, stored) }, 0, block.Values.Rows);
        }

        return Build(all.ToBlock(), Preparation, Options, run);
    }
}
