namespace Lowdim;

/// <summary>
/// A file that appears whole or not at all. Bytes go to a temporary file beside the target, which <see cref="Commit"/>
/// renames; disposing without it leaves what was there. A symbolic link is followed and kept. A device or a pipe cannot be
/// replaced, so it is written directly.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private const int MaxLinks = 40;
    private const int BufferBytes = 1 << 16;

    private readonly string _path;
    private readonly string _target;
    private readonly FileStream _file;
    private string? _temporary;

    private AtomicFile(string path, string target, string? temporary, FileStream file)
    {
        (_path, _target, _temporary, _file) = (path, target, temporary, file);
        Stream = new NamedOutputStream(file, path, canSeek: temporary is not null);
    }

    /// <summary>
    /// Where to write. It can seek unless the target is a device or a pipe. Closing it does nothing, and a failure is a
    /// <see cref="LowdimException"/> that names the target.
    /// </summary>
    public Stream Stream { get; }

    /// <summary>Starts writing the file at <paramref name="path"/>.</summary>
    /// <exception cref="LowdimException">The file cannot be written.</exception>
    public static AtomicFile Create(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new LowdimException(
                path.Length == 0 ? "The name of the output is empty." : $"Cannot write {path}: It is a folder.");
        }

        try
        {
            string target = FollowLinks(Path.GetFullPath(path));
            return OpenIfIrreplaceable(target) is { } direct ? new(path, target, null, direct) : CreateBeside(path, target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw NamedOutputStream.Failure(path, error);
        }
    }

    /// <summary>Puts the finished file in place of the target.</summary>
    /// <param name="durable">Whether to wait until the bytes are on the disk, so that they outlast a power cut.</param>
    /// <exception cref="LowdimException">The file cannot be written.</exception>
    public void Commit(bool durable = false)
    {
        Stream.Flush();
        try
        {
            _file.Flush(flushToDisk: durable && _temporary is not null);
            _file.Dispose();
            if (_temporary is not null)
            {
                File.Move(_temporary, _target, overwrite: true);
                _temporary = null;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw NamedOutputStream.Failure(_path, error);
        }
    }

    /// <summary>Removes what was written, unless it was committed.</summary>
    public void Dispose()
    {
        IgnoreFailure(_file.Dispose);
        if (_temporary is { } temporary)
        {
            _temporary = null;
            IgnoreFailure(() => File.Delete(temporary));
        }
    }

    // Cleaning up must not hide the error that led to it.
    private static void IgnoreFailure(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (NamedOutputStream.IsWriteFailure(error))
        {
        }
    }

    // One link at a time, to stop at /dev/stdout and not at the file that a shell has opened behind it.
    private static string FollowLinks(string path)
    {
        for (int links = 0; links < MaxLinks; links++)
        {
            if (IsDevice(path) || new FileInfo(path).LinkTarget is not { } next)
            {
                return path;
            }

            string folder = Path.GetDirectoryName(path)!;
            path = Path.GetFullPath(next, Directory.ResolveLinkTarget(folder, returnFinalTarget: true)?.FullName ?? folder);
        }

        throw new IOException("Its symbolic links form a loop");
    }

    private static bool IsDevice(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || path.StartsWith("/proc/", StringComparison.Ordinal)
        || path.StartsWith(@"\\.\", StringComparison.Ordinal);

    // Opening also refuses a read-only file, which a rename would replace.
    private static FileStream? OpenIfIrreplaceable(string target)
    {
        if (!IsDevice(target) && !File.Exists(target))
        {
            return null;
        }

        var file = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, BufferBytes);
        if (!file.CanSeek)
        {
            return file;
        }

        if (IsDevice(target))
        {
            file.Seek(0, SeekOrigin.End);
            return file;
        }

        file.Dispose();
        return null;
    }

    private static AtomicFile CreateBeside(string path, string target)
    {
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".lowdim-{Path.GetRandomFileName()}.tmp");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, BufferSize = BufferBytes };
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            // A private file stays private.
            options.UnixCreateMode = File.GetUnixFileMode(target);
        }

        return new(path, target, temporary, new FileStream(temporary, options));
    }
}
