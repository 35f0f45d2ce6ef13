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
}
