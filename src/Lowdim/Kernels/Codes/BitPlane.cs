using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// Up to four bits of the level numbers of many rows, laid out for products with queries of signed bytes. Rows lie in the
/// lanes, so no sum crosses a register. A step is four columns, and a 32-bit word holds 8 / width steps of one row.
/// </summary>
internal sealed unsafe class BitPlane
{
    /// <summary>The queries that meet the rows together. Their words alternate, step by step.</summary>
    public const int QueryGroup = 4;

    /// <summary>The steps after which sums of 16 bits are emptied.</summary>
    public const int RunSteps = 64;

    /// <summary>The most that the positive, or the negative, query bytes in the same half of the words of a run may add up to.</summary>
    public const int MaxRunSum = short.MaxValue / 15;

    private const int FetchAheadBytes = 4096;

    private readonly AlignedArray<uint> _words;
    private readonly int _wordsPerRow;
    private readonly int _lowestBit;
    private readonly int _bits;
    private readonly int _width;

    private BitPlane(int rows, int columns, int lowestBit, int bits)
    {
        (_lowestBit, _bits, _width) = (lowestBit, bits, (int)BitOperations.RoundUpToPowerOf2((uint)bits));
        _wordsPerRow = Integers.DivideUp(columns, 32 / _width);
        _words = new(Integers.RoundUp(rows, GroupRows) * _wordsPerRow);
    }

    private interface IWidth
    {
        static abstract int Bits { get; }
    }

    /// <summary>The rows that lie together: two registers of them.</summary>
    public static int GroupRows => Simd.Bits / 16;

    /// <summary>The bits of a number that lie below its top four, and so in a second plane.</summary>
    public static int LowBitsOf(int bits) => Math.Max(0, bits - 4);

    /// <summary>The planes that together hold numbers of so many bits, the top one first.</summary>
    public static BitPlane[] For(int rows, int columns, int bits) => LowBitsOf(bits) is > 0 and int low
        ? [new(rows, columns, low, bits - low), new(rows, columns, 0, low)]
        : bits > 0 ? [new(rows, columns, 0, bits)] : [];

    /// <summary>Takes its bits from the numbers of one group of rows, given as the words of all rows for one step after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetGroup(int group, ReadOnlySpan<uint> steps)
    {
        var words = _words.Span.Slice(group * GroupRows * _wordsPerRow, GroupRows * _wordsPerRow);
        var mask = new Vector<uint>(MaskOf(_bits));
        int fields = 8 / _width;
        for (int word = 0; word < _wordsPerRow; word++)
        {
            for (int lane = 0; lane < GroupRows; lane += Vector<uint>.Count)
            {
                var packed = Vector<uint>.Zero;
                for (int field = 0; field < fields; field++)
                {
                    var numbers = new Vector<uint>(steps[((((word * fields) + field) * GroupRows) + lane)..]);
                    packed |= ((numbers >>> _lowestBit) & mask) << (field * _width);
                }

                packed.CopyTo(words[((word * GroupRows) + lane)..]);
            }
        }
    }

