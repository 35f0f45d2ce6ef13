using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>Works on one SNP of a <see cref="GenotypeMatrix"/> as it is packed: by table look-up and by counting bits.</summary>
internal static unsafe class GenotypeCodes
{
    private const ulong LowBits = 0x5555_5555_5555_5555;

    /// <summary>Sets each value to the one of four <paramref name="levels"/> that its code picks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Decode<T>(ReadOnlySpan<byte> packed, ReadOnlySpan<T> levels, Span<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int done = 0;
        if (typeof(T) == typeof(float))
        {
            var table = Vector128.Create(MemoryMarshal.Cast<T, float>(levels));
            fixed (byte* from = packed[..(values.Length / 4)])
            fixed (T* to = values)
            {
                // Memory is the limit already at 256 bits, so wider processors take this path too.
                for (var both = Vector256.Create(table); Avx2.IsSupported && done + 8 <= values.Length; done += 8)
                {
                    var codes = Vector256.Create(*(ushort*)(from + ((uint)done / 4))).AsUInt32();
                    codes = Avx2.ShiftRightLogicalVariable(codes, Vector256.Create(0u, 2, 4, 6, 8, 10, 12, 14));
                    Avx.PermuteVar(both, codes.AsInt32()).Store((float*)to + done);
                }

                for (; done + 4 <= values.Length; done += 4)
                {
                    var codes = ((Vector128.Create((int)from[(uint)done / 4]) * Vector128.Create(64, 16, 4, 1)) >> 6) & Vector128.Create(3);
                    var places = (codes * 0x0404_0404) + Vector128.Create(0x0302_0100);
                    Vector128.ShuffleNative(table.AsByte(), places.AsByte()).AsSingle().Store((float*)to + done);
                }
            }
        }

        for (; done < values.Length; done++)
        {
            values[done] = levels[(packed[done >> 2] >> (2 * (done & 3))) & 3];
        }
    }

    /// <summary>Starts to fetch the first bytes of a SNP; the hardware follows with the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(ReadOnlySpan<byte> packed) =>
        Simd.Prefetch(Unsafe.AsPointer(ref MemoryMarshal.GetReference(packed)), lines: 4);

    /// <summary>
    /// Counts the calls of each kind, and adds each missing one to its sample in <paramref name="gaps"/>, if that is given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CallCounts Count(ReadOnlySpan<byte> packed, int samples, Span<int> gaps)
    {
        var words = MemoryMarshal.Cast<byte, ulong>(packed[..(samples / 4)]);
        ulong tail = 0;
        foreach (byte four in packed[(words.Length * sizeof(ulong))..])
        {
            tail = (tail >> 8) | ((ulong)four << 56);
        }

        int tailSamples = samples % 32;
        tail = (tail >> (64 - (8 * ((tailSamples + 3) / 4)))) & ((1UL << (2 * tailSamples)) - 1);
        int missing = 0, one = 0, none = 0;
        for (int i = 0; i <= words.Length; i++)
        {
            ulong word = i < words.Length ? words[i] : tail;
            ulong low = word & LowBits, high = (word >> 1) & LowBits, absent = low & ~high;
            missing += BitOperations.PopCount(absent);
            one += BitOperations.PopCount(high & ~low);
            none += BitOperations.PopCount(high & low);
            for (absent = gaps.IsEmpty ? 0 : absent; absent != 0; absent &= absent - 1)
            {
                gaps[(32 * i) + (BitOperations.TrailingZeroCount(absent) / 2)]++;
            }
        }

        return new(samples - missing - one - none, missing, one, none);
    }
}

/// <summary>How many samples have each code at a SNP.</summary>
internal readonly record struct CallCounts(int TwoCopies, int Missing, int OneCopy, int NoCopy)
{
    public int Called => TwoCopies + OneCopy + NoCopy;

    /// <summary>The mean count over the samples that have one, or 0.</summary>
    public double Mean
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Called == 0 ? 0 : ((2.0 * TwoCopies) + OneCopy) / Called;
    }
}
