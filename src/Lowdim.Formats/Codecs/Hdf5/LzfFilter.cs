using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace Lowdim.Formats;

/// <summary>Unpacks the LZF chunks that h5py writes.</summary>
internal sealed class LzfFilter : IH5Filter
{
    // A copy of 264 bytes takes three.
    private const int MaxRatio = 88;

    private const ushort Id = 32000;

    // A chunk that would not shrink is stored as it is, and a mask says so. The library applies that mask to the filter before
    // this one: it calls this one all the same, and leaves the other one's work undone.
    [ThreadStatic]
    private static (ushort Id, uint ValueBytes)? _filterBefore;

    static LzfFilter() => CopyingFilter.Register();

    public ushort FilterId => Id;

    public string Name => "lzf";

    /// <summary>Says which data set this thread reads next.</summary>
    public static void Expect(NativeDataset data)
    {
        var filters = Hidden(data, "InternalFilterPipeline") is { } pipeline
            ? (IEnumerable)Hidden(pipeline, "FilterDescriptions")!
            : Array.Empty<object>();
        ushort[] ids = [.. filters.Cast<object>().Select(filter => Convert.ToUInt16(Hidden(filter, "Identifier"), null))];
        _filterBefore = Array.IndexOf(ids, Id) is > 0 and int at ? (ids[at - 1], (uint)data.Type.Size) : null;
    }

    public Memory<byte> Filter(FilterInfo info)
    {
        // Filters that ran before this one, such as a checksum, can have made the chunk a little longer.
        byte[] bytes = new byte[Math.Min((long)info.Buffer.Length * MaxRatio, info.ChunkSize + 1024L)];
        int length = Unpack(info.Buffer.Span, bytes);
        if (info.Buffer.Length != info.ChunkSize || length == info.ChunkSize)
        {
            return length >= 0 ? bytes.AsMemory(0, length) : throw new InvalidDataException("a chunk is not LZF");
        }

        var stored = _filterBefore switch
        {
            null => info.Buffer,
            (ShuffleFilter.Id, uint valueBytes) => new ShuffleFilter().Filter(info with { Parameters = [valueBytes] }),
            _ => throw new NotSupportedException("LZF after a filter other than shuffle is not read"),
        };
        return CopyingFilter.Detach(stored, info);
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        throw new NotSupportedException("LZF is only read.");

    // The library has no public view of a data set's filters.
    private static object? Hidden(object owner, string property) =>
        owner.GetType().GetProperty(property, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)!.GetValue(owner);

    /// <summary>
    /// A control byte below 32 starts a run of literal bytes. Any other holds the length and distance of a copy.
    /// Returns the bytes written, or -1 for what is not LZF.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Unpack(ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        int written = 0;
        for (int at = 0; at < packed.Length;)
        {
            int control = packed[at++], length = control >> 5;
            int follow = length == 0 ? control + 1 : length == 7 ? 2 : 1;
            if (follow > packed.Length - at)
            {
                return -1;
            }

            var operand = packed.Slice(at, follow);
            at += follow;
            int distance = length == 0 ? 0 : ((control & 31) << 8) + operand[^1] + 1;
            length = length == 0 ? follow : length + 2 + (length == 7 ? operand[0] : 0);
            if (distance > written || length > bytes.Length - written)
            {
                return -1;
            }

            for (int i = 0; i < length; i++, written++)
            {
                bytes[written] = distance == 0 ? operand[i] : bytes[written - distance];
            }
        }

        return written;
    }
}
