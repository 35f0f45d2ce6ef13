using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>
/// Warns when text is read as float32 and that blurs what tells the values of a column apart, as with time stamps. It
/// looks at the first rows, and at any later ones with values so large that float32 skips whole numbers.
/// </summary>
internal sealed class MergeCheck(ReadNotes notes, Func<int, string> placeOfColumn)
{
    private const float WholeNumbersEnd = 1 << 24;

    // An error of this share of a column's range shows in distances. Below the other, values differ by rounding alone.
    private const double HarmfulShare = 1e-3;
    private const double RoundingNoise = 1e-13;

    private bool _looked;
    private bool _warned;

    /// <summary>Checks consecutive rows. <paramref name="exact"/> gives them in double, and is called only if needed.</summary>
    public void Check<T>(RowMatrix<T> rows, Func<DenseMatrix<double>> exact)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (_warned || rows is not DenseMatrix<float> { Rows: > 1 } narrow || (_looked && !HasLarge(narrow.Values.Span)))
        {
            return;
        }

        _looked = true;
        var values = exact();
        double[] column = new double[values.Rows];
        for (int index = 0; index < values.Columns && !_warned; index++)
        {
            if (FindBlurred(values, index, column) is var (low, high))
            {
                _warned = true;
                notes.Warn(
                    "merged-values",
                    $"in {placeOfColumn(index)}, float32 merges or blurs values such as {low} and {high}; give {Setting.DoublePrecision}");
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasLarge(ReadOnlySpan<float> values)
    {
        var large = Vector<int>.Zero;
        int i = 0;
        for (; i <= values.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            large |= Vector.GreaterThanOrEqual(Vector.Abs(new Vector<float>(values[i..])), new(WholeNumbersEnd));
        }

        bool found = large != Vector<int>.Zero;
        for (; i < values.Length; i++)
        {
            found |= Math.Abs(values[i]) >= WholeNumbersEnd;
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Low, double High)? FindBlurred(DenseMatrix<double> values, int index, double[] column)
    {
        var all = values.Values.Span;
        var (low, high, error, count) = (double.PositiveInfinity, double.NegativeInfinity, 0.0, 0);
        for (int at = index; at < all.Length; at += values.Columns)
        {
            if (float.IsFinite((float)all[at]))
            {
                column[count++] = all[at];
                (low, high) = (Math.Min(low, all[at]), Math.Max(high, all[at]));
                error = Math.Max(error, Math.Abs(all[at] - (float)all[at]));
            }
        }

        // A few values can lie close by chance, so only a merge counts against them.
        double range = high - low;
        if (range > RoundingNoise * Math.Abs(high) && error > HarmfulShare * range
            && (count > 4 || (float)low == (float)high))
        {
            return (low, high);
        }

        if (error >= 0.5)
        {
            Array.Sort(column, 0, count);
            for (int i = 1; i < count; i++)
            {
                if (column[i] - column[i - 1] >= 1 && (float)column[i] == (float)column[i - 1])
                {
                    return (column[i - 1], column[i]);
                }
            }
        }

        return null;
    }
}
