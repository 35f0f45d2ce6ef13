using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Reads UTF-8 text line by line. A line ends in LF, CRLF, CR or the end of the file.</summary>
/// <param name="text">From <see cref="TextInput"/>. The reader disposes it.</param>
/// <param name="input">The file, for errors.</param>
internal sealed class LineReader(Stream text, InputFile input) : Place, IDisposable
{
    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;
    private bool _ended;

    /// <summary>The 1-based number of the line last read.</summary>
    public long LineNumber { get; private set; }

    public override string Name => $"{input.Name}, line {LineNumber}";

    /// <summary>The next line without its end. It is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        for (int searched = 0; ; Fill())
        {
            var rest = _buffer.AsSpan(_start, _end - _start);
            int found = rest[searched..].IndexOfAny((byte)'\n', (byte)'\r');
            int length = found < 0 ? rest.Length : searched + found;

            // A CR at the end of the buffer may be half of a CRLF.
            if (_ended || (found >= 0 && (rest[length] == '\n' || length + 1 < rest.Length)))
            {
                line = rest[..length];
                _start += found < 0 ? length : length + (rest[length..].StartsWith("\r\n"u8) ? 2 : 1);
                LineNumber += rest.IsEmpty ? 0 : 1;
                return !rest.IsEmpty;
            }

            searched = length;
        }
    }

    public void Dispose() => text.Dispose();

    private void Fill()
    {
        int kept = _end - _start;
        if (kept >= Limits.LineBytes)
        {
            throw input.At($"line {LineNumber + 1}").PastLimit($"the line is longer than the limit of {Limits.LineBytes >> 20} MB.");
        }

        if (_start > 0)
        {
            _buffer.AsSpan(_start, kept).CopyTo(_buffer);
        }
        else if (kept == _buffer.Length)
        {
            Array.Resize(ref _buffer, 2 * kept);
        }

        int read = text.Read(_buffer.AsSpan(kept));
        (_start, _end, _ended) = (0, kept + read, read == 0);
    }
}
