using System.Numerics;
using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Measures the recall of a search of the codes. Each held-out row is a query among all rows but itself, its copies and its near
/// copies, which would be found for nothing.
/// </summary>
internal sealed class RecallTrial<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Top = 10;

    private const int MaxQueries = 1000;
    private const int MaxQueryValues = 1 << 22;

    private readonly DistinctRows<T> _rows;
    private readonly SearchMetric _metric;
    private readonly DenseMatrix<T> _queries;
    private readonly Neighbor[][] _exact;
    private readonly CopyRadius[] _radii;

    public RecallTrial(DistinctRows<T> rows, SearchMetric metric, ulong seed, RunOptions run)
    {
        (_rows, _metric) = (rows, metric);
        int count = Math.Min(rows.Store.Count, Math.Clamp(MaxQueryValues / rows.Store.Columns, 1, MaxQueries));
        int[] order = new RandomSequence(new(seed, Purpose.CodeTrials), row: 0)
            .NextDistinct(Math.Min(rows.Store.Count, CopyGroups.SampledPerQuery * count), rows.Store.Count);
        var groups = CopyGroups.Of(rows.Store.Gather(order, run), metric, rows.Store.Count, seed, run);
        int[] held = [.. groups.Leaders.Take(count).OrderBy(place => order[place])];
        HeldOut = Array.ConvertAll(held, place => order[place]);
        Copies = new(rows.NumberOfRow.Length - rows.Store.Count, groups.NearCopies, NearAreSampled: order.Length < rows.Store.Count);
        (_queries, _radii) = (rows.Store.Gather(HeldOut, run), Array.ConvertAll(held, groups.RadiusAt));
        _exact = [.. rows.Store.FindNearest(_queries, Top, metric, run, (query, _, row) => IsCopy(query, row)).Select(WithCopies)];
    }

    public CopyCount Copies { get; }

    /// <summary>The queries' rising numbers among the distinct rows.</summary>
    public int[] HeldOut { get; }

    /// <summary>The distinct rows that a query must not find.</summary>
    public Predicate<int> SkippedBy(int query) => number =>
    {
        using var row = new Scratch<T>(_queries.Columns);
        _rows.Store.Read(number, row.Span);
        return IsCopy(query, row.Span);
    };

    /// <summary>The rows of a sample that are no queries, to fit on. Where most are, that would leave too few, and all are taken.</summary>
    public long[] Unseen(long[] sample) =>
        Array.FindAll(sample, row => Array.BinarySearch(HeldOut, (int)row) < 0) is var unseen && 2 * unseen.Length > sample.Length
            ? unseen
            : sample;

    /// <summary>The quantizer with the fewest bits that reaches the recall, or else the widest.</summary>
    public (Quantizer Quantizer, MeasuredRecall Recall) Choose(QuantizerFit<T> fit, double recall, RunOptions run)
    {
        (Quantizer, MeasuredRecall)? chosen = null;
        for (int low = 1, high = Quantizer.MaxBits, tried = 0; low <= high; tried++)
        {
            var quantizer = fit.Best((low + high) / 2);
            var measured = Measure(quantizer, run.Part(tried / 4.0, 1 / 4.0));
            chosen = measured.Value >= recall || (chosen is null && quantizer.Bits == Quantizer.MaxBits) ? (quantizer, measured) : chosen;
            (low, high) = measured.Value >= recall ? (low, quantizer.Bits - 1) : (quantizer.Bits + 1, high);
        }

        return chosen!.Value;
    }

    public MeasuredRecall Measure(Quantizer quantizer, RunOptions run)
    {
        var blocks = _rows.Store.Read<T>(_rows.Store.BlockRows, run).Select(block =>
        {
            byte[] codes = new byte[block.Rows * quantizer.CodeBytes];
            quantizer.Encode(block.Values.ToDense(), codes, run.Silent);
            return new ScanBlock(new(quantizer, codes), _metric, run);
        });
        return RecallOf(CodeScan.Find(quantizer, blocks, _queries, Top, _metric, run, SkippedBy), run);
    }

    /// <summary>The recall of lists that hold, for each query, the <see cref="Top"/> distinct rows that it does not skip.</summary>
    public MeasuredRecall RecallOf(Neighbor[][] found, RunOptions run)
    {
        var measured = new Neighbor[found.Length][];
        Work.For(found.Length, run.Silent, query =>
        {
            var row = new T[_queries.Columns];
            measured[query] = [.. WithCopies(found[query]).Select(neighbor =>
            {
                _rows.Store.Read(neighbor.Row, row);
                return neighbor with { Distance = new RowView<T>(row).DistanceTo(new(_queries, query), _metric) };
            }).OrderBy(neighbor => neighbor.Distance)];
        });
        return MeasuredRecall.Of(measured, _exact, Top);
    }

    private bool IsCopy(int query, ReadOnlySpan<T> row) => _radii[query].Covers<T>(new(_queries, query), new(row));

    private Neighbor[] WithCopies(Neighbor[] found) =>
        [.. found.SelectMany(other => Enumerable.Repeat(other, _rows.CopiesOf(other.Row))).Take(Top)];
}
