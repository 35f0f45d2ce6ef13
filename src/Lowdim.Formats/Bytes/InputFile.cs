using Microsoft.Win32.SafeHandles;

namespace Lowdim.Formats;

/// <summary>The bytes of a file or a pipe, decompressed if need be. Every stream from it starts at the first byte.</summary>
internal sealed class InputFile : Place, IDisposable
{
    public const string StandardInput = "standard input";

    private string _name;
    private FileStream? _file;
    private RewindablePipe? _pipe;
    private Compression? _packing;

    /// <summary>Takes over <paramref name="stream"/>. Anything but a seekable file is treated as a pipe.</summary>
    public InputFile(Stream stream, string name, ReadNotes? notes = null)
    {
        (_name, Notes) = (name, notes ?? new());
        _file = stream is FileStream { CanSeek: true } file ? file : null;
        _pipe = _file is null ? new(stream) : null;
        _packing = Compression.ByContent(ReadHead(Compression.HeadBytes));
        CompressionName = _packing?.Name;
    }

    /// <summary>The path as the user gave it, or "standard input".</summary>
    public override string Name => _name;

    /// <summary>The only bytes that <see cref="Open"/> gives, once the file is narrowed to a shard.</summary>
    public (long Start, long End)? Window { get; private set; }

    public ReadNotes Notes { get; }

    public string? CompressionName { get; }

    public bool CanReadAgain => _pipe is null;

    /// <summary>The number of bytes, if it is known without reading them: that is, if the content is seekable.</summary>
    public long? Length => _packing is null ? _file?.Length : null;

    /// <summary>The number of bytes before any unpacking, unless it is a pipe.</summary>
    public long? StoredBytes => _file?.Length;

    /// <summary>For <see cref="RandomAccess"/> reads from any thread; null unless <see cref="Length"/> is known.</summary>
    public SafeFileHandle? Handle => _packing is null ? _file?.SafeFileHandle : null;

    /// <summary>Opens a path, or standard input for "-".</summary>
    public static InputFile OpenPath(string path, ReadNotes? notes = null)
    {
        if (path == "-")
        {
            return new(Console.OpenStandardInput(), StandardInput, notes);
        }

        try
        {
            var file = new FileStream(RealPath.ForOpening(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
            return new(file, path, notes);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new LowdimException($"{path}: there is no such file.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new LowdimException($"{path}: there is no permission to read it.", error);
        }
    }

    /// <summary>The first <paramref name="bytes"/> bytes, or all if there are fewer. A pipe stays unread.</summary>
    public byte[] ReadHead(int bytes)
    {
        using var stream = Peek();
        byte[] head = new byte[bytes];
        int read = stream.ReadAtLeast(head, bytes, throwOnEndOfStream: false);
        return read == bytes ? head : head[..read];
    }

    /// <summary>A stream for reading a header. A pipe stays unread, since what is read of it is kept in memory.</summary>
    public Stream Peek() => Unpacked(_pipe is null ? new HandleStream(_file!.SafeFileHandle) : UnusedPipe().Peek());

    /// <summary>An unbuffered stream for a pass over the data. It reports progress and cancels. It uses up a pipe.</summary>
    public Stream Open(RunOptions? run = null) =>
        Unpacked(_pipe is null ? new HandleStream(_file!.SafeFileHandle, run, Window) : UnusedPipe().Take(run));

    /// <summary>Sets the <see cref="Window"/> of a file that has a <see cref="Handle"/>, and what messages then call it.</summary>
    public void Narrow((long Start, long End) window, string name) => (Window, _name) = (window, name);

    /// <summary>A stream that can seek. See <see cref="MakeSeekable"/>.</summary>
    public Stream OpenSeekable()
    {
        MakeSeekable();
        return Open();
    }

    /// <summary>Unpacks a pipe or a compressed file to a temporary file, to give it a length and a handle.</summary>
    public void MakeSeekable()
    {
        if (Length is null)
        {
            using var content = Open();
            ReplaceWith(ScratchFile.CopyOf(content));
            _packing = null;
        }
    }

    /// <summary>Copies a pipe to a temporary file, for a reader that needs several passes but no seeking.</summary>
    public void KeepForRereading()
    {
        if (_pipe is not null)
        {
            ReplaceWith(ScratchFile.CopyOf(UnusedPipe().Take(run: null)));
        }
    }

    public void Dispose()
    {
        _file?.Dispose();
        _pipe?.Dispose();
    }

    private void ReplaceWith(FileStream copy)
    {
        Dispose();
        (_file, _pipe) = (copy, null);
    }

    private Stream Unpacked(Stream raw) => _packing?.Unpack(raw, Name) ?? raw;

    private RewindablePipe UnusedPipe() => _pipe is { IsUsedUp: false } pipe
        ? pipe
        : throw Error("a pipe can be read only once, and this needs two passes. Save the data to a file first.");
}
