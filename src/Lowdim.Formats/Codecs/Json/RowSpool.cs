using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>Rows that wait to be read in any order: the latest in memory, and any before them in a temporary file.</summary>
internal sealed class RowSpool<T>(int columns) : IDisposable
    where T : unmanaged
{
    private const int MaxValuesInMemory = 1 << 22;

    private T[] _latest = new T[columns];
    private FileStream? _earlier;
    private long _spilledRows;
    private int _length;

    /// <summary>Room for one more row.</summary>
    public Span<T> Add()
    {
        if (_length == _latest.Length && _length < MaxValuesInMemory)
        {
            Array.Resize(ref _latest, 2 * _length);
        }
        else if (_length == _latest.Length)
        {
            RandomAccess.Write(
                (_earlier ??= ScratchFile.Create()).SafeFileHandle, MemoryMarshal.AsBytes(_latest.AsSpan()), OffsetOf(_spilledRows));
            (_spilledRows, _length) = (_spilledRows + (_length / columns), 0);
        }

        return _latest.AsSpan((_length += columns) - columns, columns);
    }

    public void CopyTo(long row, Span<T> values)
    {
        if (row >= _spilledRows)
        {
            _latest.AsSpan((int)(row - _spilledRows) * columns, columns).CopyTo(values);
            return;
        }

        using var bytes = new HandleStream(_earlier!.SafeFileHandle) { Position = OffsetOf(row) };
        bytes.ReadExactly(MemoryMarshal.AsBytes(values));
    }

    public void Clear() => (_spilledRows, _length) = (0, 0);

    public void Dispose() => _earlier?.Dispose();

    private long OffsetOf(long row) => row * columns * Marshal.SizeOf<T>();
}
