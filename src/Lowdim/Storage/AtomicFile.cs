namespace Lowdim;

/// <summary>
/// A file that appears whole or not at all. Bytes go to a temporary file beside the target, which <see cref="Commit"/>
/// renames; disposing without it leaves what was there. A symbolic link is followed and kept. A device or a pipe cannot be
/// replaced, so it is written directly.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private const int BufferBytes = 1 << 16;
    private const int RetryMilliseconds = 50;

    private readonly string _path;
    private readonly string _target;
    private readonly FileStream _file;
    private string? _temporary;
    private FileStream? _lock;
    private (long Length, DateTime Written)? _reserved;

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
        if (path.Length == 0)
        {
            throw new LowdimException("The name of the output is empty.");
        }

        try
        {
            // It stops at /dev/stdout, and not at the file that a shell has opened behind it.
            string target = RealPath.Of(path, isFinal: IsDevice);
            return Directory.Exists(target) || Path.EndsInDirectorySeparator(path) ? throw new IOException("It is a folder")
                : OpenIfIrreplaceable(target) is { } direct ? new(path, target, null, direct)
                : CreateBeside(path, target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw NamedOutputStream.Failure(path, error);
        }
    }

    /// <summary>Commits a result and the files that belong with it. All are written out first, so a full disk replaces none.</summary>
    public static void CommitTogether(Action? commitMain, AtomicFile?[] beside)
    {
        Array.ForEach(beside, file => file?.Named(() => file._file.Flush(flushToDisk: file._temporary is not null)));
        commitMain?.Invoke();
        Array.ForEach(beside, file => file?.Commit(durable: true));
    }

    /// <summary>
    /// For new content that is made from the old: call it before reading that. It waits for any other run that has reserved the
    /// target, and <see cref="Commit"/> fails if something changes the target all the same.
    /// </summary>
    /// <param name="waiting">Called once if there is a wait.</param>
    /// <param name="cancellation">Ends the wait.</param>
    public void Reserve(Action waiting, CancellationToken cancellation) => Named(() =>
    {
        for (int attempt = 0; _temporary is not null && (_lock = LockFile.TryTake(PendingFiles.LockOf(_target))) is null; attempt++)
        {
            if (attempt == 0)
            {
                waiting();
            }

            cancellation.WaitHandle.WaitOne(RetryMilliseconds);
            cancellation.ThrowIfCancellationRequested();
        }

        if (_lock is not null)
        {
            // Whoever may change the target may wait for it.
            UnixFiles.CopyPermissions(_target, _lock.SafeFileHandle);
            _reserved = StateOfTarget();
        }
    });

    /// <summary>Puts the finished file in place of the target.</summary>
    /// <param name="durable">
    /// Whether to wait until a new file is on the disk. One that replaces another always is, or a power cut could lose both.
    /// </param>
    /// <exception cref="LowdimException">The file cannot be written.</exception>
    public void Commit(bool durable = false) => Named(() =>
    {
        bool toDisk = _temporary is not null && (durable || File.Exists(_target));
        _file.Flush(toDisk);
        if (_reserved is not null && _reserved != StateOfTarget())
        {
            throw new IOException("Something else changed it during this run, and that change would be lost. Run this again");
        }

        // Renamed while it is open, so that it never looks abandoned.
        if (_temporary is not null)
        {
            File.Move(_temporary, _target, overwrite: true);
            _temporary = null;
        }

        _file.Dispose();
        if (toDisk)
        {
            UnixFiles.FlushFolder(Path.GetDirectoryName(_target)!);
        }

        _lock?.Dispose();
    });

    /// <summary>Removes what was written, unless it was committed.</summary>
    public void Dispose()
    {
        BestEffort.Run(_file.Dispose);
        if (_temporary is { } temporary)
        {
            _temporary = null;
            BestEffort.Run(() => File.Delete(temporary));
        }

        _lock?.Dispose();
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
        bool replaces = File.Exists(target);
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.Read | FileShare.Delete,
            BufferSize = BufferBytes,
        };
        if (replaces && !OperatingSystem.IsWindows())
        {
            // Nobody else may open it before it has the target's permissions.
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        var file = PendingFiles.Create(Path.GetDirectoryName(target)!, options);
        if (replaces)
        {
            UnixFiles.CopyPermissions(target, file.SafeFileHandle);
        }

        return new(path, target, file.Name, file);
    }

    private (long, DateTime) StateOfTarget() =>
        new FileInfo(_target) is { Exists: true } file ? (file.Length, file.LastWriteTimeUtc) : default;

    private void Named(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (NamedOutputStream.IsWriteFailure(error))
        {
            throw NamedOutputStream.Failure(_path, error);
        }
    }
}
