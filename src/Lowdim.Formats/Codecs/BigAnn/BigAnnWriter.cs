using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Writes a file of <see cref="BigAnnFormat"/>. A row count that is not known at first is filled in at the end.</summary>
internal sealed class BigAnnWriter<T, TStored> : NarrowingWriter<T, TStored>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TStored : unmanaged, INumberBase<TStored>
{
    private readonly Stream _stream;
    private readonly string _path;
    private readonly WriteOptions _options;

    public BigAnnWriter(Stream stream, string path, WriteOptions options)
        : base(stream, path, rowPrefix: [])
    {
        (_stream, _path, _options) = (stream, path, options);
        WriteHeader(options.Rows ?? 0);
    }

    public override void Finish(long rows)
    {
        base.Finish(rows);
        if (_options.Rows is null)
        {
            _stream.Position = 0;
            WriteHeader(rows);
            _stream.Seek(0, SeekOrigin.End);
        }
    }

    private void WriteHeader(long rows) => _stream.Write(rows <= uint.MaxValue
        ? [.. BitConverter.GetBytes((uint)rows), .. BitConverter.GetBytes(_options.Columns)]
        : throw Place.Of(_path).PastLimit($"{rows} rows are past this format's limit of 2^32 - 1. Write .npy instead."));
}
