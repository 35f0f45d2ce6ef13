using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>One query of a scan: its rounded form, and the nearest rows so far.</summary>
internal sealed class ScanQuery
{
    private readonly Quantizer _quantizer;
    private readonly SearchMetric _metric;
    private readonly double[] _values;
    private readonly float[] _prepared;
    private readonly VectorExtent _extent;
    private readonly NearestList _nearest;

    // For each segment, what a step of the bytes is worth, and what numbering the levels from 0 adds to a product.
    private readonly double[] _steps;
    private readonly double[] _offsets;

    // For each segment, the most that the bits of its low plane can add to a product.
    private readonly double[] _lowLimits;
    private double _squaredError;

    // The block at hand, and the unit of this query's terms in it.
    private ScanBlock? _block;
    private double _unit;

    private ScanQuery(Quantizer quantizer, SearchMetric metric, NearestList nearest, double[] values)
    {
        (_quantizer, _metric, _values, _nearest) = (quantizer, metric, values, nearest);
        _prepared = new float[quantizer.PreparedQueryLength];
        quantizer.PrepareQuery<double>(values, _prepared);
        _extent = quantizer.ExtentOf(_prepared);
        (_steps, _offsets) = (new double[quantizer.Segments.Length], new double[quantizer.Segments.Length]);
        (_lowLimits, LowLimits) = (new double[_steps.Length], new float[_steps.Length]);
        (Weights, Scales) = (new float[ScanBlock.FirstGainTerm + _steps.Length], new float[_steps.Length]);
    }

    /// <summary>Its figure for each term of the block at hand.</summary>
    public float[] Weights { get; }

    /// <summary>Its factor for the products of each segment.</summary>
    public float[] Scales { get; }

    /// <summary>For each segment, the part of its gain's weight that stands in for the low plane until that is scanned.</summary>
    public float[] LowLimits { get; }

    /// <summary>No row of the block at hand with a lower score can enter the list.</summary>
    public float Threshold { get; private set; }

    /// <summary>Makes a query, and writes its bytes to its place among each segment's words for a group of queries.</summary>
    public static ScanQuery Create<T>(
        Quantizer quantizer, SearchMetric metric, NearestList nearest, ReadOnlySpan<T> values, uint[][] words, int place)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var query = new ScanQuery(quantizer, metric, nearest, Precision.Convert<T, double>(values));
        for (int segment = 0; segment < words.Length; segment++)
        {
            query.Round(segment, MemoryMarshal.Cast<uint, sbyte>(words[segment].AsSpan(place)));
        }

        return query;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Enter(ScanBlock block)
    {
        double along = _extent.Coordinate - (_metric == SearchMetric.L2 ? block.Origin : 0);
        double length = Math.Sqrt((along * along) + _extent.SquaredRest);
        (_block, _unit) = (block, _metric == SearchMetric.L2 ? Math.Max(length, block.Unit) : length == 0 ? 1 : length);
        Weights[ScanBlock.CoordinateTerm] = (float)(along / _unit);
        Weights[ScanBlock.SquaresTerm] = _metric == SearchMetric.L2 ? (float)(block.Unit / _unit) : 0;
        Weights[ScanBlock.QueryErrorTerm] = (float)(Math.Sqrt(_squaredError) / _unit);
        Weights[ScanBlock.SlackTerm] = (float)(length / _unit);
        for (int segment = 0; segment < Scales.Length; segment++)
        {
            Weights[ScanBlock.FirstGainTerm + segment] = (float)((_lowLimits[segment] - _offsets[segment]) / _unit);
            LowLimits[segment] = (float)(_lowLimits[segment] / _unit);
            Scales[segment] = (float)(_steps[segment] / _unit);
        }

        SetThreshold();
    }

    /// <summary>Estimates the distance of a row of the block at hand. A refined row is decoded, and measured as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Offer(int row, int number, Span<double> decoded, in CodeScratch scratch)
    {
        double rank;
        if (_block!.IsRefined[row])
        {
            _block.Codes.Decode(row, decoded, scratch);
            rank = new RowView<double>(decoded).DistanceTo(new(_values), _metric);
            rank = _metric == SearchMetric.L2 ? rank * rank : rank;
        }
        else
        {
            var code = _block.Codes.CodeOf(row);
            rank = RankOf(_quantizer.ExtentOf(code), _quantizer.EstimateRestProduct(_prepared, code, scratch));
        }

        if (rank <= _nearest.Limit)
        {
            _nearest.Offer(number, rank);
            SetThreshold();
        }
    }

