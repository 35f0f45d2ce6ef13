using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>
/// The 2^B levels +-1/2, +-3/2, ... of a scalar quantizer in their three forms: as floats, numbered from 0 in a byte each,
/// and packed in B bits each, lowest bit first. Floats and bytes come in spans of <see cref="Padded"/> length.
/// </summary>
internal static unsafe class Levels
{
    public static int Padded(int count) => (count + 63) & -64;

    /// <summary>The number of the level that would lie at zero.</summary>
    public static float Middle(int bits) => ((1 << bits) - 1) / 2f;

    /// <summary>Rounds values times <paramref name="scale"/> to the nearest level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Round(ReadOnlySpan<float> values, float scale, int bits, Span<float> levels, Span<byte> numbers)
    {
        Vector<float> by = new(scale), half = new(1 << (bits - 1)), top = new((1 << bits) - 1), middle = new(Middle(bits));
        fixed (float* source = values, target = levels[..values.Length])
        fixed (byte* bytes = numbers[..values.Length])
        {
            Vector<float>* from = (Vector<float>*)source, to = (Vector<float>*)target;
            for (Vector<byte>* next = (Vector<byte>*)bytes; next < bytes + values.Length; next++, from += 4, to += 4)
            {
                Vector<uint> a = Round(from, to, by, half, top, middle), b = Round(from + 1, to + 1, by, half, top, middle);
                Vector<uint> c = Round(from + 2, to + 2, by, half, top, middle), d = Round(from + 3, to + 3, by, half, top, middle);
                *next = Vector.Narrow(Vector.Narrow(a, b), Vector.Narrow(c, d));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToFloats(ReadOnlySpan<byte> numbers, int bits, Span<float> levels)
    {
        var middle = new Vector<float>(Middle(bits));
        fixed (float* target = levels[..numbers.Length])
        {
            var to = (Vector<float>*)target;
            foreach (var bytes in MemoryMarshal.Cast<byte, Vector<byte>>(numbers))
            {
                Vector<ushort> lower = Vector.WidenLower(bytes), upper = Vector.WidenUpper(bytes);
                to[0] = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(lower))) - middle;
                to[1] = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(lower))) - middle;
                to[2] = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(upper))) - middle;
                to[3] = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(upper))) - middle;
                to += 4;
            }
        }
    }

    /// <summary>Fills <paramref name="packed"/> from the first of <paramref name="numbers"/>, which it overwrites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(Span<byte> numbers, int bits, Span<byte> packed)
    {
        // Neighbours close up in pairs, fours and eights, which leaves B bytes at the start of every 8.
        Vector<ulong> ones = new(0x00FF_00FF_00FF_00FF), twos = new(0x0000_FFFF_0000_FFFF), fours = new(0xFFFF_FFFF);
        foreach (ref var words in MemoryMarshal.Cast<byte, Vector<ulong>>(numbers))
        {
            var x = (words & ones) | (Vector.AndNot(words, ones) >>> (8 - bits));
            x = (x & twos) | (Vector.AndNot(x, twos) >>> (16 - (2 * bits)));
            words = (x & fours) | (Vector.AndNot(x, fours) >>> (32 - (4 * bits)));
        }

        fixed (byte* start = numbers)
        {
            for (byte* from = start, to = start, end = start + numbers.Length; from < end; from += 8, to += bits)
            {
                Unsafe.WriteUnaligned(to, Unsafe.ReadUnaligned<ulong>(from));
            }
        }

        numbers[..packed.Length].CopyTo(packed);
    }

    /// <summary>The reverse of <see cref="Pack"/>. Numbers past the packed ones are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(ReadOnlySpan<byte> packed, int bits, Span<byte> numbers)
    {
        fixed (byte* source = packed, target = numbers)
        {
            byte* from = source, to = target, end = source + packed.Length, limit = target + numbers.Length;
            for (; from + 8 <= end && to < limit; from += bits, to += 8)
            {
                Unsafe.WriteUnaligned(to, Unsafe.ReadUnaligned<ulong>(from));
            }

            ulong last = 0;
            for (int i = 0; from + i < end && i < 8; i++)
            {
                last |= (ulong)from[i] << (8 * i);
            }

            for (; to < limit; to += 8, last = last >> (4 * bits) >> (4 * bits))
            {
                Unsafe.WriteUnaligned(to, last);
            }
        }

        Vector<ulong> fours = new((1UL << (4 * bits)) - 1), twos = new(((1UL << (2 * bits)) - 1) * 0x1_0000_0001);
        Vector<ulong> ones = new(((1UL << bits) - 1) * 0x0001_0001_0001_0001);
        foreach (ref var words in MemoryMarshal.Cast<byte, Vector<ulong>>(numbers))
        {
            var x = (words & fours) | (((words >>> (4 * bits)) & fours) << 32);
            x = (x & twos) | (((x >>> (2 * bits)) & twos) << 16);
            words = (x & ones) | (((x >>> bits) & ones) << 8);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Round(
        Vector<float>* value, Vector<float>* level, Vector<float> scale, Vector<float> half, Vector<float> top, Vector<float> middle)
    {
        var number = Vector.ConvertToInt32Native(Vector.MinNative(Vector.MaxNative((*value * scale) + half, Vector<float>.Zero), top));
        *level = Vector.ConvertToSingle(number) - middle;
        return Vector.AsVectorUInt32(number);
    }
}
