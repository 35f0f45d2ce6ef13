using System.Numerics;
using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>Writes a .npy file in C order. A row count that is not known at first is filled in at the end.</summary>
internal sealed class NpyWriter<T> : FormatWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Stream _stream;
    private readonly WriteOptions _options;

    public NpyWriter(Stream stream, WriteOptions options)
    {
        (_stream, _options) = (stream, options);
        WriteHeader(options.Rows ?? 0);
    }

    public override void Write(RowBlock<T> block, RunOptions run)
    {
        // In pieces, as a span of bytes ends at 2 GB.
        for (var rest = block.Values.ToDense().Values.Span; !rest.IsEmpty;)
        {
            int count = Math.Min(rest.Length, Limits.DenseColumns);
            _stream.Write(_options.WholeNumbers
                ? MemoryMarshal.AsBytes<long>(Array.ConvertAll(rest[..count].ToArray(), long.CreateChecked))
                : MemoryMarshal.AsBytes(rest[..count]));
            rest = rest[count..];
        }
    }

    public override void Finish(long rows)
    {
        if (_options.Rows is null)
        {
            _stream.Position = 0;
            WriteHeader(rows);
            _stream.Seek(0, SeekOrigin.End);
        }
    }

    private void WriteHeader(long rows) =>
        _stream.Write(
            new NpyHeader(_options.WholeNumbers ? NpyHeader.TypeOf<long>() : NpyHeader.TypeOf<T>(), [rows, _options.Columns]).ToBytes());
}
