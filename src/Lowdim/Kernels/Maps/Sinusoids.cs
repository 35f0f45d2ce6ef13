using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>The cosine and sine of many angles of any size.</summary>
internal static unsafe class Sinusoids
{
    // Below this, a multiple of each 9-bit piece of pi is exact in float, with or without fused multiply-add.
    private const float LargestQuickAngle = 32768;

    /// <summary>Writes scale times the cosine and the sine of factor times each angle.</summary>
    /// <returns>Whether every angle was finite.</returns>
    public static bool Fill<T>(ReadOnlySpan<T> angles, T factor, T scale, Span<T> cosines, Span<T> sines)
        where T : unmanaged, IFloatingPointIeee754<T> => typeof(T) == typeof(float)
        ? Fill(
            MemoryMarshal.Cast<T, float>(angles), float.CreateTruncating(factor), float.CreateTruncating(scale),
            MemoryMarshal.Cast<T, float>(cosines), MemoryMarshal.Cast<T, float>(sines))
        : Fill(
            MemoryMarshal.Cast<T, double>(angles), double.CreateTruncating(factor), double.CreateTruncating(scale),
            MemoryMarshal.Cast<T, double>(cosines), MemoryMarshal.Cast<T, double>(sines));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Fill(ReadOnlySpan<double> angles, double factor, double scale, Span<double> cosines, Span<double> sines)
    {
        int done = 0;
        for (; done + Vector<double>.Count <= angles.Length; done += Vector<double>.Count)
        {
            var (sin, cos) = Vector.SinCos(new Vector<double>(angles[done..]) * factor);
            (cos * scale).CopyTo(cosines[done..]);
            (sin * scale).CopyTo(sines[done..]);
        }

        for (; done < angles.Length; done++)
        {
            var (sin, cos) = Math.SinCos(angles[done] * factor);
            (cosines[done], sines[done]) = (cos * scale, sin * scale);
        }

        return Precision.IndexOfNonFinite<double>(cosines[..angles.Length]) < 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Fill(ReadOnlySpan<float> angles, float factor, float scale, Span<float> cosines, Span<float> sines)
    {
        float squares;
        fixed (float* from = angles, cos = cosines[..angles.Length], sin = sines[..angles.Length])
        {
            squares = Simd.Bits switch
            {
                512 => Quick<Register512<float>>(from, angles.Length, factor, scale, cos, sin),
                256 => Quick<Register256<float>>(from, angles.Length, factor, scale, cos, sin),
                _ => Quick<Register128<float>>(from, angles.Length, factor, scale, cos, sin),
            };
        }

        if (squares < LargestQuickAngle * LargestQuickAngle)
        {
            return true;
        }

        // Cauchy frequencies give a few huge angles, which the platform reduces exactly.
        bool finite = true;
        for (int i = 0; i < angles.Length; i++)
        {
            float angle = angles[i] * factor;
            if (!(Math.Abs(angle) <= LargestQuickAngle))
            {
                var (sin, cos) = Math.SinCos(angle);
                (cosines[i], sines[i]) = ((float)cos * scale, (float)sin * scale);
                finite &= float.IsFinite(angle);
            }
        }

        return finite;
    }

    /// <summary>Right for the angles up to <see cref="LargestQuickAngle"/>. Returns the sum of the squares of all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Quick<V>(float* angles, int count, float factor, float scale, float* cosines, float* sines)
        where V : unmanaged, IRegister<V, float>
    {
        int lanes = sizeof(V) / sizeof(float), whole = count / lanes * lanes;
        V* spare = stackalloc V[4];
        spare[3] = Sweep((V*)angles, count / lanes, factor, scale, (V*)cosines, (V*)sines);
        if (whole < count)
        {
            new Span<float>(angles + whole, count - whole).CopyTo(new(spare, lanes));
            spare[3] += Sweep(spare, 1, factor, scale, spare + 1, spare + 2);
            new Span<float>(spare + 1, count - whole).CopyTo(new(cosines + whole, count - whole));
            new Span<float>(spare + 2, count - whole).CopyTo(new(sines + whole, count - whole));
        }

        float squares = 0;
        for (int lane = 0; lane < lanes; lane++)
        {
            squares += ((float*)(spare + 3))[lane];
        }

        return squares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static V Sweep<V>(V* angles, int count, float factor, float scale, V* cosines, V* sines)
        where V : unmanaged, IRegister<V, float>
    {
        // Adding this rounds to a whole number and leaves its parity in the last bit.
        const float Rounder = 3 << 22;
        V squares = default, by = V.Broadcast(factor), size = V.Broadcast(scale);
        for (nint i = 0; i < count; i++)
        {
            var x = angles[i] * by;
            V.AddProduct(ref squares, x, x);
            var rounded = Horner(x, V.Broadcast(1 / MathF.PI), Rounder);
            var halfTurns = rounded - V.Broadcast(Rounder);
            V.AddProduct(ref x, halfTurns, V.Broadcast(-3.140625f));
            V.AddProduct(ref x, halfTurns, V.Broadcast(-9.670257568359375e-4f));
            V.AddProduct(ref x, halfTurns, V.Broadcast(-6.277114152908325e-7f));
            V.AddProduct(ref x, halfTurns, V.Broadcast(-1.2154201e-10f));

            // Least-squares fits on [-pi/2, pi/2], within 6e-9. Each half turn flips both signs.
            V square = x * x, signed = size ^ (rounded << 31);
            var sin = Horner(square, Horner(square, V.Broadcast(2.59733044e-6f), -1.98053153e-4f), 8.33299794e-3f);
            var cos = Horner(square, Horner(square, V.Broadcast(-2.60549813e-7f), 2.47606451e-5f), -1.38883795e-3f);
            sines[i] = Horner(square, Horner(square, sin, -0.166666562f), 1) * (x * signed);
            cosines[i] = Horner(square, Horner(square, Horner(square, cos, 0.0416666389f), -0.5f), 1) * signed;
        }

        return squares;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Horner<V>(V x, V sofar, float coefficient)
        where V : unmanaged, ILanes<V, float>
    {
        var sum = V.Broadcast(coefficient);
        V.AddProduct(ref sum, x, sofar);
        return sum;
    }
}
