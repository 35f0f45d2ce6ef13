using System.Buffers.Binary;

namespace Lowdim.Formats;

/// <summary>HDF5, of which one data set is read.</summary>
internal sealed class Hdf5Format() : FileFormat("hdf5", ".h5", ".hdf5", ".hdf")
{
    public const string NotOnWorkers = "workers do not read HDF5, as it can name files outside their root. Convert it to .npy first.";

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head is [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10, ..];

    public override FormatReader Open(InputFile input, ReadRequest request)
    {
        input.MakeSeekable();
        if (StatedLength(input.ReadHead(64)) is ulong stated && stated > (ulong)input.Length!.Value)
        {
            throw input.Damaged($"its header gives {stated} bytes, but it has {input.Length}. It is cut short: copy it again.");
        }

        return new Hdf5Reader(input, request);
    }

    // The superblock's third address is the end of the file. Where the addresses start depends on its version.
    private ulong? StatedLength(ReadOnlySpan<byte> head)
    {
        if (head.Length < 64 || !Recognizes(head))
        {
            return null;
        }

        var (addressBytes, firstAddress) = head[8] switch { 0 => (head[13], 24), 1 => (head[13], 28), _ => (head[9], 12) };
        return addressBytes == 8 ? BinaryPrimitives.ReadUInt64LittleEndian(head[(firstAddress + 16)..]) : null;
    }
}
