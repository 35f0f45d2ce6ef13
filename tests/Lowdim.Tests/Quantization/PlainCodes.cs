namespace Lowdim.Tests;

/// <summary>The code of a quantizer without a centre, one number at a time in double, as docs/codes.md states it.</summary>
internal static class PlainCodes
{
    private static readonly double[] Steps = [1.596, 0.9957, 0.586, 0.3352, 0.1881, 0.1041, 0.0569, 0.0308];

    /// <summary>The rotated row in steps, counted from the lower edge of level 0.</summary>
    public static double[] Places(double[] row, int bits, ulong seed)
    {
        double scale = Math.Sqrt(row.Length / row.Sum(x => x * x)) / Steps[bits - 1];
        return Array.ConvertAll(Rotate(row, seed), x => (x * scale) + (1 << (bits - 1)));
    }

    public static int NumberAt(ReadOnlySpan<byte> packed, int column, int bits)
    {
        int number = 0;
        for (int bit = 0, at = column * bits; bit < bits; bit++, at++)
        {
            number |= ((packed[at / 8] >> (at % 8)) & 1) << bit;
        }

        return number;
    }

    public static double[] Rotate(double[] row, ulong seed)
    {
        int d = row.Length, p = 1 << int.Log2(d), steps = (d < 512 ? 3 : 2) * (p == d ? 1 : 2);
        double[] x = [.. row];
        for (int step = 0; step < steps; step++)
        {
            for (int i = 0, j = d - (d / 2); p < d && step > 0 && step % 2 == 0 && j < d; i++, j++)
            {
                (x[i], x[j]) = ((x[i] + x[j]) / Math.Sqrt(2), (x[i] - x[j]) / Math.Sqrt(2));
            }

            int n = p < d && step == steps - 1 ? 1 << (int)Math.Ceiling(Math.Log2(d - p)) : p, start = step % 2 * (d - n);
            double[] signed =
                [.. Enumerable.Range(0, n).Select(i => x[start + i] * Sign(PlainPhilox.Word(seed, 6, step, i / 32) >> (i % 32)))];
            for (int j = 0; j < n; j++)
            {
                x[start + j] = signed.Select((value, i) => value * Sign((uint)int.PopCount(i & j))).Sum() / Math.Sqrt(n);
            }
        }

        return x;
    }

    private static int Sign(uint word) => (word & 1) == 0 ? 1 : -1;
}
