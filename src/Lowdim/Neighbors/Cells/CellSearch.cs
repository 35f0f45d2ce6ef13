using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A row's estimated squared distance, and the deviation of that estimate.</summary>
internal readonly record struct Candidate(int Slot, float Estimate, float Deviation);

/// <summary>
/// One query's way through an <see cref="InvertedFile"/>. It scans the signs of the cells near the query, and reads the other bits
/// of only those rows that the error bound of the signs cannot rule out. A thread has one, for one query at a time.
/// </summary>
internal sealed class CellSearch
{
    // These are probed whatever the rule says, since a query may lie on their border.
    private const int MinProbes = 2;

    // The cells up to the limit are probed in so many ever wider rings, which spares sorting them.
    private const int Rings = 4;

    // Records are fetched while so many wait.
    private const int Waiting = 24;

    // What the rounding of the query to 16 bits and of the sums to float can add to the error, as shares of its length and square.
    private const float QueryRounding = 5e-5f;
    private const float SumRounding = 1e-6f;

    private static readonly float SignRounding = (float)CodeSegment.RoundingOf(1);

    [ThreadStatic]
    private static CellSearch? _ofThread;

    private readonly List<(float Least, int Cell, int Place)> _waiting = [];
    private readonly List<Candidate> _candidates = [];
    private readonly List<int> _ring = [];
    private float[] _scores = [];
    private ulong[] _open = [];
    private float[] _distances = [];
    private float[] _keys = [];
    private ulong[] _tables = [];
    private short[] _rounded = [];

    private InvertedFile _file = null!;
    private NearestList _nearest = null!;
    private CellMasks? _masks;
    private float _deviations;
    private float _step;
    private float _offset;
    private float _tableVariance;
    private float _queryLength;
    private float _floor;
    private double _border;

    public static CellSearch OfThread => _ofThread ??= new();

    /// <summary>The work of the last search, counted so that tuning is repeatable. A unit is about a nanosecond.</summary>
    public double Work { get; private set; }

    /// <summary>The squared distance of the nearest cell.</summary>
    public float Nearest { get; private set; }

    /// <summary>The estimate of the last of the candidates that were asked for.</summary>
    public float Last { get; private set; }

