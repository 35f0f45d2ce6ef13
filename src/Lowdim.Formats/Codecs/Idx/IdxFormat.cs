using System.Buffers.Binary;

namespace Lowdim.Formats;

/// <summary>The format of MNIST: two zeros, a type, the number of axes, their lengths, and big-endian values.</summary>
internal sealed class IdxFormat() : FileFormat("idx", ".idx", ".idx1-ubyte", ".idx3-ubyte")
{
    private const int MaxAxes = 8;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head is [0, 0, var code, > 0 and <= MaxAxes, ..] && TypeOf(code) is not null;

    public override FormatReader Open(InputFile input, ReadRequest request)
    {
        byte[] head = input.ReadHead(sizeof(int) * (1 + MaxAxes));
        if (!Recognizes(head) || head.Length < sizeof(int) * (1 + head[3]))
        {
            throw input.Error($"it does not start with a whole IDX header. If it has another format, give {Setting.Format}.");
        }

        // A file with one axis holds a label for each sample, so it is a column.
        long[] shape = head[3] == 1 ? [0, 1] : new long[head[3]];
        for (int axis = 0; axis < head[3]; axis++)
        {
            shape[axis] = BinaryPrimitives.ReadUInt32BigEndian(head.AsSpan(sizeof(int) * (1 + axis)));
        }

        return new RowMajorReader(new(input, TypeOf(head[2])!, sizeof(int) * (1 + head[3]), shape));
    }

    private static NumberType? TypeOf(byte code) => code switch
    {
        0x08 => new('u', 1),
        0x09 => new('i', 1),
        0x0B => new('i', 2, IsBigEndian: true),
        0x0C => new('i', 4, IsBigEndian: true),
        0x0D => new('f', 4, IsBigEndian: true),
        0x0E => new('f', 8, IsBigEndian: true),
        _ => null,
    };
}
