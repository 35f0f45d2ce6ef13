using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// The counter-based generator Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), with one counter in each lane.
/// The seed is the key, and the counter is (block, row, stream, 0).
/// </summary>
internal static unsafe class Philox
{
    /// <summary>
    /// Words come in strips of 16 blocks: the first word of each block, then the second of each, and so on. Every vector
    /// width can store that order without a shuffle.
    /// </summary>
    public const int Strip = 4 * StripBlocks;

    public const int StripBlocks = 16;

    private const uint FactorA = 0xD2511F53;
    private const uint FactorB = 0xCD9E8D57;
    private const uint KeyStepA = 0x9E3779B9;
    private const uint KeyStepB = 0xBB67AE85;

    private static ReadOnlySpan<uint> LaneNumbers => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    /// <summary>Fills whole strips.</summary>
    public static void Fill(ulong seed, uint stream, uint row, int firstStrip, Span<uint> words)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(words.Length % Strip, 0);
        switch (Simd.Bits)
        {
            case 512: Fill<Register512<uint>>(seed, stream, row, firstStrip, words); break;
            case 256: Fill<Register256<uint>>(seed, stream, row, firstStrip, words); break;
            default: Fill<Register128<uint>>(seed, stream, row, firstStrip, words); break;
        }
    }

    /// <summary>Turns the counter (a, b, c, d) into its four random words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Encrypt<W>(ulong seed, ref W a, ref W b, ref W c, ref W d)
        where W : unmanaged, IRegister<W, uint>
    {
        var keyA = W.Broadcast((uint)seed);
        var keyB = W.Broadcast((uint)(seed >> 32));
        for (int round = 0; round < 10; round++)
        {
            var nextA = W.MultiplyHigh(c, FactorB) ^ (b ^ keyA);
            var nextC = W.MultiplyHigh(a, FactorA) ^ (d ^ keyB);
            b = c * W.Broadcast(FactorB);
            d = a * W.Broadcast(FactorA);
            a = nextA;
            c = nextC;
            keyA += W.Broadcast(KeyStepA);
            keyB += W.Broadcast(KeyStepB);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill<W>(ulong seed, uint stream, uint row, int firstStrip, Span<uint> words)
        where W : unmanaged, IRegister<W, uint>
    {
        fixed (uint* start = words, laneNumbers = LaneNumbers)
        {
            for (int strip = 0; strip < words.Length / Strip; strip++)
            {
                for (int lane = 0; lane < StripBlocks; lane += sizeof(W) / sizeof(uint))
                {
                    var a = W.Broadcast((uint)(firstStrip + strip) * StripBlocks) + *(W*)(laneNumbers + lane);
                    var b = W.Broadcast(row);
                    var c = W.Broadcast(stream);
                    W d = default;
                    Encrypt(seed, ref a, ref b, ref c, ref d);
                    uint* target = start + (strip * Strip) + lane;
                    *(W*)target = a;
                    *(W*)(target + StripBlocks) = b;
                    *(W*)(target + (2 * StripBlocks)) = c;
                    *(W*)(target + (3 * StripBlocks)) = d;
                }
            }
        }
    }
}
