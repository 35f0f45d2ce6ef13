using Microsoft.Win32.SafeHandles;

namespace Lowdim;

/// <summary>Temporary files that vanish when they are closed or the process ends.</summary>
internal static class ScratchFile
{
    public static FileStream Create()
    {
        string path = Path.Combine(Path.GetTempPath(), "lowdim-" + Path.GetRandomFileName());
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 1 << 16 };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new(path, options);
        }

        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var file = new FileStream(path, options);
        File.Delete(path);
        return file;
    }

    public static FileStream CopyOf(Stream source)
    {
        var file = Create();
        try
        {
            source.CopyTo(file, 1 << 20);
            file.Flush();
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static void Read(SafeFileHandle file, long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int read = RandomAccess.Read(file, bytes, offset);
            bytes = read > 0 ? bytes[read..] : throw new EndOfStreamException();
            offset += read;
        }
    }

    public static LowdimException NoRoom(IOException error) => new(
        $"Cannot keep a working copy of the rows in {Path.GetTempPath()}: {error.Message.TrimEnd('.')}. "
        + "Make room there, or name another folder in TMPDIR (on Windows, TMP).",
        error);
}
