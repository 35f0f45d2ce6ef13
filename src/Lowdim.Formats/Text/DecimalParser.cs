using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using csFastFloat;

namespace Lowdim.Formats;

/// <summary>The inner loop of every text format: one decimal number, correctly rounded to float or double.</summary>
internal static class DecimalParser
{
    private const int MaxDigits = 19;
    private const ulong Zeros = 0x3030303030303030;

    // The bits that a double has and a float lacks, and their value halfway between two floats.
    private const long ExtraBits = (1L << 29) - 1;
    private const long Halfway = 1L << 28;

    private static ReadOnlySpan<double> Powers =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
        1e21, 1e22, 1e23, 1e24, 1e25, 1e26, 1e27, 1e28, 1e29, 1e30, 1e31, 1e32, 1e33, 1e34, 1e35, 1e36, 1e37,
    ];

    private static ReadOnlySpan<ulong> WholePowers => [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    /// <summary>
    /// Parses the number at <paramref name="start"/> and returns where it ends, which is <paramref name="start"/> if there
    /// is none. The caller checks what follows it. It is fastest when the span goes on past the number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Parse<T>(ReadOnlySpan<byte> text, int start, byte point, out T value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (text.Length - start >= Vector128<byte>.Count && ParseShort(text, start, point, out value) is > 0 and int length)
        {
            return start + length;
        }

        // A variable of its own keeps the caller's in a register.
        int end = ParseAny(text, start, point, out T any);
        value = any;
        return end;
    }

    /// <summary>
    /// The length of a number of under 16 bytes that has no exponent, else 0. Signs and lengths are random in real data, so
    /// nothing here branches on them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ParseShort<T>(ReadOnlySpan<byte> text, int start, byte point, out T value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var letters = Vector128.Create(text.Slice(start, Vector128<byte>.Count));
        var values = letters - Vector128.Create((byte)'0');
        var isDigit = Vector128.LessThanOrEqual(values, Vector128.Create((byte)9));
        uint negative = Vector128.Equals(letters, Vector128.Create((byte)'-')).ExtractMostSignificantBits() & 1;
        uint stops = ~(isDigit.ExtractMostSignificantBits() | negative);
        uint pointBit = stops & (0 - stops) & Vector128.Equals(letters, Vector128.Create(point)).ExtractMostSignificantBits();
        int length = BitOperations.TrailingZeroCount(stops ^ pointBit);
        int whole = BitOperations.TrailingZeroCount(stops);
        int points = BitOperations.PopCount(pointBit);
        if (length == Vector128<byte>.Count || length == negative + points || (text[start + length] | 0x20) == 'e')
        {
            value = default;
            return 0;
        }

        // Move the digits to the right end, over the point. A place before the start gives zero. Then join them in pairs,
        // fours and eights.
        var places = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(length - Vector128<byte>.Count));
        places += Vector128.LessThan(places, Vector128.Create((sbyte)((whole + 1) * points)));
        var pairs = (Vector128.Shuffle(values & isDigit, places.AsByte()).AsUInt16() * ((10 << 8) + 1)) >> 8;
        var fours = ((pairs.AsUInt32() * ((100 << 16) + 1)) >> 16).AsUInt64();
        ulong digits = (JoinFours(fours[0]) * 100_000_000) + JoinFours(fours[1]);
        double size = (long)digits / Powers[length - whole - points];
        value = WithSign<T>(size, (int)negative);
        return typeof(T) == typeof(float) && IsNearFloatTie(size) ? 0 : length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong JoinFours(ulong fours) => (fours * ((10_000UL << 32) + 1)) >> 32;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T WithSign<T>(double size, int negative)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        T.CreateTruncating(BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) | ((long)negative << 63)));

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static int ParseAny<T>(ReadOnlySpan<byte> text, int start, byte point, out T value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        value = default;
        if ((uint)start >= (uint)text.Length)
        {
            return start;
        }

        int negative = text[start] == '-' ? 1 : 0;
        int first = start + negative + (text[start] == '+' ? 1 : 0);
        int at = first;
        ulong digits = 0;
        for (uint digit; (uint)at < (uint)text.Length && (digit = (uint)(text[at] - '0')) <= 9; at++)
        {
            digits = (digits * 10) + digit;
        }

        int count = at - first;
        int exponent = 0;
        if ((uint)at < (uint)text.Length && text[at] == point)
        {
            int fraction = ++at;
            at = ReadFraction(text, at, ref digits);
            exponent = fraction - at;
            count -= exponent;
        }

        if (count == 0)
        {
            return start;
        }

        if ((uint)at < (uint)text.Length && (text[at] | 0x20) == 'e')
        {
            at = ReadExponent(text, at, ref exponent);
        }

        bool fits = count <= MaxDigits || FitsWithoutLeadingZeros(text[first..at], count);
        if (!fits || !TryScale<T>(digits, exponent, out double size))
        {
            size = ParseSlowly<T>(text[first..at], point);
        }

        value = WithSign<T>(size, negative);
        return at;
    }

    // Takes up to eight digits a step, so that the length of the fraction costs few branches.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadFraction(ReadOnlySpan<byte> text, int at, ref ulong digits)
    {
        while (text.Length - at > 8)
        {
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(text[at..]) ^ Zeros;
            int count = BitOperations.TrailingZeroCount(((word + 0x7676767676767676) | word) & 0x8080808080808080) >> 3;
            word = (word << (32 - (4 * count))) << (32 - (4 * count));
            word = ((word * ((10 << 8) + 1)) >> 8) & 0x00FF00FF00FF00FF;
            word = ((word * ((100 << 16) + 1)) >> 16) & 0x0000FFFF0000FFFF;
            digits = (digits * WholePowers[count]) + JoinFours(word);
            at += count;
            if ((uint)(text[at] - '0') > 9)
            {
                return at;
            }
        }

        for (uint digit; (uint)at < (uint)text.Length && (digit = (uint)(text[at] - '0')) <= 9; at++)
        {
            digits = (digits * 10) + digit;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadExponent(ReadOnlySpan<byte> text, int mark, ref int exponent)
    {
        int at = mark + 1;
        int sign = (uint)at < (uint)text.Length ? text[at] : 0;
        int first = at += (sign == '-' ? 1 : 0) + (sign == '+' ? 1 : 0);
        int size = 0;
        for (uint digit; (uint)at < (uint)text.Length && (digit = (uint)(text[at] - '0')) <= 9; at++)
        {
            size = (int)Math.Min((size * 10L) + digit, 1 << 30);
        }

        exponent += sign == '-' ? -size : size;
        return at == first ? mark : at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryScale<T>(ulong digits, int exponent, out double size)
    {
        // Both operands are exact up to 2^53 and 1e22, so one operation rounds correctly. A float also tolerates inexact
        // operands, unless the result is within their few last bits of a tie. 1e-37 is above the subnormal floats.
        int reach = typeof(T) == typeof(float) ? 37 : 22;
        if ((uint)(exponent + reach) > 2 * reach)
        {
            size = 0;
            return false;
        }

        size = exponent < 0 ? digits / Powers[-exponent] : digits * Powers[exponent];
        return typeof(T) == typeof(float) ? !IsNearFloatTie(size) : digits <= 1UL << 53;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsNearFloatTie(double size) =>
        (ulong)((BitConverter.DoubleToInt64Bits(size) & ExtraBits) - Halfway + 4) <= 8;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static bool FitsWithoutLeadingZeros(ReadOnlySpan<byte> number, int count)
    {
        for (int i = 0; i < number.Length && number[i] <= '0'; i++)
        {
            count -= number[i] == '0' ? 1 : 0;
        }

        return count <= MaxDigits;
    }

    // Only unsigned text that Parse has checked comes here, so the leniency of these parsers does no harm.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static double ParseSlowly<T>(ReadOnlySpan<byte> number, byte point)
    {
        if (typeof(T) == typeof(double) && number.Length <= NumberText.LongestNumber)
        {
            return FastDoubleParser.ParseDouble(number, NumberStyles.Float, point);
        }

        Span<byte> plain = number.Length <= 128 ? stackalloc byte[number.Length] : new byte[number.Length];
        number.Replace(plain, point, (byte)'.');
        return typeof(T) == typeof(float)
            ? float.Parse(plain, NumberStyles.Float, CultureInfo.InvariantCulture)
            : double.Parse(plain, NumberStyles.Float, CultureInfo.InvariantCulture);
    }
}
