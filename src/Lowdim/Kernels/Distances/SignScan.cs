using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lowdim.Kernels;

/// <summary>
/// Inner products of one vector with many rows of signs. It is the vector popcount that looks each four bits up in a table,
/// with the vector's values, rounded to 32 levels, in the tables. A block holds byte j of its 64 rows side by side, so a
/// shuffle serves a register of rows.
/// </summary>
internal static unsafe class SignScan
{
    public const int BlockRows = 64;

    /// <summary>More would overflow the 16-bit sums.</summary>
    public const int MaxBits = 2048;

    /// <summary>The size of the tables, in words for each byte of a code.</summary>
    public const int TableWords = 4;

    // Eight levels of at most 31 still add up within a byte.
    private const int TopLevel = 31;
    private const float MiddleLevel = TopLevel / 2f;

    /// <summary>Sets a bit for each negative value, and returns the inner product of the values with their signs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Encode(ReadOnlySpan<float> values, Span<byte> code)
    {
        var fours = MemoryMarshal.Cast<float, Vector128<float>>(values);
        var sum = Vector128<float>.Zero;
        for (int i = 0; i < code.Length; i++)
        {
            var (low, high) = (fours[2 * i], fours[(2 * i) + 1]);
            code[i] = (byte)(low.ExtractMostSignificantBits() | (high.ExtractMostSignificantBits() << 4));
            sum += Vector128.Abs(low) + Vector128.Abs(high);
        }

        return Vector128.Sum(sum);
    }

    /// <summary>Where a row's first byte is in a block. Rows r and r + 32 share a 16-bit lane, so their sums come out in order.</summary>
    public static int PlaceOf(int row) => (row % (BlockRows / 2) * 2) + (row / (BlockRows / 2));

    /// <summary>Stores a row's code in a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Store(ReadOnlySpan<byte> code, int row, Span<byte> block)
    {
        int place = PlaceOf(row);
        for (int i = 0; i < code.Length; i++)
        {
            block[(i * BlockRows) + place] = code[i];
        }
    }

    /// <summary>Makes the tables for a vector. Its inner product with a row's signs is then Step x sum + Offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (float Step, float Offset) MakeTables(ReadOnlySpan<float> values, Span<ulong> tables)
    {
        var fours = MemoryMarshal.Cast<float, Vector128<float>>(values);
        Vector128<float> even = default, odd = default;
        for (int i = 0; i < fours.Length; i += 2)
        {
            (even, odd) = (Vector128.MaxNative(even, Vector128.Abs(fours[i])), Vector128.MaxNative(odd, Vector128.Abs(fours[i + 1])));
        }

        even = Vector128.MaxNative(even, odd);
        float step = Math.Max(Math.Max(Math.Max(even[0], even[1]), Math.Max(even[2], even[3])), 1e-30f) / MiddleLevel;
        var (scale, shift) = (Vector128.Create(1 / step), Vector128.Create(MiddleLevel + 0.5f));
        var target = MemoryMarshal.Cast<ulong, Vector128<byte>>(tables)[..fours.Length];
        for (int i = 0; i < fours.Length; i++)
        {
            // Entry e sums the four levels, each mirrored where e has its bit set. For 5 bits, 31 - level is level ^ 31.
            var levels = Vector128.ConvertToInt32Native((fours[i] * scale) + shift).AsByte();
            target[i] = (Vector128.Shuffle(levels, Vector128.Create((byte)0)) ^ Vector128.Create(0x1F001F001F001F00).AsByte())
                + (Vector128.Shuffle(levels, Vector128.Create((byte)4)) ^ Vector128.Create(0x1F1F00001F1F0000).AsByte())
                + (Vector128.Shuffle(levels, Vector128.Create((byte)8)) ^ Vector128.Create(0x1F1F1F1F00000000).AsByte())
                + (Vector128.Shuffle(levels, Vector128.Create((byte)12)) ^ Vector128.Create(0, 0x1F1F1F1F1F1F1F1F).AsByte());
        }

        return (step, -step * MiddleLevel * values.Length);
    }

    /// <summary>The sum of the table entries of each row of a block.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sum(ReadOnlySpan<byte> block, ReadOnlySpan<ulong> tables, Span<float> sums)
    {
        int bytes = block.Length / BlockRows;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bytes, Math.Min(MaxBits / 8, tables.Length / TableWords));
        ushort* whole = stackalloc ushort[BlockRows];
        fixed (byte* codes = block)
        fixed (ulong* entries = tables)
        {
            Sum(codes, bytes, (byte*)entries, whole, ahead: 0);
        }

        var target = MemoryMarshal.Cast<float, Vector<float>>(sums[..BlockRows]);
        for (int i = 0; i < target.Length; i += 2)
        {
            Vector.Widen(((Vector<ushort>*)whole)[i / 2], out var lower, out var upper);
            (target[i], target[i + 1]) = (Vector.ConvertToSingle(lower.As<uint, int>()), Vector.ConvertToSingle(upper.As<uint, int>()));
        }
    }

    /// <summary>The same in 16 bits. It fetches the memory so many bytes ahead meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Sum(byte* codes, int bytes, byte* tables, ushort* sums, nint ahead)
    {
        switch (Simd.Bits)
        {
            case 512: Sum<Register512<ushort>>(codes, bytes, tables, sums, ahead); break;
            case 256: Sum<Register256<ushort>>(codes, bytes, tables, sums, ahead); break;
            default: Sum<Register128<ushort>>(codes, bytes, tables, sums, ahead); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sum<V>(byte* codes, int bytes, byte* tables, ushort* sums, nint ahead)
        where V : unmanaged, IRegister<V, ushort>
    {
        var nibble = V.Broadcast(0x0F0F);
        for (int lane = 0; lane < BlockRows; lane += sizeof(V))
        {
            // Whole lanes are added, with overflow, and their upper bytes apart. The difference is the sum of the lower bytes.
            V both = default, upper = default;
            byte* code = codes + lane;
            for (byte* table = tables, end = tables + (32 * bytes); table < end; table += 32, code += BlockRows)
            {
                var bits = *(V*)code;
                Simd.Prefetch(code + ahead);
                var entries = V.LookUpBytes(table, bits & nibble) + V.LookUpBytes(table + 16, (bits >>> 4) & nibble);
                both += entries;
                upper += entries >>> 8;
            }

            *(V*)(sums + (lane / 2)) = both - (upper << 8);
            *(V*)(sums + ((BlockRows + lane) / 2)) = upper;
        }
    }
}