    /// <summary>The rows, nearest first. Estimates are ranked as they are, and only then cut to the range of the metric.</summary>
    public Neighbor[] Drain()
    {
        var found = _nearest.Drain();
        foreach (ref var neighbor in found.AsSpan())
        {
            neighbor = new(neighbor.Row, _metric switch
            {
                SearchMetric.L2 => Math.Sqrt(Math.Max(0, neighbor.Distance)),
                SearchMetric.Cosine => Math.Clamp(neighbor.Distance, 0, 2),
                _ => neighbor.Distance,
            });
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double RankOf(VectorExtent row, double product) => _metric switch
    {
        SearchMetric.L2 => row.SquaredDistance(_extent, product),
        SearchMetric.InnerProduct => 0 - row.InnerProduct(_extent, product),
        _ when row.SquaredLength == 0 || _extent.SquaredLength == 0 => row.SquaredLength == _extent.SquaredLength ? 0 : 1,
        _ => 1 - (row.InnerProduct(_extent, product) / Math.Sqrt(row.SquaredLength * _extent.SquaredLength)),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetThreshold()
    {
        var (limit, origin) = (_nearest.Limit, _block!.Origin);
        double least = _metric switch
        {
            SearchMetric.L2 => (((1 - ScanBlock.Rounding) * _extent.SquaredDistance(new(origin, 0), 0)) - limit) / 2,
            SearchMetric.InnerProduct => -limit - (origin * _extent.Coordinate),
            _ => (1 - limit) * Math.Sqrt(_extent.SquaredLength),
        } / (_unit * _block.Unit);

        // The last term is for scores that underflowed.
        Threshold = (float)(least - (ScanBlock.Rounding * Math.Abs(least)) - 1e-30);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Round(int number, Span<sbyte> bytes)
    {
        var segment = _quantizer.Segments[number];
        var values = _prepared.AsSpan(segment.FirstColumn, segment.Bits == 0 ? 0 : segment.Columns);
        double step = _steps[number] = StepFor(values), scale = step == 0 ? 0 : 1 / step, sum = 0, sizes = 0, squaredError = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double rounded = Math.Round(values[i] * scale), error = values[i] - (rounded * step);
            bytes[(i / 4 * 4 * BitPlane.QueryGroup) + (i % 4)] = (sbyte)(int)rounded;
            (sum, sizes, squaredError) = (sum + rounded, sizes + Math.Abs(rounded), squaredError + (error * error));
        }

        _offsets[number] = Levels.Middle(segment.Bits) * sum * step;
        _lowLimits[number] = Levels.Middle(BitPlane.LowBitsOf(segment.Bits)) * (sum + sizes) * step;
        _squaredError += squaredError;
    }

    // The finest step at which every byte, and every 16-bit sum of the kernel, stays in range.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double StepFor(ReadOnlySpan<float> values)
    {
        const int RunValues = 4 * BitPlane.RunSteps;
        double step = 0;
        Span<double> sums = stackalloc double[4];
        for (; !values.IsEmpty; values = values[Math.Min(RunValues, values.Length)..])
        {
            sums.Clear();
            float largest = 0;
            for (int i = 0; i < Math.Min(RunValues, values.Length); i++)
            {
                sums[(i & 2) + (values[i] < 0 ? 1 : 0)] += Math.Abs(values[i]);
                largest = float.MaxNative(largest, Math.Abs(values[i]));
            }

            // Rounding adds up to a half for each of the values in a sum.
            double heaviest = Math.Max(Math.Max(sums[0], sums[1]), Math.Max(sums[2], sums[3]));
            step = Math.Max(step, Math.Max((double)largest / sbyte.MaxValue, heaviest / (BitPlane.MaxRunSum - BitPlane.RunSteps)));
        }

        return step;
    }
}
