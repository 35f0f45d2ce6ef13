using System.IO.Hashing;
using System.Text;

namespace Lowdim;

/// <summary>
/// The hidden files that a run keeps beside an output until it is finished. Each is locked for as long as its run lives, so one
/// that can be locked was left by a run that was killed.
/// </summary>
internal static class PendingFiles
{
    private const string Prefix = ".lowdim-";
    private const string Extension = ".tmp";

    // The shape of Path.GetRandomFileName, so that a file which a user named is left alone.
    private const string Pattern = Prefix + "????????.???" + Extension;

    // For files whose lock another run might not see. They do not match the pattern.
    private const string UnguardedPrefix = Prefix + "shared-";

    private static string? _lastSwept;

    /// <summary>Makes a new file in <paramref name="folder"/>, after removing those that are abandoned there.</summary>
    public static FileStream Create(string folder, FileStreamOptions options)
    {
        bool isGuarded = LocksAreSeenIn(folder);

        // A worker writes thousands of parts to one folder, and must not list it for each.
        if (isGuarded && Interlocked.Exchange(ref _lastSwept, folder) != folder)
        {
            RemoveAbandoned(folder);
        }

        // Until the new file is locked, another run can take it for abandoned.
        for (int attempt = 0; ; attempt++)
        {
            string path = Path.Combine(folder, (isGuarded ? Prefix : UnguardedPrefix) + Path.GetRandomFileName() + Extension);
            try
            {
                var file = new FileStream(path, options);
                if (File.Exists(path) || attempt == 10)
                {
                    return file;
                }

                file.Dispose();
            }
            catch (IOException error) when (LockFile.IsBusy(error) && attempt < 10)
            {
            }
        }
    }

    /// <summary>The <see cref="LockFile"/> of the runs that change <paramref name="target"/>, a path without links.</summary>
    public static string LockOf(string target)
    {
        // In one case, since the file system may ignore it.
        byte[] hash = XxHash32.Hash(Encoding.UTF8.GetBytes(Path.GetFileName(target).ToUpperInvariant()));
        return Path.Combine(Path.GetDirectoryName(target)!, $"{Prefix}{Convert.ToHexStringLower(hash)}.lck{Extension}");
    }

    // Network storage may keep a lock to the machine that took it.
    private static bool LocksAreSeenIn(string folder) =>
        OperatingSystem.IsWindows() || (!LockFile.AreDisabled && new DriveInfo(folder).DriveType is DriveType.Fixed or DriveType.Ram);

    private static void RemoveAbandoned(string folder) => BestEffort.Run(() =>
    {
        var noLinks = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (string path in Directory.GetFiles(folder, Pattern, noLinks))
        {
            BestEffort.Run(() => LockFile.TryTake(path)?.Dispose());
        }
    });
}
