using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// Compares some rows with others, before and after decoding, and blames the pairs that break eps. The product kernel clears a
/// pair only under a bound on its rounding. All others are measured directly, so no verdict rests on an estimate.
/// </summary>
internal sealed class PairSweep<T>(RefinedRows<T> rows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int HeldBytes = 24 << 20;
    private const int PassingBytes = 6 << 20;

    private readonly BlockBuffer<T>[] _buffers = [new(), new(), new(), new()];

    // Another processor adds the squares in another order, and must come to the same verdict.
    private readonly double _eps = rows.Eps - Math.Min(1e-12, rows.Eps / 2);

    /// <summary>Takes the pairs that keep eps, if their range is wanted.</summary>
    public RatioExtremes? Extremes { get; set; }

    /// <summary>Is told of both rows of each pair that breaks eps, on any thread.</summary>
    public Action<int>? Broken { get; set; }

    /// <summary>Checks all pairs of these rows.</summary>
    public void Among(ReadOnlyMemory<int> numbers, RunOptions run) => Run(numbers, others: null, run);

    /// <summary>Checks each of these rows with each of the others but itself.</summary>
    public void Between(ReadOnlyMemory<int> numbers, ReadOnlyMemory<int> others, RunOptions run) => Run(numbers, others, run);

    private static int RowsIn(int bytes, int columns) => Math.Max(1, bytes / Unsafe.SizeOf<T>() / columns);

    private void Run(ReadOnlyMemory<int> numbers, ReadOnlyMemory<int>? others, RunOptions run)
    {
        int heldRows = RowsIn(HeldBytes, rows.Original.Columns), passingRows = RowsIn(PassingBytes, rows.Original.Columns);
        double all = numbers.Length * (others?.Length ?? (numbers.Length / 2.0)), done = 0;
        for (int start = 0; start < numbers.Length; start += heldRows)
        {
            var block = Gather(numbers.Slice(start, Math.Min(heldRows, numbers.Length - start)), 0, run);
            var sweep = new TileSweep<T>(block, DistanceMetric.L2);
            var held = sweep.Prepare(block, run);
            void Meet(ReadyBlock<T> passing, double pairs)
            {
                var part = run.Part(done / all, pairs / all);
                sweep.Run(held, passing, (tile, _) => new Visitor(this, sweep.RatioFactor, held, passing, tile), part);
                done += pairs;
            }

            if (others is null)
            {
                Meet(held, block.Rows / 2.0 * block.Rows);
            }

            for (var rest = others ?? numbers[(start + block.Rows)..]; !rest.IsEmpty; rest = rest[Math.Min(passingRows, rest.Length)..])
            {
                var passing = Gather(rest[..Math.Min(passingRows, rest.Length)], 2, run);
                Meet(sweep.Prepare(passing, run), (double)block.Rows * passing.Rows);
            }
        }
    }

    private PairedBlock<T> Gather(ReadOnlyMemory<int> numbers, int buffer, RunOptions run) => new(
        new(rows.Original.Gather(numbers, run, _buffers[buffer])),
        rows.Decoded.Gather(numbers, run, _buffers[buffer + 1]),
        Array.ConvertAll(numbers.ToArray(), number => (long)number));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Judge(PairedBlock<T> block, int row, PairedBlock<T> other, int otherRow)
    {
        if (block.Numbers[row] == other.Numbers[otherRow])
        {
            return;
        }

        var pair = block.Measure(row, other, otherRow, DistanceMetric.L2);
        var (first, second) = ((int)pair.First.Index, (int)pair.Second.Index);
        if (Math.Abs(pair.Ratio - 1) <= _eps)
        {
            Extremes?.Offer(first, second, pair.Ratio);
            return;
        }

        rows.Blame(first, second, pair.Original);
        Broken?.Invoke(first);
        Broken?.Invoke(second);
    }

    private sealed class Visitor(PairSweep<T> owner, float ratioFactor, ReadyBlock<T> held, ReadyBlock<T> passing, int tile) : ITileVisitor
    {
        private const double Rounding = 2e-6;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool Visit(int otherRow, ReadOnlySpan<float> original, ReadOnlySpan<float> reduced)
        {
            // Until both ends are full their limits are infinite, and nothing is cleared.
            float low = (float)(Math.Max(1 - owner._eps, owner.Extremes?.Low ?? 0) * (1 + Rounding) / ratioFactor);
            float high = (float)(Math.Min(1 + owner._eps, owner.Extremes?.High ?? 2) * (1 - Rounding) / ratioFactor);
            ReadOnlySpan<float> originalErrors = held.Original.Errors.AsSpan(tile), reducedErrors = held.Reduced.Errors.AsSpan(tile);
            float originalError = passing.Original.Errors[otherRow], reducedError = passing.Reduced.Errors[otherRow];
            int i = 0;
            for (; i <= original.Length - Vector<float>.Count; i += Vector<float>.Count)
            {
                Vector<float> before = new(original[i..]), after = new(reduced[i..]);
                var beforeError = new Vector<float>(originalErrors[i..]) + new Vector<float>(originalError);
                var afterError = new Vector<float>(reducedErrors[i..]) + new Vector<float>(reducedError);
                var clear = Vector.GreaterThan(after - afterError, (before + beforeError) * low)
                    & Vector.LessThan(after + afterError, (before - beforeError) * high);
                if (clear != Vector<int>.AllBitsSet)
                {
                    JudgeUnclear(clear, i, otherRow);
                }
            }

            for (; i < original.Length; i++)
            {
                float beforeError = originalErrors[i] + originalError, afterError = reducedErrors[i] + reducedError;
                if (!(reduced[i] - afterError > (original[i] + beforeError) * low
                    && reduced[i] + afterError < (original[i] - beforeError) * high))
                {
                    owner.Judge(held.Block, tile + i, passing.Block, otherRow);
                }
            }

            return true;
        }

        public void Finish()
        {
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private void JudgeUnclear(Vector<int> clear, int first, int otherRow)
        {
            for (int lane = 0; lane < Vector<int>.Count; lane++)
            {
                if (clear[lane] == 0)
                {
                    owner.Judge(held.Block, tile + first + lane, passing.Block, otherRow);
                }
            }
        }
    }
}
