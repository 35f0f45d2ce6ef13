using System.Numerics;

namespace Lowdim;

public sealed partial class CompressedRows
{
    // Each batch of queries costs a reading of the file.
    private const int BatchValues = 1 << 22;

    private static readonly RunOptions OneThread = new() { Threads = 1 };

    private readonly ScanBlock[]?[] _laidOut = new ScanBlock[]?[MetricNames.OfCodes.Count];
    private readonly Lock _layoutGate = new();

    // Every query gets an answer, so one with a gap is refused where a stored row was dropped.
    private Preparation ForQueries =>
        field ??= Preparation.Missing is MissingPolicy.DropRows ? Preparation.WithMissing(MissingPolicy.Error) : Preparation;

    /// <summary>
    /// The min(<paramref name="top"/>, rows) rows whose codes put them nearest, nearest first, on the calling thread. The distances
    /// are estimates.
    /// </summary>
    /// <param name="query">A row as the original ones were.</param>
    /// <param name="top">How many rows to find.</param>
    /// <param name="metric">L2, cosine or the inner product. By default it is the <see cref="Quantizer.Metric"/>.</param>
    /// <exception cref="LowdimException">The width is wrong, or a value is NaN or infinite.</exception>
    public Neighbor[] Search<T>(ReadOnlySpan<T> query, int top, SearchMetric? metric = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RowForms.RequireWidth(query.Length, Preparation.Inputs);
        var prepared = ForQueries.Apply(new DenseMatrix<T>(1, query.Length, query.ToArray()), OneThread);
        return Scan(prepared.ToDense(), top, metric, OneThread)[0];
    }

    /// <summary>The same for many queries, on all threads. Each gets the answer that it would get alone.</summary>
    public SearchResults Search<T>(RowMatrix<T> queries, int top, SearchMetric? metric = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Search<T>(Of(queries), top, metric, run);

    /// <summary>The same for queries that stream. A <see cref="PreparedSource"/> is taken as it is.</summary>
    /// <typeparam name="T">The precision in which the queries are read.</typeparam>
    public SearchResults Search<T>(RowSource queries, int top, SearchMetric? metric = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(queries);
        run ??= RunOptions.Default;
        var prepared = queries as PreparedSource ?? ForQueries.Apply(queries);
        RowForms.RequireWidth(prepared.Columns, Columns);
        var (found, batch) = (new List<Neighbor[]>(), new RowCollector<T>(Columns, sparse: false));
        List<string>? ids = null;
        void ScanBatch()
        {
            double total = prepared.Rows ?? batch.Rows + found.Count;
            found.AddRange(Scan(batch.ToBlock().Values.ToDense(), top, metric, run.Part(found.Count / total, batch.Rows / total)));
            batch.Clear();
        }

        foreach (var block in prepared.Read<T>(BlockRowsFor(Columns), run.Silent))
        {
            batch.Add(new(block.Values.ToDense()), 0, block.Rows);
            ids = block.Ids is null ? ids : ids ?? [];
            ids?.AddRange(block.Ids ?? []);
            if (batch.Entries >= BatchValues)
            {
                ScanBatch();
            }
        }

        if (batch.Rows > 0)
        {
            ScanBatch();
        }

        return new(found) { QueryIds = ids };
    }

    /// <summary>The graph of nearest neighbours: for each decoded row, its nearest other rows.</summary>
    public SearchResults SearchSelf(int top, SearchMetric? metric = null, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        var results = Search<double>(PreparedSource.Checked(this), Math.Min(top, int.MaxValue - 1) + 1, metric, run);
        return results with
        {
            Neighbors = [.. results.Neighbors.Select((list, row) => list.Where(other => other.Row != row).Take(top).ToArray())],
        };
    }

    private Neighbor[][] Scan<T>(DenseMatrix<T> queries, int top, SearchMetric? asked, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(top, 1);
        var metric = CompressionOptions.RequireMetric(asked ?? Quantizer.Metric);
        if (Size.Rows > int.MaxValue)
        {
            throw new LowdimException($"A search takes up to {int.MaxValue} rows, and the file has {Size.Rows}. Search its parts.");
        }

        var blocks = Blocks(run).Select(block => new ScanBlock(block, metric, run));
        if (_loaded is not null)
        {
            lock (_layoutGate)
            {
                blocks = _laidOut[(int)metric] ??= [.. blocks];
            }
        }

        return CodeScan.Find(Quantizer, blocks, queries, (int)Math.Clamp(Size.Rows, 1, top), metric, run);
    }
}
