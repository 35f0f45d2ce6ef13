namespace Lowdim.VectorData;

/// <summary>Writes a section of a snapshot in small parts, since SQLite limits a blob to a gigabyte. End with a flush.</summary>
internal sealed class SnapshotWriter(Connection connection, VectorTable table, string section) : Stream
{
    private readonly string _insert = $"INSERT INTO {table.SnapshotName}(section, bytes) VALUES (?1, ?2)";
    private readonly byte[] _part = new byte[1 << 18];
    private int _filled;

    public override bool CanRead => false;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            int count = Math.Min(buffer.Length, _part.Length - _filled);
            buffer[..count].CopyTo(_part.AsSpan(_filled));
            buffer = buffer[count..];
            if ((_filled += count) == _part.Length)
            {
                Flush();
            }
        }
    }

    public override void Flush()
    {
        if (_filled > 0)
        {
            using var insert = connection.Prepare(_insert);
            insert.Bind(1, section).BindBlob(2, _part.AsSpan(0, _filled)).Step();
            _filled = 0;
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