    /// <summary>Adds scale x gain x (numbers . query) to the score of each query and row.</summary>
    /// <param name="firstRow">The first row, at the start of a group.</param>
    /// <param name="gains">One for each row, for a whole number of groups.</param>
    /// <param name="queries">The words of a group of queries, padded as <see cref="Levels.Padded"/> says.</param>
    /// <param name="scales">One for each query in use.</param>
    /// <param name="scores">A run as long as the gains for each of <see cref="QueryGroup"/> queries.</param>
    /// <param name="stride">From one query's scores to the next one's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProducts(
        int firstRow, ReadOnlySpan<float> gains, ReadOnlySpan<uint> queries, ReadOnlySpan<float> scales, Span<float> scores, int stride)
    {
        float* weighted = stackalloc float[QueryGroup];
        for (int query = 0; query < Math.Min(scales.Length, QueryGroup); query++)
        {
            weighted[query] = scales[query] * (1 << _lowestBit);
        }

        fixed (uint* words = _words.Span.Slice(firstRow * _wordsPerRow, gains.Length * _wordsPerRow))
        fixed (uint* steps = queries[..(_wordsPerRow * (8 / _width) * QueryGroup)])
        fixed (float* by = gains, to = scores[..((stride * (QueryGroup - 1)) + gains.Length)])
        {
            var tile = new Tile(words, _wordsPerRow, gains.Length, steps, scales.Length == 1, weighted, by, to, stride);
            switch (Simd.Bits)
            {
                case 512: Add<ByteLanes512>(tile); break;
                case 256: Add<ByteLanes256>(tile); break;
                default: Add<ByteLanes128>(tile); break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint MaskOf(int width) => ((1u << width) - 1) * 0x0101_0101;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<V, TWidth>(in Tile tile)
        where V : unmanaged, IByteLanes<V>
        where TWidth : struct, IWidth
    {
        int runWords = RunSteps * TWidth.Bits / 8, group = 2 * sizeof(V) / sizeof(uint);
        for (int row = 0; row < tile.Rows; row += group)
        {
            uint* queries = tile.Queries;
            for (int word = 0; word < tile.WordsPerRow; word += runWords, queries += RunSteps * QueryGroup)
            {
                V* first = (V*)(tile.Words + ((nint)row * tile.WordsPerRow)) + (2 * word);
                V* end = first + (2 * Math.Min(runWords, tile.WordsPerRow - word));
                if (tile.IsSingle)
                {
                    AddOne<V, TWidth>(first, end, queries, tile, row);
                }
                else
                {
                    AddFour<V, TWidth>(first, end, queries, tile, row);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddOne<V, TWidth>(V* words, V* end, uint* query, in Tile tile, int row)
        where V : unmanaged, IByteLanes<V>
        where TWidth : struct, IWidth
    {
        V mask = V.Broadcast(MaskOf(TWidth.Bits)), a0 = default, b0 = default, a1 = default, b1 = default;
        for (; words < end; words += 2)
        {
            Simd.Prefetch((byte*)words + FetchAheadBytes, sizeof(V) == Simd.CacheLine ? 2 : 1);
            V a = words[0], b = words[1];
            for (int bit = 0; ; (a, b) = (a >>> (2 * TWidth.Bits), b >>> (2 * TWidth.Bits)))
            {
                Step(a & mask, b & mask, query, ref a0, ref b0);
                Step((a >>> TWidth.Bits) & mask, (b >>> TWidth.Bits) & mask, query + QueryGroup, ref a1, ref b1);
                query += 2 * QueryGroup;
                if (TWidth.Bits == 4 || (bit += 2 * TWidth.Bits) == 8)
                {
                    break;
                }
            }
        }

        Finish(tile.Scores + row, a0, b0, tile.Scales[0], tile.Gains + row);
        Finish(tile.Scores + row, a1, b1, tile.Scales[0], tile.Gains + row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddFour<V, TWidth>(V* words, V* end, uint* queries, in Tile tile, int row)
        where V : unmanaged, IByteLanes<V>
        where TWidth : struct, IWidth
    {
        V mask = V.Broadcast(MaskOf(TWidth.Bits));
        V a0 = default, b0 = default, a1 = default, b1 = default, a2 = default, b2 = default, a3 = default, b3 = default;
        for (; words < end; words += 2)
        {
            V first = words[0], second = words[1];
            for (int bit = 0; ; (first, second) = (first >>> (2 * TWidth.Bits), second >>> (2 * TWidth.Bits)))
            {
                V a = first & mask, b = second & mask;
                Step(a, b, queries, ref a0, ref b0);
                Step(a, b, queries + 1, ref a1, ref b1);
                Step(a, b, queries + 2, ref a2, ref b2);
                Step(a, b, queries + 3, ref a3, ref b3);
                a = (first >>> TWidth.Bits) & mask;
                b = (second >>> TWidth.Bits) & mask;
                Step(a, b, queries + 4, ref a0, ref b0);
                Step(a, b, queries + 5, ref a1, ref b1);
                Step(a, b, queries + 6, ref a2, ref b2);
                Step(a, b, queries + 7, ref a3, ref b3);
                queries += 2 * QueryGroup;
                if (TWidth.Bits == 4 || (bit += 2 * TWidth.Bits) == 8)
                {
                    break;
                }
            }
        }

        float* scores = tile.Scores + row, gains = tile.Gains + row, scales = tile.Scales;
        nint stride = tile.Stride;
        Finish(scores, a0, b0, scales[0], gains);
        Finish(scores + stride, a1, b1, scales[1], gains);
        Finish(scores + (2 * stride), a2, b2, scales[2], gains);
        Finish(scores + (3 * stride), a3, b3, scales[3], gains);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<V>(V a, V b, uint* query, ref V aSums, ref V bSums)
        where V : unmanaged, IByteLanes<V>
    {
        var bytes = V.Broadcast(*query);
        V.AddProducts(ref aSums, a, bytes);
        V.AddProducts(ref bSums, b, bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish<V>(float* scores, V aSums, V bSums, float scale, float* gains)
        where V : unmanaged, IByteLanes<V>
    {
        V.AddTo(scores, aSums, scale, gains);
        V.AddTo(scores + (sizeof(V) / sizeof(float)), bSums, scale, gains + (sizeof(V) / sizeof(float)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add<V>(in Tile tile)
        where V : unmanaged, IByteLanes<V>
    {
        switch (_width)
        {
            case 1: Add<V, OneBit>(tile); break;
            case 2: Add<V, TwoBits>(tile); break;
            default: Add<V, FourBits>(tile); break;
        }
    }

    private readonly struct Tile(
        uint* words, int wordsPerRow, int rows, uint* queries, bool isSingle, float* scales, float* gains, float* scores, int stride)
    {
        public readonly uint* Words = words, Queries = queries;
        public readonly float* Scales = scales, Gains = gains, Scores = scores;
        public readonly int WordsPerRow = wordsPerRow, Rows = rows, Stride = stride;
        public readonly bool IsSingle = isSingle;
    }

    private readonly struct OneBit : IWidth
    {
        public static int Bits => 1;
    }

    private readonly struct TwoBits : IWidth
    {
        public static int Bits => 2;
    }

    private readonly struct FourBits : IWidth
    {
        public static int Bits => 4;
    }
}
