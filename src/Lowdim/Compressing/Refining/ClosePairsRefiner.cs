using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>How well the search for close pairs did, judged by rows that were then compared with all others.</summary>
/// <param name="Rows">The rows of that sample.</param>
/// <param name="BrokenRows">
/// Those that were still in a pair outside eps. They were mended, but as great a share of the others was not.
/// </param>
public sealed record PairAudit(int Rows, int BrokenRows);

/// <summary>
/// Refines the rows of the close pairs, which are the ones that break eps, where all pairs are too many. Each row meets the rows of
/// its nearest cells. A fresh sample then meets all rows, and if it shows that pairs were missed, the search is widened.
/// </summary>
internal sealed class ClosePairsRefiner<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int CellRows = 512;
    private const int FirstProbes = 8;
    private const int Widening = 3;
    private const int MaxSearches = 3;
    private const double MaxShareOfCells = 0.25;
    private const int AuditRows = 2000;
    private const int TrainingRowsPerCell = 32;
    private const int MaxTrainingValues = 1 << 24;
    private const int MaxVisits = 1 << 24;

    private readonly RefinedRows<T> _rows;
    private readonly PairSweep<T> _sweep;
    private readonly int[] _all;
    private readonly ulong _seed;
    private readonly T[] _origin;
    private readonly double _unit;
    private readonly CoarseQuantizer _cells;
    private readonly int[][] _residents;

    public ClosePairsRefiner(RefinedRows<T> rows, ulong seed, RunOptions run)
    {
        (_rows, _sweep, _all, _seed) = (rows, new(rows), [.. Enumerable.Range(0, rows.Count)], seed);
        int cells = (int)Math.Clamp(rows.Count / CellRows, 1, 3 * Math.Sqrt(rows.Count));
        int count = Math.Min(Math.Min(rows.Count, cells * TrainingRowsPerCell), Math.Max(1, MaxTrainingValues / rows.Original.Columns));
        var sample = rows.Original.Gather(Draw(stream: 2, count), run);
        _origin = DenseGramEstimator<T>.MedianOf(sample);
        double[] distances =
            [.. Enumerable.Range(0, count).Select(row => new RowView<T>(sample, row).DistanceTo(new(_origin), SearchMetric.L2))];
        _unit = distances.Where(distance => distance > 0).Order().ToArray() is [_, ..] sorted ? sorted[sorted.Length / 2] : 1;
        _cells = CoarseQuantizer.Fit(ToPoints(sample), cells, run);
        _residents = VisitorsOfCells(_all, ranks: ..1, run);
    }

    /// <summary>Returns null if the search would have to be so wide that a check of all pairs costs little more.</summary>
    public PairAudit? Refine(RunOptions run)
    {
        for (int search = 0, searched = 0, probes = FirstProbes; probes <= MaxShareOfCells * _cells.Count; search++)
        {
            double start = 1 - Math.Pow(0.25, search), share = 0.75 * (1 - start);
            Search(_all, searched..probes, run.Part(start, share));
            Mend(probes, run);

            int[] sample = [.. Draw(stream: 3 + search, Math.Min(AuditRows, _all.Length)).Order()];
            bool[] broken = new bool[_all.Length];
            _sweep.Broken = row => broken[row] = true;
            _sweep.Between(sample, _all, run.Silent);
            _sweep.Broken = null;
            Mend(probes, run);
            if (sample.Count(row => broken[row]) is var count && (count == 0 || search == MaxSearches - 1))
            {
                run.Progress?.Report(1);
                return new(sample.Length, count);
            }

            (searched, probes) = (probes, probes * Widening);
        }

        return null;
    }

    private int[] Draw(int stream, int count) =>
        new RandomSequence(new(_seed, Purpose.CodeTrials), stream).NextDistinct(count, _rows.Count);

    private void Mend(int probes, RunOptions run)
    {
        while (_rows.RefineBlamed(run) is [_, ..] changed)
        {
            Search(changed, ..probes, run.Silent);
        }
    }

    private void Search(int[] numbers, Range ranks, RunOptions run)
    {
        for (int first = 0, batch = MaxVisits / ranks.End.Value; first < numbers.Length; first += batch)
        {
            var some = numbers.AsMemory(first, Math.Min(batch, numbers.Length - first));
            foreach (var (cell, visitors) in VisitorsOfCells(some, ranks, run).Index())
            {
                _sweep.Between(visitors.Length == 0 ? default : _residents[cell], visitors, run.Silent);
                run.Progress?.Report((first + (some.Length * (cell + 1.0) / _cells.Count)) / numbers.Length);
            }
        }
    }

    /// <summary>For each cell, those of the rows that have it at these ranks among their nearest.</summary>
    private int[][] VisitorsOfCells(ReadOnlyMemory<int> numbers, Range ranks, RunOptions run)
    {
        const int RowsAtOnce = 48;
        int probes = ranks.End.Value;
        List<int>[] visitors = [.. Enumerable.Range(0, _cells.Count).Select(_ => new List<int>())];
        var buffer = new BlockBuffer<T>();
        for (int first = 0, count; first < numbers.Length; first += count)
        {
            var some = numbers.Slice(first, count = Math.Min(_rows.Original.BlockRows, numbers.Length - first));
            var (rows, nearest) = (_rows.Original.Gather(some, run, buffer), new long[count * probes]);
            Work.ForRanges(count, RowsAtOnce, 1, run.Silent, (start, length) =>
                _cells.FindNearest(ToPoints(rows.Slice(start, length)).AsStrided(), nearest.AsSpan(start * probes, length * probes)));
            for (int row = 0; row < count; row++)
            {
                foreach (long key in nearest.AsSpan(row * probes, probes)[ranks])
                {
                    visitors[ScoreKeys.Row(key)].Add(some.Span[row]);
                }
            }
        }

        return Array.ConvertAll(visitors, list => list.ToArray());
    }

    // Near the origin and of ordinary size, so that float serves whatever the offset and the scale.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DenseMatrix<float> ToPoints(DenseMatrix<T> rows)
    {
        var points = DenseMatrix<float>.Uninitialized(rows.Rows, rows.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            var values = rows.Row(row);
            var point = points.Row(row);
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = (float)double.ClampNative(double.CreateTruncating(values[i] - _origin[i]) / _unit, -1e9, 1e9);
            }
        }

        return points;
    }
}
