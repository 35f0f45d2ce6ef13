using System.Numerics;
using System.Numerics.Tensors;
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
    private const int Waiting = 12;

    // What the rounding of the query to 16 bits and of the sums to float can add to the error, as shares of its length and square.
    private const float QueryRounding = 1e-4f;
    private const float SumRounding = 1e-6f;

    private static readonly float SignRounding = (float)CodeSegment.RoundingOf(1);

    [ThreadStatic]
    private static CellSearch? _ofThread;

    private readonly float[] _scores = new float[Cell.BlockRows];
    private readonly List<(float Least, int Cell, int Place)> _waiting = [];
    private readonly List<Candidate> _candidates = [];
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

    public static CellSearch OfThread => _ofThread ??= new();

    /// <summary>The work of the last search, counted so that tuning is repeatable. A unit is about a nanosecond.</summary>
    public double Work { get; private set; }

    /// <summary>The estimate of the last of the candidates that were asked for.</summary>
    public float Last => (float)Math.Min(_nearest.Limit, float.MaxValue);

    /// <summary>
    /// The <paramref name="count"/> codes with the least estimates for a rotated point, and those that the error bounds cannot tell
    /// from them, in no order. The span lasts until the thread's next search.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<Candidate> Find(
        InvertedFile file, ReadOnlySpan<float> point, int count, ProbeRule rule, CellMasks? masks, Predicate<int>? skips)
    {
        (_file, _nearest, _masks, _deviations) = (file, new(count) { Skips = skips }, masks, (float)rule.Deviations);
        var query = Start(point);
        var keys = _keys.AsSpan(0, file.Centroids.PaddedCount);
        for (int probes = 0; (probes < MinProbes || Last == float.MaxValue) && TensorPrimitives.MinNumber<float>(keys) is var least
            && least < float.PositiveInfinity; probes++)
        {
            Probe(keys.IndexOf(least), query);
            Refine(query);
        }

        float inner = TensorPrimitives.MinNumber<float>(keys);
        for (int ring = Rings; ring > 0 && inner <= rule.LimitFor(Last); ring--)
        {
            float outer = ring == 1 ? rule.LimitFor(Last) : inner + ((rule.LimitFor(Last) - inner) / ring);
            for (int first = 0; first < keys.Length; first += Vector<float>.Count)
            {
                for (ulong within = Lanes.BitsOf(Vector.LessThanOrEqual(new Vector<float>(keys[first..]), new(outer)));
                    within != 0; within &= within - 1)
                {
                    if (first + BitOperations.TrailingZeroCount(within) is int cell && keys[cell] <= rule.LimitFor(Last))
                    {
                        Probe(cell, query);
                    }
                }
            }

            Refine(query);
            inner = outer;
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
        TensorPrimitives.Add<float>(_distances.AsSpan(0, cells), _masks?.Biases ?? _file.LeastBiases, Sized(ref _keys, cells));
        (_step, _offset) = SignPlanes.MakeTables(point, Sized(ref _tables, _file.Quantizer.SignBytes * SignScan.TableWords));

        // Each four columns add an even error of up to half a step, and the levels are half the signs.
        _tableVariance = _step * _step * (point.Length / 4 / 12f / 4);
        Work = point.Length * (3 + (0.03 * cells));
        _waiting.Clear();
        _candidates.Clear();
        return query;
    }

    // Only the part of the query across a row meets the row's error. For a row that matters, that is within the last distance.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float SquaredLever(int cell) => Math.Clamp(Last - _file.LeastBiases[cell], 0, _distances[cell]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Probe(int number, RoundedPoint query)
    {
        var cell = _file.Cells[number];
        var blocks = cell.Blocks.Span;
        var masks = _masks is null ? [] : _masks.Of(number);
        int blockBytes = Cell.BlockRows * (_file.Quantizer.SignBytes + CellQuantizer.FigureBytes);
        float slack = 2 * _deviations * MathF.Sqrt((SignRounding * SignRounding * SquaredLever(number)) + _tableVariance);
        float start = _distances[number] - (2 * SumRounding * query.SquaredLength);
        _keys[number] = float.PositiveInfinity;
        for (int block = 0, left = cell.Count; left > 0; block++, left -= Cell.BlockRows)
        {
            ulong open = masks.IsEmpty ? ulong.MaxValue >> Math.Max(0, Cell.BlockRows - left) : masks[block];
            if (open == 0)
            {
                continue;
            }

            open &= SignPlanes.Screen(blocks.Slice(block * blockBytes, blockBytes), _tables, _step, _offset + slack, Last - start, _scores);
            Work += 15 + (0.015 * blockBytes);
            for (; open != 0; open &= open - 1)
            {
                int row = BitOperations.TrailingZeroCount(open), place = (block * Cell.BlockRows) + row;
                _waiting.Add((start + _scores[row], number, place));
                if (Last < float.MaxValue)
                {
                    Prefetching.Start<byte>(cell.Record(place));
                }
            }

            if (_waiting.Count >= Waiting && Last < float.MaxValue)
            {
                Refine(query);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refine(RoundedPoint query)
    {
        var waiting = CollectionsMarshal.AsSpan(_waiting);
        if (Last == float.MaxValue && waiting.Length > _nearest.Capacity)
        {
            PutBestFirst(waiting);
        }

        foreach (var (least, number, place) in waiting)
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
            float lever = MathF.Sqrt(Math.Clamp(estimate - _file.LeastBiases[number], 0, _distances[number]));
            float deviation = (lever * ((2 * factor * _file.Quantizer.Rounding) + (QueryRounding * MathF.Sqrt(query.SquaredLength))))
                + (SumRounding * query.SquaredLength);
            Work += 30 + (0.25 * record.Length);
            if (IsOpen(estimate, deviation) && _nearest.Skips?.Invoke(slot) != true)
            {
                _nearest.Offer(slot, estimate);
                _candidates.Add(new(slot, estimate, deviation));
            }
        }

        _waiting.Clear();
    }

    // With no limit yet every row of the first cell waits, and the best of them give the limit that rules most out.
    private void PutBestFirst(Span<(float Least, int Cell, int Place)> waiting)
    {
        using var keys = new Scratch<long>(waiting.Length);
        using var before = new Scratch<(float Least, int Cell, int Place)>(waiting.Length);
        waiting.CopyTo(before.Span);
        for (int i = 0; i < waiting.Length; i++)
        {
            keys.Span[i] = ScoreKeys.Of(waiting[i].Least, i);
        }

        int best = Math.Min(2 * _nearest.Capacity, waiting.Length);
        ScoreKeys.Select(keys.Span, best - 1);
        for (int i = 0; i < waiting.Length; i++)
        {
            var (_, cell, place) = waiting[i] = before.Span[ScoreKeys.Row(keys.Span[i])];
            Prefetching.Start<byte>(i < best ? _file.Cells[cell].Record(place) : []);
        }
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
