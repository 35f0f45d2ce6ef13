using System.Runtime.CompilerServices;
using PureHDF.Filters;

namespace Lowdim.Formats;

/// <summary>Unpacks the LZF chunks that h5py writes.</summary>
internal sealed class LzfFilter : IH5Filter
{
    // A copy of 264 bytes takes three.
    private const int MaxRatio = 88;

    public ushort FilterId => 32000;

    public string Name => "lzf";

    public Memory<byte> Filter(FilterInfo info)
    {
        // Filters that ran before this one, such as a checksum, can have made the chunk a little longer.
        byte[] bytes = new byte[Math.Min((long)info.Buffer.Length * MaxRatio, info.ChunkSize + 1024L)];
        return info.Flags.HasFlag(H5FilterFlags.Decompress)
            ? bytes.AsMemory(0, Unpack(info.Buffer.Span, bytes))
            : throw new NotSupportedException("LZF is only read.");
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [];

    /// <summary>A control byte below 32 starts a run of literal bytes. Any other holds the length and distance of a copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Unpack(ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        int written = 0;
        for (int at = 0; at < packed.Length;)
        {
            int control = packed[at++], length = control >> 5;
            if (length == 0)
            {
                packed.Slice(at, control + 1).CopyTo(bytes[written..]);
                (at, written) = (at + control + 1, written + control + 1);
                continue;
            }

            length += 2 + (length == 7 ? packed[at++] : 0);
            int distance = ((control & 31) << 8) + packed[at++] + 1;
            for (int end = written + length; written < end; written++)
            {
                bytes[written] = bytes[written - distance];
            }
        }

        return written;
    }
}
