using System.Runtime.CompilerServices;
using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Groups of rows to start EM from. With as many centres as clusters, k-means++ often puts two in one cluster and none in
/// another, which EM cannot mend. So it draws more, and merges the groups that cost least to merge.
/// </summary>
internal static class KMeans
{
    private const int MaxSpareCenters = 100;
    private const int StepsBeforeMerging = 2;
    private const int StepsAfterMerging = 10;
    private const int RangeRows = 512;

    /// <summary>The group of each row, and the number of groups: fewer than wanted only if there are fewer distinct rows.</summary>
    public static (int[] GroupOfRow, int Count) Group(DenseMatrix<double> rows, int wanted, ref RandomSequence random, RunOptions run)
    {
        int[] groups = new int[rows.Rows];
        if (wanted == 1 || rows.Rows == 0)
        {
            return (groups, 1);
        }

        var centres = Draw(rows, wanted + Math.Min(3 * wanted, MaxSpareCenters), ref random, run);
        Settle(rows, centres, groups, StepsBeforeMerging, run);
        while (centres.Count > wanted)
        {
            MergeCheapest(centres);
        }

        Settle(rows, centres, groups, StepsAfterMerging, run);
        return (groups, centres.Count);
    }

    // k-means++: each centre is a row, drawn in proportion to its squared distance from the nearest centre so far.
    private static List<Centre> Draw(DenseMatrix<double> rows, int most, ref RandomSequence random, RunOptions run)
    {
        var centres = new List<Centre>();
        double[] nearest = new double[rows.Rows];
        Array.Fill(nearest, double.PositiveInfinity);
        for (int next = (int)random.NextBelow(rows.Rows); next >= 0 && centres.Count < most; next = Pick(nearest, random.NextWord()))
        {
            double[] centre = rows.Row(next).ToArray();
            centres.Add(new(centre, 0));
            Work.ForRanges(rows.Rows, 8 * RangeRows, RangeRows, run, (first, count) =>
                Approach(rows.Slice(first, count).AsStrided(), centre, nearest.AsSpan(first)));
        }

        return centres;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Approach(Strided<double> rows, double[] centre, Span<double> nearest)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            nearest[row] = Math.Min(nearest[row], Distances.Dense<double, Distances.Square>(rows.Row(row), centre));
        }
    }

    /// <summary>A place drawn by weight, or -1 if all weights are 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Pick(double[] weights, uint word)
    {
        double left = weights.Sum() * word / (1L << 32);
        int picked = -1;
        for (int i = 0; i < weights.Length && left >= 0; i++)
        {
            (picked, left) = (weights[i] > 0 ? i : picked, left - weights[i]);
        }

        return picked;
    }

    // Lloyd's steps: each row joins the nearest centre, and each centre moves to the mean of its rows.
    private static void Settle(DenseMatrix<double> rows, List<Centre> centres, int[] groups, int steps, RunOptions run)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, rows.Columns)];
        for (int step = 0; step < steps; step++)
        {
            var distances = new Mahalanobis(centres.Count, rows.Columns, triangular: false);
            for (int i = 0; i < centres.Count; i++)
            {
                distances.Set(i, centres[i].Mean, ones);
            }

            int[] before = [.. groups];
            Work.ForRanges(rows.Rows, RangeRows, RangeRows, run, (first, count) =>
                Join(rows.Slice(first, count).AsStrided(), distances, centres.Count, groups.AsSpan(first)));
            if (step > 0 && before.AsSpan().SequenceEqual(groups))
            {
                return;
            }

            Move(rows, centres, groups);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Join(Strided<double> rows, Mahalanobis distances, int centres, Span<int> groups)
    {
        using var squares = new Scratch<double>(rows.Rows * centres);
        distances.Squares(rows, squares.Span);
        Elementwise.Scale(squares.Span, -1);
        for (int row = 0; row < rows.Rows; row++)
        {
            groups[row] = LogSpace.IndexOfGreatest(squares.Span.Slice(row * centres, centres));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Move(DenseMatrix<double> rows, List<Centre> centres, int[] groups)
    {
        int[] sizes = new int[centres.Count];
        var sums = new DenseMatrix<double>(centres.Count, rows.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            sizes[groups[row]]++;
            Elementwise.AddScaled(rows.Row(row), 1, sums.Row(groups[row]));
        }

        for (int i = 0; i < sizes.Length; i++)
        {
            Elementwise.Scale(sums.Row(i), 1.0 / Math.Max(sizes[i], 1));
            centres[i] = new(sizes[i] > 0 ? sums.Row(i).ToArray() : centres[i].Mean, sizes[i]);
        }
    }

    // Ward's rule: the pair whose merging adds least to the squared distances from the centres.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MergeCheapest(List<Centre> centres)
    {
        var (first, second, least) = (0, 1, double.PositiveInfinity);
        for (int i = 0; i < centres.Count; i++)
        {
            for (int j = i + 1; j < centres.Count; j++)
            {
                double cost = centres[i].Size * centres[j].Size / Math.Max(centres[i].Size + centres[j].Size, 1)
                    * Distances.Dense<double, Distances.Square>(centres[i].Mean, centres[j].Mean);
                (first, second, least) = cost < least ? (i, j, cost) : (first, second, least);
            }
        }

        var (kept, gone) = (centres[first], centres[second]);
        double share = gone.Size / Math.Max(kept.Size + gone.Size, 1);
        centres[first] = new([.. kept.Mean.Zip(gone.Mean, (a, b) => a + (share * (b - a)))], kept.Size + gone.Size);
        centres.RemoveAt(second);
    }

    private readonly record struct Centre(double[] Mean, double Size);
}
