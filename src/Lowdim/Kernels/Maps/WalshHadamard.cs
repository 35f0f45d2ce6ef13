using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// The fast Walsh-Hadamard transform, in passes of three stages so that each value is stored few times. Stages run in
/// order of stride at every vector width, so all widths round alike.
/// </summary>
internal static unsafe class WalshHadamard<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // For each stage within a register, a cache line with -1 in the lanes that get a difference.
    private static ReadOnlySpan<float> FloatSigns =>
    [
        1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1,
        1, 1, -1, -1, 1, 1, -1, -1, 1, 1, -1, -1, 1, 1, -1, -1,
        1, 1, 1, 1, -1, -1, -1, -1, 1, 1, 1, 1, -1, -1, -1, -1,
        1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1, -1,
    ];

    private static ReadOnlySpan<double> DoubleSigns =>
    [
        1, -1, 1, -1, 1, -1, 1, -1,
        1, 1, -1, -1, 1, 1, -1, -1,
        1, 1, 1, 1, -1, -1, -1, -1,
    ];

    /// <summary>
    /// Sets <paramref name="target"/> to the unnormalised transform of source times factors, whose number is a power of two.
    /// Source and target may be the same. Meanwhile the <paramref name="upcoming"/> values are fetched.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform(ReadOnlySpan<T> source, ReadOnlySpan<T> factors, Span<T> target, ReadOnlySpan<T> upcoming)
    {
        int length = factors.Length;
        fixed (T* from = source[..length], by = factors, to = target[..length], next = upcoming)
        {
            int vectors = Math.Max(1, length / (Simd.Bits / 8 / sizeof(T)));
            int steps = vectors * Math.Max(1, (BitOperations.Log2((uint)vectors) + 1) / 3);
            var ahead = new Fetcher((byte*)(next is null ? by : next), Integers.DivideUp(upcoming.Length * sizeof(T), steps));
            switch (vectors < 8 ? 0 : Simd.Bits)
            {
                case 0: TransformShort(from, by, to, length); break;
                case 512: Transform((Register512<T>*)from, (Register512<T>*)by, (Register512<T>*)to, vectors, ahead); break;
                case 256: Transform((Register256<T>*)from, (Register256<T>*)by, (Register256<T>*)to, vectors, ahead); break;
                default: Transform((Register128<T>*)from, (Register128<T>*)by, (Register128<T>*)to, vectors, ahead); break;
            }
        }
    }

    /// <summary>Replaces each pair (a, b) of the two spans with (a + b, a - b) times <paramref name="scale"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Mix(Span<T> first, Span<T> second, T scale)
    {
        fixed (T* a = first, b = second[..first.Length])
        {
            int done = Simd.Bits switch
            {
                512 => Mix<Register512<T>>(a, b, first.Length, scale),
                256 => Mix<Register256<T>>(a, b, first.Length, scale),
                _ => Mix<Register128<T>>(a, b, first.Length, scale),
            };
            Mix<OneLane<T>>(a + done, b + done, first.Length - done, scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Mix<L>(T* first, T* second, int length, T scale)
        where L : unmanaged, ILanes<L, T>
    {
        var by = L.Broadcast(scale);
        int count = length / (sizeof(L) / sizeof(T));
        for (L* a = (L*)first, b = (L*)second, end = a + count; a < end; a++, b++)
        {
            var (x, y) = (*a, *b);
            *a = (x + y) * by;
            *b = (x - y) * by;
        }

        return count * (sizeof(L) / sizeof(T));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TransformShort(T* source, T* factors, T* target, int length)
    {
        for (int i = 0; i < length; i++)
        {
            target[i] = source[i] * factors[i];
        }

        for (int stride = 1; stride < length; stride *= 2)
        {
            OneStage((OneLane<T>*)target, length, stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transform<V>(V* source, V* factors, V* data, int count, Fetcher ahead)
        where V : unmanaged, IRegister<V, T>
    {
        FirstStages(source, factors, data, count, ahead);
        for (int stride = 8; stride < count;)
        {
            ahead = ahead.After(count);
            switch (BitOperations.Log2((uint)(count / stride)))
            {
                case 1: OneStage(data, count, stride); stride *= 2; break;
                case 2: TwoStages(data, count, stride, ahead); stride *= 4; break;
                case var left when left % 3 == 1: FourStages(data, count, ahead); stride *= 16; break;
                default: ThreeStages(data, count, stride, ahead); stride *= 8; break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void FirstStages<V>(V* source, V* factors, V* target, int count, Fetcher ahead)
        where V : unmanaged, IRegister<V, T>
    {
        for (V* end = source + count; source < end; source += 8, factors += 8, target += 8)
        {
            ahead = ahead.Fetch<V>(8);
            V a = source[0] * factors[0], b = source[1] * factors[1], c = source[2] * factors[2], d = source[3] * factors[3];
            V e = source[4] * factors[4], f = source[5] * factors[5], g = source[6] * factors[6], h = source[7] * factors[7];
            LaneStage(0, ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
            LaneStage(1, ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
            LaneStage(2, ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
            LaneStage(3, ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
            Butterflies(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
            Store((byte*)target, sizeof(V), 3 * sizeof(V), a, b, c, d);
            Store((byte*)(target + 4), sizeof(V), 3 * sizeof(V), e, f, g, h);
        }
    }

    // Only as the second pass: at any larger stride, sixteen streams would not fit the ways of L1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void FourStages<V>(V* data, int count, Fetcher ahead)
        where V : unmanaged, ILanes<V, T>
    {
        for (V* group = data; group < data + count; group += 128)
        {
            for (V* p = group; p < group + 8; p++)
            {
                ahead = ahead.Fetch<V>(8);
                V a = p[0], b = p[8], c = p[16], d = p[24], e = p[32], f = p[40], g = p[48], h = p[56];
                Butterflies(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
                ahead = ahead.Fetch<V>(8);
                V i = p[64], j = p[72], k = p[80], l = p[88], m = p[96], n = p[104], o = p[112], q = p[120];
                Butterflies(ref i, ref j, ref k, ref l, ref m, ref n, ref o, ref q);
                (p[0], p[64]) = (a + i, a - i);
                (p[8], p[72]) = (b + j, b - j);
                (p[16], p[80]) = (c + k, c - k);
                (p[24], p[88]) = (d + l, d - l);
                (p[32], p[96]) = (e + m, e - m);
                (p[40], p[104]) = (f + n, f - n);
                (p[48], p[112]) = (g + o, g - o);
                (p[56], p[120]) = (h + q, h - q);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ThreeStages<V>(V* data, int count, nint s, Fetcher ahead)
        where V : unmanaged, ILanes<V, T>
    {
        // In bytes, every address is a register plus a scaled register, which the instruction itself can add.
        nint one = s * sizeof(V), three = 3 * one;
        for (V* group = data; group < data + count; group += 8 * s)
        {
            for (byte* p = (byte*)group, q = p + (4 * one), end = p + one; p < end; p += sizeof(V), q += sizeof(V))
            {
                ahead = ahead.Fetch<V>(8);
                V a = *(V*)p, b = *(V*)(p + one), c = *(V*)(p + (2 * one)), d = *(V*)(p + three);
                V e = *(V*)q, f = *(V*)(q + one), g = *(V*)(q + (2 * one)), h = *(V*)(q + three);
                Butterflies(ref a, ref b, ref c, ref d, ref e, ref f, ref g, ref h);
                Store(p, one, three, a, b, c, d);
                Store(q, one, three, e, f, g, h);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void TwoStages<V>(V* data, int count, nint s, Fetcher ahead)
        where V : unmanaged, ILanes<V, T>
    {
        nint one = s * sizeof(V), three = 3 * one;
        for (V* group = data; group < data + count; group += 4 * s)
        {
            for (byte* p = (byte*)group, end = p + one; p < end; p += sizeof(V))
            {
                ahead = ahead.Fetch<V>(4);
                V a = *(V*)p, b = *(V*)(p + one), c = *(V*)(p + (2 * one)), d = *(V*)(p + three);
                Butterflies(ref a, ref b, ref c, ref d);
                Store(p, one, three, a, b, c, d);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void OneStage<V>(V* data, int count, nint s)
        where V : unmanaged, ILanes<V, T>
    {
        for (V* group = data; group < data + count; group += 2 * s)
        {
            for (V* p = group, end = group + s; p < end; p++)
            {
                Butterfly(ref p[0], ref p[s]);
            }
        }
    }

    // One stage of eight registers at a time: all stages of one would make a chain too long for the scheduler to hide.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void LaneStage<V>(int stage, ref V a, ref V b, ref V c, ref V d, ref V e, ref V f, ref V g, ref V h)
        where V : unmanaged, IRegister<V, T>
    {
        int bytes = sizeof(T) << stage;
        if (bytes < sizeof(V))
        {
            var signs = typeof(T) == typeof(float)
                ? Unsafe.As<float, V>(ref Unsafe.AsRef(in FloatSigns[16 * stage]))
                : Unsafe.As<double, V>(ref Unsafe.AsRef(in DoubleSigns[8 * stage]));
            (a, b) = (LaneStage(bytes, signs, a), LaneStage(bytes, signs, b));
            (c, d) = (LaneStage(bytes, signs, c), LaneStage(bytes, signs, d));
            (e, f) = (LaneStage(bytes, signs, e), LaneStage(bytes, signs, f));
            (g, h) = (LaneStage(bytes, signs, g), LaneStage(bytes, signs, h));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V LaneStage<V>(int bytes, V signs, V value)
        where V : unmanaged, IRegister<V, T>
    {
        var sum = V.Exchange(value, bytes);
        V.AddProduct(ref sum, value, signs);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<V>(byte* p, nint one, nint three, V a, V b, V c, V d)
        where V : unmanaged
    {
        *(V*)p = a;
        *(V*)(p + one) = b;
        *(V*)(p + (2 * one)) = c;
        *(V*)(p + three) = d;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterflies<V>(ref V a, ref V b, ref V c, ref V d, ref V e, ref V f, ref V g, ref V h)
        where V : unmanaged, ILanes<V, T>
    {
        Butterflies(ref a, ref b, ref c, ref d);
        Butterflies(ref e, ref f, ref g, ref h);
        Butterfly(ref a, ref e);
        Butterfly(ref b, ref f);
        Butterfly(ref c, ref g);
        Butterfly(ref d, ref h);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterflies<V>(ref V a, ref V b, ref V c, ref V d)
        where V : unmanaged, ILanes<V, T>
    {
        Butterfly(ref a, ref b);
        Butterfly(ref c, ref d);
        Butterfly(ref a, ref c);
        Butterfly(ref b, ref d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly<V>(ref V a, ref V b)
        where V : unmanaged, ILanes<V, T>
    {
        var sum = a + b;
        b = a - b;
        a = sum;
    }

    /// <summary>
    /// Spreads the fetching of the next row over all passes. Fetched in a burst, it would stall one pass and leave memory
    /// idle during the others.
    /// </summary>
    private readonly struct Fetcher(byte* next, nint bytesPerVector)
    {
        public Fetcher After(int vectors) => new(next + (vectors * bytesPerVector), bytesPerVector);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Fetcher Fetch<V>(int vectors)
            where V : unmanaged
        {
            Simd.Prefetch(next);
            if (sizeof(V) == Simd.CacheLine)
            {
                Simd.Prefetch(next + Simd.CacheLine);
            }

            return After(vectors);
        }
    }
}
