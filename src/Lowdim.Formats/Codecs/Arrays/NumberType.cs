using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>How a binary file stores one number.</summary>
/// <param name="Kind">NumPy's letter: f for floating point, i for signed, u for unsigned, b for true or false; or B for bfloat16.</param>
/// <param name="Size">The number of bytes.</param>
/// <param name="IsBigEndian">Whether the highest byte comes first.</param>
internal sealed record NumberType(char Kind, int Size, bool IsBigEndian = false)
{
    public static NumberType BFloat16 { get; } = new('B', 2);

    /// <summary>NumPy's name for the type.</summary>
    public string Name => Kind switch
    {
        'f' => "float" + Bits,
        'i' => "int" + Bits,
        'u' => "uint" + Bits,
        'B' => "bfloat16",
        _ => "bool",
    };

    private string Bits => (8 * Size).ToString(CultureInfo.InvariantCulture);

    /// <summary>The type with a NumPy code such as <c>&lt;f4</c>, or null if that is no real number.</summary>
    public static NumberType? FromCode(string code)
    {
        var rest = code.AsSpan(code is ['<' or '>' or '|' or '=', ..] ? 1 : 0);
        return rest.Length > 1 && int.TryParse(rest[1..], NumberStyles.None, CultureInfo.InvariantCulture, out int size)
            && (rest[0], size) is ('f', 2 or 4 or 8) or ('f', 12 or 16) or ('i' or 'u', 1 or 2 or 4 or 8) or ('b', 1)
            && (size <= 8 || code[0] != '>')
            ? new(rest[0], size, code[0] == '>')
            : null;
    }

    /// <summary>Whether the stored bytes are those of <typeparamref name="T"/>.</summary>
    public bool Is<T>() =>
        !IsBigEndian && Kind == 'f' && typeof(T) == (Size == 4 ? typeof(float) : Size == 8 ? typeof(double) : null);

    /// <summary>Converts stored values, and may change <paramref name="bytes"/> on the way.</summary>
    /// <exception cref="InvalidDataException">A long double has no known layout.</exception>
    public void Convert<T>(Span<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        if (IsBigEndian)
        {
            Reverse(bytes);
        }

        Converter<T> convert = (Kind, Size) switch
        {
            ('f', 2) => ConvertFrom<Half, T>,
            ('f', 4) => ConvertFrom<float, T>,
            ('f', 8) => ConvertFrom<double, T>,
            ('f', _) => ConvertLongDoubles,
            ('i', 1) => ConvertFrom<sbyte, T>,
            ('i', 2) => ConvertFrom<short, T>,
            ('i', 4) => ConvertFrom<int, T>,
            ('i', _) => ConvertFrom<long, T>,
            ('u', 1) => ConvertBytes,
            ('u', 2) => ConvertFrom<ushort, T>,
            ('u', 4) => ConvertFrom<uint, T>,
            ('u', _) => ConvertFrom<ulong, T>,
            ('B', _) => ConvertUpperHalves,
            _ => ConvertFlags,
        };
        convert(bytes, values);
    }

    private delegate void Converter<T>(Span<byte> bytes, Span<T> values);

    private static void ConvertFrom<TStored, T>(Span<byte> bytes, Span<T> values)
        where TStored : unmanaged, INumberBase<TStored>
        where T : unmanaged, INumberBase<T> =>
        TensorPrimitives.ConvertTruncating<TStored, T>(MemoryMarshal.Cast<byte, TStored>(bytes), values);

    // Pixels are the commonest input that needs converting, and a short run would not outlast the first tier of the JIT.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ConvertBytes<T>(Span<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        int done = 0;
        if (typeof(T) == typeof(float))
        {
            var source = MemoryMarshal.Cast<byte, Vector<byte>>(bytes);
            var target = MemoryMarshal.Cast<T, Vector<float>>(values);
            for (int i = 0; i < source.Length; i++)
            {
                Vector.Widen(source[i], out var low, out var high);
                target[4 * i] = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(low)));
                target[(4 * i) + 1] = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(low)));
                target[(4 * i) + 2] = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(high)));
                target[(4 * i) + 3] = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(high)));
            }

            done = source.Length * Vector<byte>.Count;
        }

        for (int i = done; i < bytes.Length; i++)
        {
            values[i] = T.CreateTruncating(bytes[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ConvertUpperHalves<T>(Span<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        var halves = MemoryMarshal.Cast<byte, ushort>(bytes);
        for (int i = 0; i < halves.Length; i++)
        {
            values[i] = T.CreateTruncating(BitConverter.Int32BitsToSingle(halves[i] << 16));
        }
    }

    private static void ConvertFlags<T>(Span<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        TensorPrimitives.Min(bytes, (byte)1, bytes);
        ConvertBytes(bytes, values);
    }

    // NumPy gives one code to x86's padded 80 bits and to Arm's 128. This reads the first, and refuses what may be the second.
    private void ConvertLongDoubles<T>(Span<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        const int Bias = 16383;
        const int NonFinite = 0x7FFF;
        static bool FitsDouble(int exponent) => exponent is NonFinite or (> Bias - 1075 and < Bias + 1024);

        var (provesX86, suggestsArm, isInvalid) = (false, false, false);
        for (int i = 0; i < values.Length; i++)
        {
            var stored = bytes.Slice(i * Size, Size);
            ulong digits = BinaryPrimitives.ReadUInt64LittleEndian(stored);
            int exponent = BinaryPrimitives.ReadUInt16LittleEndian(stored[8..]) & NonFinite;
            bool isZero = digits == 0 && exponent == 0;
            isInvalid |= !isZero && (digits >> 63 == 0 || !FitsDouble(exponent));
            provesX86 |= !isZero;

            // A round number on Arm looks like a zero on x86, whose padding can hold anything.
            suggestsArm |= Size == 16 && FitsDouble(BinaryPrimitives.ReadUInt16LittleEndian(stored[^2..]) & NonFinite);
            double size = exponent != NonFinite ? Math.ScaleB(digits, exponent - Bias - 63)
                : digits << 1 == 0 ? double.PositiveInfinity : double.NaN;
            values[i] = T.CreateTruncating(stored[9] < 0x80 ? size : -size);
        }

        if (isInvalid || (suggestsArm && !provesX86))
        {
            throw new InvalidDataException("its long doubles may not be those of x86, or are beyond float64");
        }
    }

    private void Reverse(Span<byte> bytes)
    {
        switch (Size)
        {
            case 2:
                var shorts = MemoryMarshal.Cast<byte, short>(bytes);
                BinaryPrimitives.ReverseEndianness(shorts, shorts);
                break;
            case 4:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
                break;
            case 8:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
                break;
        }
    }
}
