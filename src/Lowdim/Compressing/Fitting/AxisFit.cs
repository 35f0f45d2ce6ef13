using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>The principal axes of a sample, with the variances along them of rows that the fit did not see.</summary>
internal sealed class AxisFit
{
    /// <summary>One row in so many is held out.</summary>
    public const int HeldOutEvery = 4;

    // Each axis costs two multiply-adds a value in encoding and in decoding.
    private const int MaxAxes = 256;
    private const int MinAxes = 4;
    private const int MaxBasisValues = 1 << 20;
    private const int RowsPerAxis = 8;
    private const int ScreenedRows = 96;

    // No allocation wins enough on a spectrum whose participation ratio is above this share of the columns.
    private const double FlatShare = 0.7;

    // The share of the error that must go for the slower codes to be worth it.
    private const double MinGain = 0.15;

    private readonly HouseholderBasis _basis;
    private readonly double[] _variances;

    private AxisFit(HouseholderBasis basis, double[] variances) => (_basis, _variances) = (basis, variances);

    /// <summary>Returns null if the rows are too few, or their spectrum too flat, for axes to pay.</summary>
    public static AxisFit? Of<T>(DenseMatrix<T> sample, CenterLine center, long fileRows, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int columns = sample.Columns;
        int count = Math.Min(Math.Min(MaxAxes, columns), Math.Min(MaxBasisValues / columns, sample.Rows / RowsPerAxis));
        count = (int)Math.Min(count, fileRows / 32);
        if (count < MinAxes)
        {
            return null;
        }

        int screened = Math.Min(ScreenedRows, sample.Rows);
        if (IsFlat(DirectionsOf(sample, center, screened, i => (int)((long)i * sample.Rows / screened))))
        {
            return null;
        }

        const int Kept = HeldOutEvery - 1;
        int heldOut = sample.Rows / HeldOutEvery;
        var training = DirectionsOf(sample, center, heldOut * Kept, i => (i / Kept * HeldOutEvery) + (i % Kept));

        // The variances are measured afterwards, so rough axes will do.
        var pca =
            Pca.Fit(training, new() { Components = count, Center = false, Tolerance = 0.05, MaxIterations = 8, Seed = seed }, run.Silent);
        var basis = HouseholderBasis.Along(pca.GetComponents<float>(run.Silent));
        return new(basis, VariancesOf(DirectionsOf(sample, center, heldOut, i => (i * HeldOutEvery) + Kept), basis));
    }

    /// <summary>The basis and the segments that beat one segment of so many bits in the same bytes, the basis's own included.</summary>
    public (HouseholderBasis Basis, SegmentShape[] Shapes)? BestFor(int bits, long fileRows)
    {
        int columns = _variances.Length;
        var (bestCount, bestShapes, bestError) = (0, Array.Empty<SegmentShape>(), 1 - MinGain);
        for (int count = _basis.Count; count >= MinAxes; count /= 2)
        {
            long share = Integers.DivideUp(HouseholderBasis.BytesFor(count, columns), fileRows);
            var allocation = new BitAllocation(_variances.AsSpan(0, count), _variances.Skip(count).Sum(), columns);
            var (shapes, error) = allocation.Best((int)(new SegmentShape(columns, bits).Bytes - share), bits);
            (bestCount, bestShapes, bestError) = error < bestError ? (count, shapes, error) : (bestCount, bestShapes, bestError);
        }

        return bestCount == 0 ? null : (_basis.First(bestCount), bestShapes);
    }

    // At length 1 beside the centre line, since the error of a code is in proportion to its row.
    private static DenseMatrix<float> DirectionsOf<T>(DenseMatrix<T> sample, CenterLine center, int count, Func<int, int> rowOf)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var directions = DenseMatrix<float>.Uninitialized(count, sample.Columns);
        for (int i = 0; i < count; i++)
        {
            var row = directions.Row(i);
            center.Split<T>(sample.Row(rowOf(i)), row);
            if (OrderedSums.Length(row) is >= CodeSegment.MinLength and <= CodeSegment.MaxLength and double length)
            {
                Elementwise.Scale(row, (float)(1 / length));
            }
            else
            {
                row.Clear();
            }
        }

        return directions;
    }

    // The mean squared cosine of two rows is the sum of the squared shares of the variance, which needs no decomposition.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsFlat(DenseMatrix<float> directions)
    {
        double squares = 0, lengths = 0;
        for (int i = 0; i < directions.Rows; i++)
        {
            lengths += OrderedSums.Dot(directions.Row(i), directions.Row(i));
            for (int j = 0; j < i; j++)
            {
                double cosine = OrderedSums.Dot(directions.Row(i), directions.Row(j));
                squares += cosine * cosine;
            }
        }

        return lengths < 2 || lengths * (lengths - 1) / 2 > FlatShare * directions.Columns * squares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] VariancesOf(DenseMatrix<float> directions, HouseholderBasis basis)
    {
        using var scratch = new CodeScratch(directions.Columns);
        var row = scratch.Row;
        double[] variances = new double[directions.Columns];
        for (int i = 0; i < directions.Rows; i++)
        {
            directions.Row(i).CopyTo(row);
            basis.Apply(row);
            for (int column = 0; column < variances.Length; column++)
            {
                variances[column] += row[column] * row[column];
            }
        }

        return variances;
    }
}
