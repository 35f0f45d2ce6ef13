using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>Numbers of one type that stand side by side in a file, from <paramref name="offset"/> to its end.</summary>
internal sealed class RawArray(InputFile input, NumberType type, long offset, long[] shape)
{
    // Small enough that stored bytes are still in the cache when they are converted.
    private const int PieceValues = 1 << 15;

    private delegate void ByteSource(Span<byte> bytes, long valuesDone);

    public InputFile Input => input;

    public NumberType Type => type;

    public long[] Shape => shape;

    /// <summary>Where it ends in a file with a handle, if other content follows.</summary>
    public long? End { get; init; }

    /// <summary>Refuses a file whose length, if it is known, is not what the header says.</summary>
    public void RequireLength(long? length)
    {
        long bytes = type.Size;
        foreach (long axis in shape)
        {
            bytes = axis != 0 && bytes > long.MaxValue / axis ? long.MaxValue : bytes * axis;
        }

        if (bytes == long.MaxValue || length - offset < bytes)
        {
            throw CutShort();
        }

        if (length - offset > bytes)
        {
            throw TooLong();
        }
    }

    /// <summary>Reads from the value at <paramref name="first"/> on, in a file with a handle. Any thread may call it.</summary>
    public void ReadAt<T>(long first, Span<T> values)
        where T : unmanaged, INumberBase<T> => Read(values, (bytes, done) =>
        {
            for (long position = offset + ((first + done) * type.Size); !bytes.IsEmpty;)
            {
                int read = RandomAccess.Read(input.Handle!, bytes, position);
                bytes = read > 0 ? bytes[read..] : throw CutShort();
                position += read;
            }
        });

    /// <summary>Moves a new stream of the file to the first value.</summary>
    public void SkipHeader(Stream stream) => Fill(stream, new byte[offset]);

    public void ReadNext<T>(Stream stream, Span<T> values)
        where T : unmanaged, INumberBase<T> => Read(values, (bytes, _) => Fill(stream, bytes));

    /// <summary>Reads past the last value, which also makes a compressed stream verify its checksum.</summary>
    public void RequireEnd(Stream stream)
    {
        if (stream.ReadByte() >= 0)
        {
            throw TooLong();
        }
    }

    private void Read<T>(Span<T> values, ByteSource fill)
        where T : unmanaged, INumberBase<T>
    {
        bool direct = type.Is<T>();
        byte[] buffer = direct ? [] : ArrayPool<byte>.Shared.Rent(Math.Min(values.Length, PieceValues) * type.Size);
        for (int done = 0, count; done < values.Length; done += count)
        {
            count = Math.Min(direct ? Limits.DenseColumns : PieceValues, values.Length - done);
            var bytes = direct ? MemoryMarshal.AsBytes(values.Slice(done, count)) : buffer.AsSpan(0, count * type.Size);
            fill(bytes, done);
            if (!direct)
            {
                Convert(bytes, values.Slice(done, count));
            }
        }

        if (!direct)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private void Convert<T>(Span<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        try
        {
            type.Convert(bytes, values);
        }
        catch (InvalidDataException error)
        {
            throw input.Error($"{error.Message}. Save the array with astype('float64').");
        }
    }

    private void Fill(Stream stream, Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw CutShort();
        }
    }

    private LowdimException CutShort() => input.Damaged(
        $"the header promises {ArrayShape.Describe(shape)} values of {type.Name}, but the file ends "
        + $"{(input.Length is long length ? $"after {(length - offset) / type.Size} of them" : "before the last")}. "
        + $"It is cut short or damaged: copy or save it again.");

    private LowdimException TooLong() => input.Error(
        $"more bytes follow the {ArrayShape.Describe(shape)} values that the header promises. "
        + $"If several arrays were saved into one file, save them as one array or as one file each.");
}