    /// <summary>
    /// The <paramref name="count"/> codes with the least estimates for a rotated point, and those that the error bounds cannot tell
    /// from them, in no order. The span lasts until the thread's next search. The last of them counts as no nearer than the
    /// <paramref name="floor"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<Candidate> Find(
        InvertedFile file, ReadOnlySpan<float> point, int count, ProbeRule rule, CellMasks? masks, Predicate<int>? skips, float floor)
    {
        _floor = floor;
        (_file, _nearest, _masks, _deviations) = (file, new(count) { Skips = skips }, masks, (float)rule.Deviations);
        var query = Start(point);
        var keys = _keys.AsSpan(0, file.Centroids.PaddedCount);
        int next = Lanes.IndexOfLeast(keys);
        (Nearest, _border) = (keys[next], rule.Border);
        for (int probes = 0; (probes < MinProbes || Last == float.MaxValue) && keys[next] < float.PositiveInfinity; probes++)
        {
            int cell = next;
            keys[cell] = float.PositiveInfinity;
            Fetch(next = Lanes.IndexOfLeast(keys));
            Probe(cell, query);
            Refine(query);
        }

        float inner = keys[next];
        for (int ring = Rings; ring > 0 && inner < float.PositiveInfinity && inner <= LimitFor(rule); ring--)
        {
            inner = ring == 1 ? LimitFor(rule) : inner + ((LimitFor(rule) - inner) / ring);
            var cells = CellsWithin(inner, keys);
            for (int i = 0; i < cells.Length; i++)
            {
                if (keys[cells[i]] <= LimitFor(rule))
                {
                    Fetch(cells[Math.Min(i + 1, cells.Length - 1)]);
                    Probe(cells[i], query);
                }

                keys[cells[i]] = float.PositiveInfinity;
            }

            Refine(query);
        }

        (_file, _masks) = (null!, null);
        return Survivors();
    }

    private static Span<TItem> Sized<TItem>(ref TItem[] buffer, int length) =>
        (buffer = buffer.Length < length ? new TItem[length] : buffer).AsSpan(0, length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RoundedPoint Start(ReadOnlySpan<float> point)
    {
        var query = RoundedPoint.Of(point, Sized(ref _rounded, point.Length));
        int cells = _file.Centroids.PaddedCount;
        _file.Centroids.Measure(query, Sized(ref _distances, cells));
        _distances.AsSpan(0, cells).CopyTo(Sized(ref _keys, cells));
        Elementwise.AddScaled<float>(_masks?.Biases ?? _file.LeastBiases, 1, _keys);
        (_step, _offset) = SignPlanes.MakeTables(point, Sized(ref _tables, _file.Quantizer.SignBytes * SignScan.TableWords));

        // Each four columns add an even error of up to half a step, and the levels are half the signs.
        _tableVariance = _step * _step * (point.Length / 4 / 12f / 4);
        (Work, Last, _queryLength) = (point.Length * (3 + (0.03 * cells)), float.MaxValue, MathF.Sqrt(query.SquaredLength));
        _waiting.Clear();
        _candidates.Clear();
        return query;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float LimitFor(ProbeRule rule) =>
        rule.LimitFor(Last, Nearest, _border) is var limit && _masks is null ? limit : Nearest + (_masks!.Narrowing * (limit - Nearest));

    // Only the part of the query across a row meets the row's error. For a row that matters, that is within the last distance.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float SquaredLever(int cell) => Math.Clamp(Last - _file.LeastBiases[cell], 0, _distances[cell]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> CellsWithin(float limit, ReadOnlySpan<float> keys)
    {
        _ring.Clear();
        for (int first = 0; first < keys.Length; first += Vector<float>.Count)
        {
            for (ulong within = Lanes.BitsOf(Vector.LessThanOrEqual(new Vector<float>(keys[first..]), new(limit)));
                within != 0; within &= within - 1)
            {
                _ring.Add(first + BitOperations.TrailingZeroCount(within));
            }
        }

        return CollectionsMarshal.AsSpan(_ring);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fetch(int cell) => Prefetching.Start(_file.Cells[Math.Min(cell, _file.Cells.Length - 1)].Blocks.Span);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Probe(int number, RoundedPoint query)
    {
        var cell = _file.Cells[number];
        var open = Sized(ref _open, cell.BlockCount);
        if (_masks is not null)
        {
            _masks.Of(number).CopyTo(open);
        }
        else if (!open.IsEmpty)
        {
            open.Fill(ulong.MaxValue);
            open[^1] >>= (open.Length * Cell.BlockRows) - cell.Count;
        }

        float slack = 2 * _deviations * MathF.Sqrt((SignRounding * SignRounding * SquaredLever(number)) + _tableVariance);
        float start = _distances[number] - (2 * SumRounding * query.SquaredLength);
        var tables = _tables.AsSpan(0, _file.Quantizer.SignBytes * SignScan.TableWords);
        var scores = Sized(ref _scores, open.Length * Cell.BlockRows);
        SignPlanes.Screen(cell.Blocks.Span, tables, _step, _offset + slack, Last - start, open, scores);
        Work += open.Length * (15.0 + _file.Quantizer.SignBytes);
        if (Last == float.MaxValue)
        {
            Queue(number, open, start, BoundOnBest(open, scores), query);
            Refine(query);
        }

        Queue(number, open, start, Last - start, query);
    }

    // With no limit yet, the best rows of a cell go first and give one. The least scores of so many lanes bound as many rows.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float BoundOnBest(ReadOnlySpan<ulong> open, ReadOnlySpan<float> scores)
    {
        Span<float> least = stackalloc float[Cell.BlockRows];
        Span<long> keys = stackalloc long[Cell.BlockRows];
        least.Fill(float.MaxValue);
        for (int block = 0; block < open.Length; block++)
        {
            for (ulong left = open[block]; left != 0; left &= left - 1)
            {
                int row = BitOperations.TrailingZeroCount(left);
                least[row] = float.MinNative(least[row], scores[(block * Cell.BlockRows) + row]);
            }
        }

        for (int row = 0; row < keys.Length; row++)
        {
            keys[row] = ScoreKeys.Of(least[row], row);
        }

        int place = Math.Min(_nearest.Capacity, keys.Length) - 1;
        ScoreKeys.Select(keys, place);
        return ScoreKeys.Score(keys[place]);
    }

    /// <summary>Lets the open rows with a score up to the limit wait for their records, and closes them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Queue(int number, Span<ulong> open, float start, float limit, RoundedPoint query)
    {
        for (int block = 0; block < open.Length; block++)
        {
            if (open[block] == 0)
            {
                continue;
            }

            var scores = MemoryMarshal.Cast<float, Vector<float>>(_scores.AsSpan(block * Cell.BlockRows, Cell.BlockRows));
            var (within, bound) = (0UL, new Vector<float>(float.MinNative(limit, Last - start)));
            for (int i = 0; i < scores.Length; i++)
            {
                within |= Lanes.BitsOf(Vector.LessThanOrEqual(scores[i], bound)) << (i * Vector<float>.Count);
            }

            for (within &= open[block], open[block] &= ~within; within != 0; within &= within - 1)
            {
                int place = (block * Cell.BlockRows) + BitOperations.TrailingZeroCount(within);
                _waiting.Add((start + _scores[place], number, place));
                Prefetching.Start<byte>(_file.Cells[number].Record(place));
            }

            if (_waiting.Count >= Waiting)
            {
                Refine(query);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refine(RoundedPoint query)
    {
        foreach (var (least, number, place) in CollectionsMarshal.AsSpan(_waiting))
        {
            if (least > Last)
            {
                continue;
            }

            var cell = _file.Cells[number];
            var record = cell.Record(place);
            var (slot, (term, factor)) = (CellQuantizer.SlotIn(record), CellQuantizer.FiguresIn(record));
            float product = query.Product(cell.Signs(place), Cell.BlockRows, CellQuantizer.MagnitudesIn(record));
            float estimate = _distances[number] + term - (2 * factor * product);
            float deviation = DeviationOf(Math.Max(estimate, _floor) - _file.LeastBiases[number], factor, _distances[number])
                + (SumRounding * query.SquaredLength);
            Work += 30 + (0.25 * record.Length);
            if (IsOpen(estimate, deviation) && _nearest.Skips?.Invoke(slot) != true)
            {
                _nearest.Offer(slot, estimate);
                Last = (float)Math.Clamp(_nearest.Limit, _floor, float.MaxValue);
                _candidates.Add(new(slot, estimate, deviation));
            }
        }

        _waiting.Clear();
    }

    // The error grows with the true distance D, and within the bound D^2 <= estimate + 2 z slope D.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float DeviationOf(float estimate, float factor, float squaredToCentroid)
    {
        float slope = (factor * _file.Quantizer.Rounding) + (QueryRounding * _queryLength), reach = _deviations * slope;
        float farthest = reach + MathF.Sqrt((reach * reach) + float.MaxNative(0, estimate));
        return 2 * slope * float.MinNative(farthest, MathF.Sqrt(squaredToCentroid));
    }

    // The last estimate has an error of about the same size.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOpen(float estimate, float deviation) => estimate - (1.4f * _deviations * deviation) <= Last;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Candidate> Survivors()
    {
        var candidates = CollectionsMarshal.AsSpan(_candidates);
        int kept = 0;
        foreach (var candidate in candidates)
        {
            candidates[kept] = candidate;
            kept += IsOpen(candidate.Estimate, candidate.Deviation) ? 1 : 0;
        }

        return candidates[..kept];
    }
}
