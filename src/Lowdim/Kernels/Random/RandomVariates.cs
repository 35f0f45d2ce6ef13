using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>What a random word is turned into.</summary>
internal enum WordShape
{
    /// <summary>The bits of a standard normal float.</summary>
    Normal,

    /// <summary>The bits of a standard Cauchy float.</summary>
    Cauchy,

    /// <summary>Four base-3 digits, the first one lowest: 0, 1 and 2 with probability 2/3, 1/6 and 1/6.</summary>
    Trits,
}

/// <summary>
/// Turns strips of uniform words into other distributions, in place. It uses only the operations that IEEE 754 rounds
/// exactly, and no fused multiply-add, so the bits are the same on every processor. Saved models depend on these bits.
/// </summary>
internal static unsafe class RandomVariates
{
    public static void Shape(WordShape shape, Span<uint> strips)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(strips.Length % Philox.Strip, 0);
        fixed (uint* words = strips)
        {
            switch (Simd.Bits)
            {
                case 512: At<Register512<uint>, Register512<float>>.Shape(shape, words, strips.Length); break;
                case 256: At<Register256<uint>, Register256<float>>.Shape(shape, words, strips.Length); break;
                default: At<Register128<uint>, Register128<float>>.Shape(shape, words, strips.Length); break;
            }
        }
    }

    private static class At<W, F>
        where W : unmanaged, IRegister<W, uint>
        where F : unmanaged, IRegister<F, float>
    {
        private const uint SqrtHalfBits = 0x3F3504F3;
        private const uint OneBits = 0x3F800000;

        public static void Shape(WordShape shape, uint* words, int length)
        {
            switch (shape)
            {
                case WordShape.Normal: Normals(words, length); break;
                case WordShape.Cauchy: Cauchy((W*)words, (W*)(words + length)); break;
                default: Trits((W*)words, (W*)(words + length)); break;
            }
        }

        // Box-Muller: words 0 and 1 of a block give one pair of normals, words 2 and 3 another.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Normals(uint* words, int length)
        {
            for (int start = 0; start < length; start += 2 * Philox.StripBlocks)
            {
                for (int lane = 0; lane < Philox.StripBlocks; lane += sizeof(W) / sizeof(uint))
                {
                    var first = (W*)(words + start + lane);
                    var second = (W*)(words + start + lane + Philox.StripBlocks);
                    var radius = F.Sqrt(F.Broadcast(-2) * LogOfUniform(*first));
                    PointOnCircle(*second, out var x, out var y);
                    *(F*)first = radius * x;
                    *(F*)second = radius * y;
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Cauchy(W* words, W* end)
        {
            for (; words < end; words++)
            {
                PointOnCircle(*words, out var x, out var y);
                *(F*)words = y / x;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Trits(W* words, W* end)
        {
            for (; words < end; words++)
            {
                var fraction = *words;
                W code = default;
                for (uint weight = 1; weight <= 27; weight *= 3)
                {
                    // The next base-6 digit of the fraction is a die: 0 to 3 give the trit 0, 4 gives 1, 5 gives 2.
                    var die = W.MultiplyHigh(fraction, 6);
                    fraction *= W.Broadcast(6);
                    code += (die >>> 2) * (die - W.Broadcast(3)) * W.Broadcast(weight);
                }

                *words = code;
            }
        }

        // ln u for u in (0, 1] from 31 bits: u = m 2^e with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)).
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static F LogOfUniform(W word)
        {
            var bits = W.IntegerToFloatBits((word >>> 1) | W.Broadcast(1)) + W.Broadcast(OneBits - SqrtHalfBits);
            var exponent = AsFloat(W.IntegerToFloatBits((bits >>> 23) - W.Broadcast(127 + 31)));
            var m = AsFloat((bits & W.Broadcast(0x7FFFFF)) + W.Broadcast(SqrtHalfBits));
            var s = (m - F.Broadcast(1)) / (m + F.Broadcast(1));
            return (exponent * F.Broadcast(0.6931472f)) + (s * Series(s * s, 2, 2f / 3, 2f / 5, 2f / 7, 2f / 9));
        }

        // The high 29 bits choose an angle in the first octant, where short series are accurate; the rest reflect it.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void PointOnCircle(W word, out F x, out F y)
        {
            var angle = AsFloat(W.IntegerToFloatBits((word >>> 2) | W.Broadcast(1))) * F.Broadcast(0.7853982f / (1 << 30));
            var square = angle * angle;
            var cos = AsWord(Series(square, 1, -1f / 2, 1f / 24, -1f / 720, 1f / 40320));
            var sin = AsWord(angle * Series(square, 1, -1f / 6, 1f / 120, -1f / 5040, 1f / 362880));
            var swap = (cos ^ sin) & (default(W) - (word & W.Broadcast(1)));
            x = AsFloat(cos ^ swap ^ ((word >>> 1) << 31));
            y = AsFloat(sin ^ swap ^ ((word >>> 2) << 31));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static F Series(F x, float c0, float c1, float c2, float c3, float c4) =>
            F.Broadcast(c0) + (x * (F.Broadcast(c1) + (x * (F.Broadcast(c2) + (x * (F.Broadcast(c3) + (x * F.Broadcast(c4))))))));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static F AsFloat(W bits) => Unsafe.BitCast<W, F>(bits);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static W AsWord(F value) => Unsafe.BitCast<F, W>(value);
    }
}
