using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Cuts a table's text into chunks of whole records. The cuts depend on the text alone.</summary>
internal sealed class ChunkReader(Stream text, byte separator, int chunkBytes) : IDisposable
{
    private byte[] _rest = [];
    private int _restLength;
    private bool _ended;

    /// <summary>Fills <paramref name="buffer"/> with records, the last one with a line end.</summary>
    /// <returns>False if one record passes the limit. At the end of the text, <paramref name="filled"/> is 0.</returns>
    public bool TryRead(ref byte[] buffer, out int filled)
    {
        filled = 0;
        int length = _restLength;
        Reserve(ref buffer, length + chunkBytes + 1);
        _rest.AsSpan(0, length).CopyTo(buffer);
        _restLength = 0;
        for (int wanted = length + chunkBytes; !_ended; wanted = Math.Min(2 * wanted, Limits.LineBytes + chunkBytes))
        {
            Reserve(ref buffer, wanted + 1);
            length += text.ReadAtLeast(buffer.AsSpan(length..wanted), wanted - length, throwOnEndOfStream: false);
            _ended = length < wanted;

            if (!_ended && AfterLastRecord(buffer.AsSpan(0, length)) is > 0 and int cut)
            {
                _restLength = length - cut;
                Reserve(ref _rest, _restLength);
                buffer.AsSpan(cut, _restLength).CopyTo(_rest);
                filled = cut;
                return true;
            }

            if (length >= Limits.LineBytes)
            {
                _ended = true;
                return false;
            }
        }

        if (length > 0 && !CellScanner.IsLineEnd(buffer[length - 1]))
        {
            buffer[length++] = (byte)'\n';
        }

        filled = length;
        return true;
    }

    public void Dispose() => text.Dispose();

    private static void Reserve(ref byte[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            Array.Resize(ref buffer, length + (length / 8));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AfterLastRecord(ReadOnlySpan<byte> chunk)
    {
        // A last CR may be half of a CRLF.
        chunk = chunk[^1] == '\r' ? chunk[..^1] : chunk;
        int cut = 0;
        for (int at = 0; ;)
        {
            int distance = chunk[at..].IndexOf((byte)'"');
            int quote = distance < 0 ? chunk.Length : at + distance;
            cut = chunk[at..quote].LastIndexOfAny((byte)'\n', (byte)'\r') is >= 0 and int lineEnd ? at + lineEnd + 1 : cut;
            at = distance < 0 ? 0 : 1 + (StartsCell(chunk, quote) ? CellScanner.FindClosingQuote(chunk, quote) : quote);
            if (at == 0)
            {
                return cut;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool StartsCell(ReadOnlySpan<byte> chunk, int at)
    {
        while (at > 0 && chunk[at - 1] != separator && chunk[at - 1] is (byte)' ' or (byte)'\t')
        {
            at--;
            if (separator == ' ')
            {
                return true;
            }
        }

        return at == 0 || chunk[at - 1] == separator || CellScanner.IsLineEnd(chunk[at - 1]);
    }
}
