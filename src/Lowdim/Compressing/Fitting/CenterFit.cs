using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Finds the line that a sample of rows lies around. Only directions count, so long rows and zero rows do not pull it, and rows that
/// point elsewhere are left out. Every sum has one order, so all shards of a job find the same line on any processor.
/// </summary>
internal static class CenterFit
{
    private const int MaxRows = 512;
    private const int MaxTrims = 4;
    private const double OutlierDistance = 3;

    // With rows this much further from the origin than from the line, float leaves too few digits for their differences.
    private const double LargeOffset = 256;

    // The rows must be well above the length at which a code takes a row for zero.
    private const double MinTypicalLength = 1e-25;

    /// <summary>The line, or none if it would not earn its bytes in a file of <paramref name="fileRows"/>.</summary>
    public static CenterLine Of<T>(DenseMatrix<T> sample, long fileRows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var directions = DirectionsOf(sample);
        if (directions.Count < 2)
        {
            return CenterLine.None;
        }

        double[] mean = MeanOf(directions);
        double typical = 0;
        for (int trim = 0; trim < MaxTrims; trim++)
        {
            double[] distances = new double[directions.Count];
            for (int i = 0; i < distances.Length; i++)
            {
                distances[i] = Distance(directions[i], mean);
            }

            typical = Median([.. distances]);
            var kept = directions.Where((_, i) => distances[i] <= OutlierDistance * typical).ToList();
            if (kept.Count == directions.Count)
            {
                break;
            }

            (directions, mean) = (kept, MeanOf(kept));
        }

        // The share of a row's squared length that lies along the line, less what chance gives a mean of so few.
        double share =
            (Math.Pow(Distance(mean, new double[mean.Length]), 2) - (1.0 / directions.Count)) / (1 - (1.0 / Math.Max(2, directions.Count)));
        double bitsSaved = -Math.Log2(Math.Max(1 - share, 1e-30)) / 2;
        return share < 0.01 || bitsSaved * fileRows < 8 * sizeof(float) ? CenterLine.None
            : typeof(T) == typeof(double) && typical * LargeOffset < 1 ? CenterLine.Through<double>(mean)
            : CenterLine.Through<float>(Precision.Convert<double, float>(mean));
    }

    private static List<double[]> DirectionsOf<T>(DenseMatrix<T> sample)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (directions, lengths) = (new List<double[]>(), new List<double>());
        int count = Math.Min(sample.Rows, Math.Clamp((1 << 21) / sample.Columns, 2, MaxRows));
        for (int i = 0; i < count; i++)
        {
            double[] row = new double[sample.Columns];
            TensorPrimitives.ConvertTruncating<T, double>(sample.Row((int)((long)i * sample.Rows / count)), row);
            if (CenterLine.ScaleToUnitLength(row) is > 0 and double length)
            {
                directions.Add(row);
                lengths.Add(length);
            }
        }

        return (lengths.Count == 0 ? 1 : Median([.. lengths])) switch
        {
            < MinTypicalLength =>
                throw new LowdimException("Most rows are shorter than 1e-25, which is less than a code holds. Scale the data up."),
            > CodeSegment.MaxLength => throw Quantizer.TooLong("A typical row"),
            _ => directions,
        };
    }

    private static double Median(double[] values)
    {
        Array.Sort(values);
        return values[values.Length / 2];
    }

    private static double[] MeanOf(List<double[]> rows)
    {
        double[] mean = new double[rows[0].Length];
        rows.ForEach(row => Elementwise.AddScaled<double>(row, 1.0 / rows.Count, mean));
        return mean;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Distance(double[] first, double[] second)
    {
        double squares = 0;
        for (int i = 0; i < first.Length; i++)
        {
            squares += (first[i] - second[i]) * (first[i] - second[i]);
        }

        return Math.Sqrt(squares);
    }
}
