using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lowdim.Kernels;

/// <summary>
/// Inner products with the same bits on every processor, as codes need: always 16 partial sums, joined in one order, and
/// never a fused multiply-add.
/// </summary>
internal static unsafe class OrderedSums
{
    public const int Lanes = 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Dot(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        fixed (float* a = first, b = second[..first.Length])
        {
            int count = first.Length / Lanes;
            float sum = Simd.Bits switch
            {
                512 => Dot((Register512<float>*)a, (Register512<float>*)b, count),
                256 => Dot((Pair<Register256<float>, float>*)a, (Pair<Register256<float>, float>*)b, count),
                _ => Dot((Quad<Register128<float>, float>*)a, (Quad<Register128<float>, float>*)b, count),
            };
            for (int i = count * Lanes; i < first.Length; i++)
            {
                sum += a[i] * b[i];
            }

            return sum;
        }
    }

    /// <summary>The Euclidean length, also where squares would leave the range of float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Length(ReadOnlySpan<float> values)
    {
        double squares = Dot(values, values);
        if (squares is not (> 1e-24 and < 1e36))
        {
            squares = 0;
            foreach (float value in values)
            {
                squares += (double)value * value;
            }
        }

        return Math.Sqrt(squares);
    }

    /// <summary>
    /// Applies the Householder reflections I - v v^T in place, from the first on or from the last back. Reflector j is zero
    /// before place j. The row and each reflector have one length, a multiple of <see cref="Lanes"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Reflect(Span<float> row, ReadOnlySpan<float> reflectors, bool backwards)
    {
        int count = reflectors.Length / row.Length;
        var (first, step) = backwards ? (count - 1, -1) : (0, 1);
        fixed (float* x = row, v = reflectors)
        {
            switch (Simd.Bits)
            {
                case 512: Reflect<Register512<float>>(x, v, row.Length / Lanes, count, first, step); break;
                case 256: Reflect<Pair<Register256<float>, float>>(x, v, row.Length / Lanes, count, first, step); break;
                default: Reflect<Quad<Register128<float>, float>>(x, v, row.Length / Lanes, count, first, step); break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static float Dot<L>(L* a, L* b, int count)
        where L : unmanaged, ILanes<L, float>
    {
        L even = default, odd = default;
        L* end = a + count;
        for (; a + 1 < end; a += 2, b += 2)
        {
            even += a[0] * b[0];
            odd += a[1] * b[1];
        }

        if (a < end)
        {
            even += *a * *b;
        }

        return Total(even + odd);
    }

    // One sweep applies a reflector and takes the product with the next.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Reflect<L>(float* row, float* reflectors, nint length, int count, int current, int step)
        where L : unmanaged, ILanes<L, float>
    {
        L* x = (L*)row, all = (L*)reflectors;
        float product = Dot(x, all + (current * length), (int)length);
        for (int left = count; left > 0; left--, current += step)
        {
            int next = left > 1 ? current + step : current;
            L* applied = all + (current * length), following = all + (next * length);
            L factor = L.Broadcast(product), sums = default;
            for (nint i = Math.Min(current, next) / Lanes; i < length; i++)
            {
                var value = x[i] - (factor * applied[i]);
                x[i] = value;
                sums += value * following[i];
            }

            product = Total(sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Total<L>(L sums)
        where L : unmanaged
    {
        var quarters = (Vector128<float>*)&sums;
        var four = (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
        return (four[0] + four[2]) + (four[1] + four[3]);
    }
}
