using System.Globalization;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Tells whether float32 is what broke a pair. It rounds a row by a share of its length, which can outweigh the distance to a close
/// row, and no number of dimensions or draws helps with that.
/// </summary>
internal static class FloatRounding
{
    private const int MaxValues = 1 << 22;

    /// <summary>The typical rounding of a sum of products, in steps of its type at the size of the sum. Long ones go in slabs.</summary>
    public static double StepsOfSum(int terms) => 1 + (Math.Sqrt(Math.Min(terms, Slab.Depth)) / 8);

    /// <summary>Whether an error is enough lower in float64 to be worth the change.</summary>
    public static bool Matters(double inFloat, double inDouble, double eps) => inDouble <= eps || inDouble < 0.9 * inFloat;

    /// <summary>The worst error in float64 of the pairs that did worst against eps. Their rows are asked for by rising number.</summary>
    public static double ErrorInDouble(
        Projection map, Distortion distortion, double eps, Func<long[], RowMatrix<double>> rowsOf, RunOptions run)
    {
        RowPair[] pairs = [.. Failures(distortion.WorstPairs, eps).Take(Math.Max(1, MaxValues / Math.Max(map.Inputs, map.Outputs)))];
        if (pairs.Length == 0)
        {
            return distortion.WorstError;
        }

        long[] numbers = RowPair.RowsOf(pairs);
        var rows = rowsOf(numbers);
        var both = new PairedBlock<double>(new(rows), map.Apply(rows, run.Silent), numbers);
        return pairs.Max(pair => Math.Abs(
            both.Measure(numbers.BinarySearch(pair.First.Index), both, numbers.BinarySearch(pair.Second.Index), distortion.Metric).Ratio
            - 1));
    }

    /// <summary>For an unknown map, a warning if its worst pair is no further outside eps than float32 can put it.</summary>
    public static Diagnostic? Explain(Distortion distortion, RowSource reduced, int inputs, RunOptions run)
    {
        if (distortion.Eps is not { } eps || Failures(distortion.WorstPairs, eps).ToArray() is not [var worst, ..] pairs)
        {
            return null;
        }

        long[] numbers = RowPair.RowsOf(pairs);
        var rows = RowPicker.Pick<double>(reduced, numbers, run).Values.ToDense();
        var origin = new DenseMatrix<double>(1, rows.Columns);
        double[] lengths = [.. numbers.Select((_, row) => RowDistance.BetweenReduced(rows, row, origin, 0, distortion.Metric))];

        double rounding = Math.ScaleB(StepsOfSum(inputs), -23);
        bool IsExplained(RowPair pair)
        {
            double LengthOf(RowName row) => numbers.BinarySearch(row.Index) is >= 0 and int place ? lengths[place] : lengths.Max();
            double relative = (LengthOf(pair.First) + LengthOf(pair.Second)) / pair.Original;
            double noise = rounding * (distortion.Metric == DistanceMetric.L2 ? Math.Sqrt(relative) : relative);

            // Noise adds its own square to a ratio, and a product with the true difference that averages out over the columns. So it
            // lowers a ratio by little, until it is so coarse that the two rows round to nearly the same values.
            double product = 8 * noise / Math.Sqrt(rows.Columns);
            return pair.Ratio > 1
                ? pair.Ratio - 1 - eps <= (2 * noise * noise) + product
                : 1 - eps - pair.Ratio <= Math.Min(product, 16.0 / rows.Columns) || noise > 3;
        }

        string others = pairs.Concat(Failures(distortion.Examples, eps)).All(IsExplained) ? "" : " Other pairs break eps in any precision.";
        return !IsExplained(worst) || !rows.Values.ToArray().All(IsFloat) ? null : new(
            "float32-rounding",
            $"Rounding to float32 can account for the worst error: those rows are very close for their distance from the origin. "
            + $"Reduce the rows again with {Setting.DoublePrecision}.{others}");
    }

    private static IEnumerable<RowPair> Failures(IEnumerable<RowPair> pairs, double eps) =>
        pairs.Where(pair => Math.Abs(pair.Ratio - 1) > eps);

    // Text holds a float as the shortest digits that give it back.
    private static bool IsFloat(double value) => (float)value == value
        || double.Parse(((float)value).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == value;
}
