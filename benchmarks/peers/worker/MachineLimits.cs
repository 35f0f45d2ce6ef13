using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim.Benchmarks;

/// <summary>The most that this machine does on all threads: multiply-adds from registers, and bytes read from memory.</summary>
internal static class MachineLimits
{
    private const int Steps = 10_000_000;
    private const int Sums = 12;

    /// <summary>Multiply-adds a second, bytes a second, and the vector width in bits.</summary>
    public static string Measure() => Simd.Bits switch
    {
        512 => Measure<Register512<float>>(),
        256 => Measure<Register256<float>>(),
        _ => Measure<Register128<float>>(),
    };

    /// <summary>Reads every value once on all threads, as quickly as the machine can.</summary>
    public static void ReadOnce(DenseMatrix<float> rows) =>
        Work.ForRanges(rows.Rows, 1024, 1, RunOptions.Default, (first, count) =>
        {
            var values = rows.Slice(first, count).Values.Span;
            switch (Simd.Bits)
            {
                case 512: Sum<Register512<float>>(MemoryMarshal.Cast<float, Register512<float>>(values)); break;
                case 256: Sum<Register256<float>>(MemoryMarshal.Cast<float, Register256<float>>(values)); break;
                default: Sum<Register128<float>>(MemoryMarshal.Cast<float, Register128<float>>(values)); break;
            }
        });

    private static string Measure<V>()
        where V : unmanaged, ILanes<V, float>
    {
        int threads = Environment.ProcessorCount;
        var results = new V[threads];
        double arithmetic = Best(thread => results[thread] = MultiplyAdds<V>(0.001f));
        float[][] blocks = [.. Enumerable.Range(0, threads).Select(_ => Enumerable.Repeat(1f, 1 << 26).ToArray())];
        double reading = Best(thread => results[thread] = Sum(MemoryMarshal.Cast<float, V>(blocks[thread].AsSpan())));
        return $"{(double)threads * Steps * Sums * Simd.Bits / 32 / arithmetic} {(double)threads * (1 << 28) / reading} {Simd.Bits}";
    }

    private static double Best(Action<int> work) => Enumerable.Range(0, 25).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        Work.For(Environment.ProcessorCount, RunOptions.Default, work);
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static V MultiplyAdds<V>(float value)
        where V : unmanaged, ILanes<V, float>
    {
        // The sums start apart, or the compiler would merge them.
        var one = V.Broadcast(value);
        Quad<V, float> x = new(one, one, one, one), a = new(one, one + one, one * one, one - one), b = a + x + x + x, c = b + b;
        for (int step = 0; step < Steps; step++)
        {
            Quad<V, float>.AddProduct(ref a, x, x);
            Quad<V, float>.AddProduct(ref b, x, x);
            Quad<V, float>.AddProduct(ref c, x, x);
        }

        var all = MemoryMarshal.Cast<Quad<V, float>, V>(new[] { a + b + c }.AsSpan());
        return all[0] + all[1] + all[2] + all[3];
    }

    // Four places are read at once, which keeps more requests in flight than one stream does.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static V Sum<V>(ReadOnlySpan<V> values)
        where V : unmanaged, ILanes<V, float>
    {
        V sum = default;
        for (int i = 0, quarter = values.Length / 4; i < quarter; i++)
        {
            sum += values[i] + values[i + quarter] + (values[i + (2 * quarter)] + values[i + (3 * quarter)]);
        }

        return sum;
    }
}
