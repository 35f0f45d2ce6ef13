using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lowdim.Kernels;

/// <summary>
/// Levels +-(m + 1/2) as a sign bit, which a <see cref="SignScan"/> can scan alone, and the bits of the magnitude m. Those are in
/// planes: for each 32 columns a word for each bit, the highest first.
/// </summary>
internal static unsafe class SignPlanes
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
    /// Scans blocks of signs, each followed by a term and a factor for each row. A row's score is term - factor x (step x sum + offset).
    /// A block has a word in <paramref name="open"/> with a bit for each row that counts, and keeps those with a score up to the limit.
    /// The scores of a block with no such bit are not written.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Screen(
        ReadOnlySpan<byte> blocks, ReadOnlySpan<ulong> tables, float step, float offset, float limit, Span<ulong> open, Span<float> scores)
    {
        const int Rows = SignScan.BlockRows, MaxRun = SignScan.MaxBits / 8, FigureLines = 2 * Rows * sizeof(float) / Simd.CacheLine;
        int bytes = tables.Length / SignScan.TableWords, blockBytes = Rows * (bytes + (2 * sizeof(float)));
        nint ahead = Math.Max(blockBytes, Prefetching.MaxBytes / blockBytes * blockBytes);
        var sums = stackalloc Vector<ushort>[Rows / Vector<ushort>.Count];
        fixed (byte* first = blocks[..(open.Length * blockBytes)])
        fixed (ulong* entries = tables)
        fixed (float* results = scores[..(open.Length * Rows)])
        {
            for (int number = 0; number < open.Length; number++)
            {
                if (open[number] == 0)
                {
                    continue;
                }

                byte* block = first + ((nint)number * blockBytes);
                Vector<float>* terms = (Vector<float>*)(block + (Rows * bytes)), target = (Vector<float>*)(results + (number * Rows));
                var factors = terms + (Rows / Vector<float>.Count);
                Simd.Prefetch((byte*)terms + ahead, FigureLines / 2);
                Simd.Prefetch((byte*)factors + ahead, FigureLines / 2);
                ulong passed = 0;
                for (int done = 0; done < bytes; done += MaxRun, terms = target)
                {
                    byte* table = (byte*)(entries + (done * SignScan.TableWords));
                    SignScan.Sum(block + (done * Rows), Math.Min(MaxRun, bytes - done), table, (ushort*)sums, ahead);
                    var shift = new Vector<float>(done == 0 ? offset : 0);
                    passed = 0;
                    for (int i = 0; i < Rows / Vector<float>.Count; i += 2)
                    {
                        Vector.Widen(sums[i / 2], out var lower, out var upper);
                        var one = target[i] = terms[i] - (factors[i] * ((Vector.ConvertToSingle(lower.As<uint, int>()) * step) + shift));
                        var two = target[i + 1] =
                            terms[i + 1] - (factors[i + 1] * ((Vector.ConvertToSingle(upper.As<uint, int>()) * step) + shift));
                        passed |= (Lanes.BitsOf(Vector.LessThanOrEqual(one, new(limit)))
                            | (Lanes.BitsOf(Vector.LessThanOrEqual(two, new(limit))) << Vector<float>.Count)) << (i * Vector<float>.Count);
                    }
                }

                open[number] &= passed;
            }
        }
    }
}
