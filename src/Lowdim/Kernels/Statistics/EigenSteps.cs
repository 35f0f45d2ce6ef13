using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>The inner loops of the symmetric eigenvalue solver.</summary>
internal static unsafe class EigenSteps
{
    /// <summary>The vectors that <see cref="Unwind"/> turns together.</summary>
    public const int Strip = 16;

    /// <summary>
    /// Subtracts v w^T + w v^T from the first rows of a lower triangle, and sets <paramref name="product"/> to the result times
    /// <paramref name="next"/>. Doing both in one sweep reads the matrix half as often.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void UpdateAndMultiply(
        Span<double> matrix, int stride, ReadOnlySpan<double> v, ReadOnlySpan<double> w, ReadOnlySpan<double> next, Span<double> product)
    {
        int size = next.Length, lanes = Vector<double>.Count;
        _ = new Strided<double>(matrix, size, size, stride);
        product[..size].Clear();
        fixed (double* start = matrix, pv = v[..size], pw = w[..size], x = next, y = product)
        {
            for (int r = 0; r < size; r++)
            {
                double* row = start + ((nint)r * stride);
                Vector<double> minusV = new(-pv[r]), minusW = new(-pw[r]), own = new(x[r]), dots = default;
                nint c = 0;
                for (; c + lanes <= r; c += lanes)
                {
                    var value = Vector.MultiplyAddEstimate(minusV, Vector.Load(pw + c), Vector.Load(row + c));
                    value = Vector.MultiplyAddEstimate(minusW, Vector.Load(pv + c), value);
                    value.Store(row + c);
                    dots += value * Vector.Load(x + c);
                    Vector.MultiplyAddEstimate(value, own, Vector.Load(y + c)).Store(y + c);
                }

                double dot = Vector.Sum(dots);
                for (; c <= r; c++)
                {
                    double value = row[c] -= (pv[r] * pw[c]) + (pw[r] * pv[c]);
                    dot += value * x[c];
                    y[c] += value * x[r];
                }

                y[r] = dot;
            }
        }
    }

    /// <summary>Applies rotations, last first, to the rows of a matrix of <see cref="Strip"/> columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unwind(ReadOnlySpan<PlaneRotation> rotations, Span<double> strip)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(strip);
        int width = Strip / Vector<double>.Count;
        for (int i = rotations.Length - 1; i >= 0; i--)
        {
            Vector<double> cos = new(rotations[i].Cos), sin = new(rotations[i].Sin);
            var two = vectors.Slice(rotations[i].Row * width, 2 * width);
            for (int j = 0; j < width; j++)
            {
                Vector<double> upper = two[j], lower = two[j + width];
                two[j] = (cos * upper) - (sin * lower);
                two[j + width] = (sin * upper) + (cos * lower);
            }
        }
    }
}

/// <summary>A rotation of one row with the next.</summary>
internal readonly record struct PlaneRotation(int Row, double Cos, double Sin);
