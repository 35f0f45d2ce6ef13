using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Lowdim;

/// <summary>What precedes the values in NumPy's .npy format.</summary>
/// <param name="Type">NumPy's code for the type of a value: byte order, kind and size, as in <c>&lt;f4</c>.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="FortranOrder">Whether the first axis changes fastest.</param>
internal sealed record NpyHeader(string Type, long[] Shape, bool FortranOrder = false)
{
    public const int Alignment = 64;
    private const int MaxBytes = 1 << 20;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Where the values start, in a header that was read.</summary>
    public int Length { get; init; }

    /// <summary>The number of values, or <see cref="long.MaxValue"/> if there are more.</summary>
    public long Count
    {
        get
        {
            long count = 1;
            foreach (long length in Shape)
            {
                count = length != 0 && count > long.MaxValue / length ? long.MaxValue : count * length;
            }

            return count;
        }
    }

    public static string TypeOf<T>() => System.Type.GetTypeCode(typeof(T)) switch
    {
        TypeCode.Single => "<f4",
        TypeCode.Double => "<f8",
        TypeCode.SByte => "|i1",
        TypeCode.Int16 => "<i2",
        TypeCode.Int32 => "<i4",
        TypeCode.Int64 => "<i8",
        TypeCode.Byte => "|u1",
        TypeCode.UInt16 => "<u2",
        TypeCode.UInt32 => "<u4",
        TypeCode.UInt64 => "<u8",
        _ => throw new NotSupportedException($"An array of {typeof(T).Name} cannot be stored."),
    };

    /// <summary>Reads a header of version 1, 2 or 3 and leaves the stream at the first value.</summary>
    /// <exception cref="InvalidDataException">The message is the cause, to be put after the name of the file.</exception>
    public static NpyHeader Read(Stream stream)
    {
        byte[] start = ReadBytes(stream, Magic.Length + 2);
        if (!start.AsSpan().StartsWith(Magic))
        {
            throw new InvalidDataException("it does not start as a .npy array does");
        }

        int version = start[Magic.Length];
        if (version is < 1 or > 3)
        {
            throw new InvalidDataException($"it is in version {version} of the .npy format, and Lowdim reads versions 1 to 3");
        }

        byte[] size = ReadBytes(stream, version == 1 ? 2 : 4);
        uint length = version == 1
            ? BinaryPrimitives.ReadUInt16LittleEndian(size)
            : BinaryPrimitives.ReadUInt32LittleEndian(size);
        if (length > MaxBytes)
        {
            throw new InvalidDataException($"its .npy header claims {length} bytes, and the limit is {MaxBytes}");
        }

        string text = Encoding.Latin1.GetString(ReadBytes(stream, (int)length));
        return new NpyHeaderParser(text).Parse() with { Length = start.Length + size.Length + (int)length };
    }

    /// <summary>
    /// A version 1 header that ends on a 64-byte boundary. Its length does not depend on the first axis, so a writer can
    /// put in the number of rows afterwards.
    /// </summary>
    public byte[] ToBytes()
    {
        const int Prefix = 10;
        const int MaxDigits = 19;
        var text = new StringBuilder("{'descr': '").Append(Type).Append("', 'fortran_order': ").Append(FortranOrder);
        text.Append(", 'shape': (");
        int spare = 0;
        for (int axis = 0; axis < Shape.Length; axis++)
        {
            string digits = Shape[axis].ToString(CultureInfo.InvariantCulture);
            spare = axis == 0 ? MaxDigits - digits.Length : spare;
            text.Append(axis == 0 ? "" : ", ").Append(digits);
        }

        text.Append(Shape.Length == 1 ? ",), }" : "), }");
        var bytes = new byte[Integers.RoundUp(Prefix + text.Length + spare + 1, Alignment)];
        Magic.CopyTo(bytes);
        bytes[Magic.Length] = 1;
        BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(Prefix - 2), (ushort)(bytes.Length - Prefix));
        Encoding.ASCII.GetBytes(text.ToString().PadRight(bytes.Length - Prefix - 1) + "\n", bytes.AsSpan(Prefix));
        return bytes;
    }

    private static byte[] ReadBytes(Stream stream, int count)
    {
        var bytes = new byte[count];
        return stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count
            ? bytes
            : throw new InvalidDataException("it ends inside its .npy header");
    }
}
