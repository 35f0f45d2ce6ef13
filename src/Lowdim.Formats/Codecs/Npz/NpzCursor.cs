using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Gives the values of one array of a .npz file, one by one. The caller asks for no more than there are.</summary>
internal sealed class NpzCursor<T> : IDisposable
    where T : unmanaged, INumberBase<T>
{
    private readonly RawArray _array;
    private readonly Stream _stream;
    private readonly RunOptions _run;
    private readonly T[] _piece = new T[1 << 13];
    private long _unread;
    private int _at;
    private int _count;

    public NpzCursor(NpzArchive archive, string name, RunOptions run)
    {
        (_array, _stream, _run) = (archive.ArrayOf(name), archive.Open(name), run);
        _unread = NpyFormat.ReadHeader(archive.Input, _stream).Count;
    }

    public T Next()
    {
        if (_at == _count)
        {
            _run.CancellationToken.ThrowIfCancellationRequested();
            (_at, _count) = (0, (int)Math.Min(_piece.Length, _unread));
            _array.ReadNext(_stream, _piece.AsSpan(0, _count));
            _unread -= _count;
        }

        return _piece[_at++];
    }

    public void Dispose() => _stream.Dispose();
}
