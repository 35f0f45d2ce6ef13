using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// Cuts coordinates of falling variance into segments, and gives each its bits, so that distances between near rows get the least
/// error for the bytes. It is a knapsack, solved by dynamic programming over the cuts and the bytes spent.
/// </summary>
internal sealed class BitAllocation
{
    // A coordinate without bits gives near rows an error that does not average out. On sentence vectors and images it cost as
    // much recall as 2 to 5 times that much random error.
    private const double DroppedPenalty = 3;

    private const int BudgetSteps = 512;
    private const int TailCuts = 8;

    private readonly int[] _cuts;

    // Running sums at the cuts. Near rows differ less along strong axes than random ones do, hence the root.
    private readonly double[] _variances;
    private readonly double[] _weights;

    /// <param name="axisVariances">The variance along each leading axis.</param>
    /// <param name="tailVariance">That of all other coordinates together.</param>
    /// <param name="columns">The number of coordinates.</param>
    public BitAllocation(ReadOnlySpan<double> axisVariances, double tailVariance, int columns)
    {
        int axes = axisVariances.Length, tail = columns - axes;
        var cuts = new SortedSet<int> { 0, axes, columns };
        for (int cut = 1; cut < axes; cut = cut < 8 ? 2 * cut : cut + (cut < 64 ? 8 : 16))
        {
            cuts.Add(cut);
        }

        for (int i = 1; i < TailCuts; i++)
        {
            cuts.Add(axes + (tail / 8 * i / TailCuts * 8));
        }

        _cuts = [.. cuts];
        (_variances, _weights) = (new double[_cuts.Length], new double[_cuts.Length]);
        for (int i = 1; i < _cuts.Length; i++)
        {
            (_variances[i], _weights[i]) = (_variances[i - 1], _weights[i - 1]);
            for (int column = _cuts[i - 1]; column < _cuts[i]; column++)
            {
                double variance = column < axes ? axisVariances[column] : tailVariance / tail;
                (_variances[i], _weights[i]) = (_variances[i] + variance, _weights[i] + Math.Sqrt(variance));
            }
        }
    }

    /// <summary>The best segments within so many bytes, and their error over that of one segment of <paramref name="bits"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (SegmentShape[] Shapes, double RelativeError) Best(int bytes, int bits)
    {
        int unit = Integers.DivideUp(Math.Max(bytes, 1), BudgetSteps), budget = Math.Max(bytes, 0) / unit;
        var best = new Choice[_cuts.Length, budget + 1];
        for (int end = 1; end < _cuts.Length; end++)
        {
            for (int spent = 0; spent <= budget; spent++)
            {
                best[end, spent] = new(double.PositiveInfinity, 0, 0, 0, 0);
            }

            for (int start = 0; start < end; start++)
            {
                for (int width = 0; width <= Quantizer.MaxBits; width++)
                {
                    int cost = Integers.DivideUp(ShapeOf(start, end, width).Bytes, unit);
                    double error = ErrorOf(start, end, width);
                    for (int spent = cost; spent <= budget; spent++)
                    {
                        ref var before = ref best[start, spent - cost];
                        if (before.Error + error < best[end, spent].Error && before.Segments < Quantizer.MaxSegments)
                        {
                            best[end, spent] = new(before.Error + error, start, width, cost, before.Segments + 1);
                        }
                    }
                }
            }
        }

        var (whole, shapes) = (best[_cuts.Length - 1, budget], new List<SegmentShape>());
        for (int end = _cuts.Length - 1; end > 0 && double.IsFinite(whole.Error);)
        {
            var choice = best[end, budget];
            shapes.Insert(0, ShapeOf(choice.Start, end, choice.Bits));
            (end, budget) = (choice.Start, budget - choice.Cost);
        }

        return ([.. shapes], whole.Error / ErrorOf(0, _cuts.Length - 1, bits));
    }

    // Up to 2 bits, the levels are far coarser than a short length, and the bytes that it saves are a good part of the code.
    private SegmentShape ShapeOf(int start, int end, int bits) =>
        new(_cuts[end] - _cuts[start], bits, bits <= 2 ? SegmentShape.ShortLengthBytes : sizeof(float));

    // A rotation spreads a segment's error evenly, so it meets the mean weight of its coordinates.
    private double ErrorOf(int start, int end, int bits) =>
        (_variances[end] - _variances[start]) * (_weights[end] - _weights[start]) / (_cuts[end] - _cuts[start])
        * (bits == 0 ? DroppedPenalty : CodeSegment.SquaredErrors[bits] / (1 - CodeSegment.SquaredErrors[bits]));

    /// <summary>The last segment of the best way to reach a cut.</summary>
    private readonly record struct Choice(double Error, int Start, int Bits, int Cost, int Segments);
}
