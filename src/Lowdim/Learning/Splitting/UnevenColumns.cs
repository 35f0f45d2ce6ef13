using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Finds out whether columns in large units drown the others in the distances that a model rests on.</summary>
internal static class UnevenColumns
{
    // Of the greatest variance over the median one. Below it, a second fit is not worth its time.
    private const double MinRatio = 25;

    /// <summary>A warning if the model does clearly better on standardised columns.</summary>
    public static IEnumerable<Diagnostic> Check<T>(
        HeldOutSplit<T> split, HeldOutResult result, Func<HeldOutSplit<T>, HeldOutResult> fit, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (split.Training.Values is not DenseMatrix<T> rows
            || Spreads(rows).Where(spread => spread > 0).Order().ToArray() is not [_, ..] spreads
            || spreads[^1] < MinRatio * spreads[(spreads.Length - 1) / 2])
        {
            yield break;
        }

        var standard = Preparation.Fit(rows.AsSource(), new() { Scale = [Scaling.Standard] }, run.Silent);
        var scaled = fit(split.Select(part => standard.Apply(part, run.Silent)));
        if (result.IsClearlyWorseThan(scaled))
        {
            yield return new("uneven-columns", $"Columns with large values drown the others: held-out rows get {result.Words}, and "
                + $"{scaled.Percent} with all columns on one scale. Give {Setting.Scale.Is(Scaling.Standard)}.");
        }
    }

    /// <summary>Each column's variance, times the number of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Spreads<T>(DenseMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] sums = new double[rows.Columns], squares = new double[rows.Columns];
        var origin = rows.Row(0);
        for (int row = 1; row < rows.Rows; row++)
        {
            var values = rows.Row(row);
            for (int column = 0; column < values.Length; column++)
            {
                double value = double.CreateTruncating(values[column] - origin[column]);
                sums[column] += value;
                squares[column] += value * value;
            }
        }

        return [.. squares.Zip(sums, (square, sum) => square - (sum * sum / rows.Rows))];
    }
}
