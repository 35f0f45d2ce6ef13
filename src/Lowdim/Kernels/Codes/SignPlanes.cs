using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lowdim.Kernels;

/// <summary>
/// Levels +-(m + 1/2) as a sign bit, which a <see cref="SignScan"/> can scan alone, and the bits of the magnitude m. Those are in
/// planes: for each 32 columns a word for each bit, the highest first.
/// </summary>
internal static class SignPlanes
{
    // Two entries add up within a byte.
    private const int TopEntry = 127;

    /// <summary>Packs the magnitudes of the levels with these numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(ReadOnlySpan<byte> numbers, int bits, Span<byte> magnitudes)
    {
        var from = MemoryMarshal.Cast<byte, Vector128<sbyte>>(numbers);
        var words = MemoryMarshal.Cast<byte, ushort>(magnitudes);
        var middle = Vector128.Create((sbyte)(1 << (bits - 1)));
        for (int half = 0, planes = bits - 1; half < from.Length; half++)
        {
            var level = from[half] - middle;
            var magnitude = (level ^ Vector128.LessThan(level, Vector128<sbyte>.Zero)).AsUInt16() << (8 - planes);
            for (int plane = 0; plane < planes; plane++, magnitude <<= 1)
            {
                words[(((half / 2 * planes) + plane) * 2) + (half % 2)] = (ushort)magnitude.AsByte().ExtractMostSignificantBits();
            }
        }
    }

    /// <summary>The levels of a row whose sign bytes lie <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(ReadOnlySpan<byte> signs, int stride, ReadOnlySpan<byte> magnitudes, Span<float> levels)
    {
        var to = MemoryMarshal.Cast<float, Vector128<float>>(levels);
        int planes = 8 * magnitudes.Length / levels.Length;
        for (int four = 0; four < to.Length; four++)
        {
            var each = Vector128.Create(1, 2, 4, 8) << (four % 2 * 4);
            var level = Vector128<int>.Zero;
            for (int plane = 0; plane < planes; plane++)
            {
                int bits = magnitudes[(((four / 8 * planes) + plane) * 4) + (four / 2 % 4)];
                level = level + level - Vector128.Equals(Vector128.Create(bits) & each, each);
            }

            level ^= Vector128.Equals(Vector128.Create((int)signs[four / 2 * stride]) & each, each);
            to[four] = Vector128.ConvertToSingle(level) + Vector128.Create(0.5f);
        }
    }

    /// <summary>
    /// Makes the tables of a <see cref="SignScan"/> with each entry rounded once, which is four times as fine as its own. A row's
    /// product with the vector is Step x sum + Offset.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (float Step, float Offset) MakeTables(ReadOnlySpan<float> values, Span<ulong> tables)
    {
        var fours = MemoryMarshal.Cast<float, Vector128<float>>(values);
        float largest = 1e-30f;
        foreach (var four in fours)
        {
            largest = float.MaxNative(largest, Vector128.Sum(Vector128.Abs(four)));
        }

        float step = 2 * largest / TopEntry;
        Vector128<float> first = Vector128.Create(1f, -1, 1, -1), second = Vector128.Create(1f, 1, -1, -1);
        var target = MemoryMarshal.Cast<ulong, Vector128<byte>>(tables)[..fours.Length];
        for (int i = 0; i < fours.Length; i++)
        {
            var four = fours[i] * (1 / step);
            var low = (first * four[0]) + (second * four[1]) + Vector128.Create((TopEntry / 2f) + 0.5f);
            Vector128<float> sum = Vector128.Create(four[2] + four[3]), difference = Vector128.Create(four[3] - four[2]);
            target[i] = Vector128.Narrow(
                Vector128.Narrow(Vector128.ConvertToInt32Native(low + sum), Vector128.ConvertToInt32Native(low + difference)),
                Vector128.Narrow(Vector128.ConvertToInt32Native(low - difference), Vector128.ConvertToInt32Native(low - sum))).AsByte();
        }

        return (step, -largest * fours.Length);
    }

    /// <summary>
    /// Scans a block of signs that is followed by a term and a factor for each row. Writes term - factor x (step x sum + offset) for
    /// each, and returns a bit for those up to the limit.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Screen(
        ReadOnlySpan<byte> block, ReadOnlySpan<ulong> tables, float step, float offset, float limit, Span<float> scores)
    {
        const int Rows = SignScan.BlockRows, MaxRun = SignScan.MaxBits / 8 * Rows;
        var signs = block[..^(2 * Rows * sizeof(float))];
        SignScan.Sum(signs[..Math.Min(MaxRun, signs.Length)], tables, scores);
        Span<float> more = stackalloc float[Rows];
        for (int done = MaxRun; done < signs.Length; done += MaxRun)
        {
            SignScan.Sum(signs.Slice(done, Math.Min(MaxRun, signs.Length - done)), tables[(done / Rows * SignScan.TableWords)..], more);
            Elementwise.AddScaled(more, 1, scores);
        }

        var figures = MemoryMarshal.Cast<byte, float>(block[signs.Length..]);
        var terms = MemoryMarshal.Cast<float, Vector<float>>(figures[..Rows]);
        var factors = MemoryMarshal.Cast<float, Vector<float>>(figures[Rows..])[..terms.Length];
        var sums = MemoryMarshal.Cast<float, Vector<float>>(scores)[..terms.Length];
        ulong passed = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            var score = sums[i] = terms[i] - (factors[i] * ((sums[i] * step) + new Vector<float>(offset)));
            passed |= Lanes.BitsOf(Vector.LessThanOrEqual(score, new(limit))) << (i * Vector<float>.Count);
        }

        return passed;
    }
}
