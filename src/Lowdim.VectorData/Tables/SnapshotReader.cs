namespace Lowdim.VectorData;

/// <summary>Reads the parts of a snapshot's section as one stream. It can seek, so an index is loaded from it without a copy.</summary>
internal sealed class SnapshotReader : Stream
{
    private readonly Func<long, Stream> _open;
    private readonly List<long> _parts = [], _starts = [0];
    private (int Part, Stream Blob)? _current;

    public SnapshotReader(Connection connection, VectorTable table, string section)
    {
        _open = part => connection.OpenBlob(table.SnapshotName, "bytes", part);
        using var rows = connection.Prepare(
            $"SELECT part, length(bytes) FROM {table.SnapshotName} WHERE section = ?1 AND length(bytes) > 0 ORDER BY part");
        for (rows.Bind(1, section); rows.Step(); _starts.Add(Length + rows.Int64(1)))
        {
            _parts.Add(rows.Int64(0));
        }
    }

    public override bool CanRead => true;

    public override bool CanWrite => false;

    public override bool CanSeek => true;

    public override long Length => _starts[^1];

    public override long Position { get; set => field = value >= 0 ? value : throw new IOException("The position is before the start."); }

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length)
        {
            return 0;
        }

        int found = _starts.BinarySearch(Position), part = found >= 0 ? found : ~found - 1;
        if (_current?.Part != part)
        {
            _current?.Blob.Dispose();
            _current = (part, _open(_parts[part]));
        }

        var blob = _current.Value.Blob;
        blob.Position = Position - _starts[part];
        int count = blob.Read(buffer);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length);

    public override void Flush()
    {
    }

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _current?.Blob.Dispose();
        base.Dispose(disposing);
    }
}
