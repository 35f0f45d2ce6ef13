using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>The sums behind a weighted mean and covariance.</summary>
internal static unsafe class WeightedSquares
{
    /// <summary>The rows of <see cref="AddOuterProducts"/> are padded to a multiple of this.</summary>
    public static int Multiple => 2 * Simd.Bits / 64;

    /// <summary>Sets centred to root (row - origin), and adds root times that to the sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Centre(ReadOnlySpan<double> row, ReadOnlySpan<double> origin, double root, Span<double> centred, Span<double> sums)
    {
        var x = MemoryMarshal.Cast<double, Vector<double>>(row);
        var from = MemoryMarshal.Cast<double, Vector<double>>(origin)[..x.Length];
        var to = MemoryMarshal.Cast<double, Vector<double>>(centred)[..x.Length];
        var totals = MemoryMarshal.Cast<double, Vector<double>>(sums)[..x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            totals[i] += (to[i] = (x[i] - from[i]) * root) * root;
        }

        for (int i = x.Length * Vector<double>.Count; i < row.Length; i++)
        {
            sums[i] += (centred[i] = (row[i] - origin[i]) * root) * root;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSquares(ReadOnlySpan<double> values, Span<double> sums)
    {
        var x = MemoryMarshal.Cast<double, Vector<double>>(values);
        var totals = MemoryMarshal.Cast<double, Vector<double>>(sums)[..x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            totals[i] += x[i] * x[i];
        }

        for (int i = x.Length * Vector<double>.Count; i < values.Length; i++)
        {
            sums[i] += values[i] * values[i];
        }
    }

    /// <summary>Adds x^T x of each row x to a square of sums. Only the lower triangle is kept right.</summary>
    public static void AddOuterProducts(ReadOnlySpan<double> rows, int width, Span<double> sums)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(width % Multiple, 0);
        fixed (double* from = rows, to = sums[..(width * width)])
        {
            double* end = from + (rows.Length / width * width);
            switch (Simd.Bits)
            {
                case 512: AddOuterProducts<Pair<Register512<double>, double>>(from, end, width, to); break;
                case 256: AddOuterProducts<Pair<Register256<double>, double>>(from, end, width, to); break;
                default: AddOuterProducts<Pair<Register128<double>, double>>(from, end, width, to); break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddOuterProducts<L>(double* rows, double* end, nint width, double* sums)
        where L : unmanaged, ILanes<L, double>
    {
        for (nint column = 0; column < width; column += sizeof(L) / sizeof(double))
        {
            for (nint top = column; top < width; top += 4)
            {
                L a = default, b = default, c = default, d = default;
                for (double* row = rows; row < end; row += width)
                {
                    FourAccumulators.Add(row + top, *(L*)(row + column), ref a, ref b, ref c, ref d);
                }

                double* target = sums + (top * width) + column;
                *(L*)target += a;
                *(L*)(target + width) += b;
                *(L*)(target + (2 * width)) += c;
                *(L*)(target + (3 * width)) += d;
            }
        }
    }
}
