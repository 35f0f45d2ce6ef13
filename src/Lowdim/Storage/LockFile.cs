namespace Lowdim;

/// <summary>A file that one run at a time can hold. The system lets go of it when the process ends, however it ends.</summary>
internal static class LockFile
{
    /// <summary>Whether the runtime was told to take no locks, as some network storage needs.</summary>
    public static bool AreDisabled { get; } = !OperatingSystem.IsWindows()
        && (Environment.GetEnvironmentVariable("DOTNET_SYSTEM_IO_DISABLEFILELOCKING")?.ToUpperInvariant() is "1" or "TRUE"
            || (AppContext.TryGetSwitch("System.IO.DisableFileLocking", out bool isSet) && isSet));

    /// <summary>Holds the file, making it if need be, until disposing removes it. Null if another run has it open.</summary>
    public static FileStream? TryTake(string path)
    {
        try
        {
            // With just these settings, .NET opens again if the last holder removed the file between the opening and the locking.
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (IsBusy(error))
        {
            return null;
        }
    }

    /// <summary>Whether opening failed with a sharing violation, or with EWOULDBLOCK.</summary>
    public static bool IsBusy(IOException error) =>
        error.HResult == (OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);
}
