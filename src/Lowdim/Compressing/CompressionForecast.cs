namespace Lowdim;

/// <summary>What codes would save at an eps, judged by the shape of the data alone. Close pairs, which need refining, add to it.</summary>
/// <param name="Bits">The bits for each value.</param>
/// <param name="Ratio">How many times smaller than float32 the file would be.</param>
internal sealed record CompressionForecast(int Bits, double Ratio)
{
    private const int FileOverhead = 2048;

    /// <summary>Returns null if even 8 bits would leave most rows to refine.</summary>
    public static CompressionForecast? For(long rows, int columns, double eps)
    {
        for (int bits = 1; bits <= Quantizer.MaxBits && columns <= Quantizer.MaxColumns; bits++)
        {
            // Rounding shifts the ratio of two unrelated rows by its squared error, and spreads it. A row's worst pair counts.
            double error = CodeSegment.SquaredErrors[bits], spread = 2 * Math.Sqrt(2 * error / columns);
            if (error + (Math.Sqrt(2 * Math.Log(Math.Max(rows, 2))) * spread) <= eps)
            {
                double floats = (double)columns * sizeof(float), code = new SegmentShape(columns, bits).Bytes + sizeof(float);
                return new(bits, rows * floats / ((rows * code) + floats + FileOverhead));
            }
        }

        return null;
    }
}
