using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Lowdim;

/// <summary>What replacing a file takes on Unix, and .NET has no call for. On Windows these do nothing.</summary>
internal static partial class UnixFiles
{
    private const string AclName = "system.posix_acl_access";
    private const int MaxAclBytes = 1 << 16;
    private const uint Unchanged = uint.MaxValue;

    /// <summary>
    /// Gives <paramref name="file"/> the mode of the file at <paramref name="model"/>, and on Linux its owner, group and ACL, as
    /// far as the user may and the file system can.
    /// </summary>
    public static void CopyPermissions(string model, SafeFileHandle file)
    {
        int descriptor = (int)file.DangerousGetHandle();
        if (OperatingSystem.IsLinux())
        {
            // Only root may give a file away, but any member of a group may give it to that.
            if (OwnerOf(model) is var (user, group) && ChangeOwner(descriptor, user, group) != 0)
            {
                _ = ChangeOwner(descriptor, Unchanged, group);
            }

            byte[] acl = new byte[MaxAclBytes];
            _ = GetAttribute(model, AclName, acl, MaxAclBytes) is > 0 and var length
                ? SetAttribute(descriptor, AclName, acl, length, 0)
                : RemoveAttribute(descriptor, AclName);
        }

        BestEffort.Run(() =>
        {
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(file, File.GetUnixFileMode(model));
            }
        });
    }

    /// <summary>Waits until the names in a folder are on the disk, if it can be read and its file system does that.</summary>
    public static void FlushFolder(string folder)
    {
        if (!OperatingSystem.IsWindows() && Open(folder, flags: 0) is >= 0 and int descriptor)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            BestEffort.Run(() => RandomAccess.FlushToDisk(handle));
        }
    }

    // Unlike that of stat, the result of statx has one layout on all processors. Older C libraries lack it.
    private static (uint User, uint Group)? OwnerOf(string path)
    {
        const int CurrentFolder = -100;
        const uint UserAndGroup = 0x18;
        uint[] status = new uint[64];
        try
        {
            return Statx(CurrentFolder, path, 0, UserAndGroup, status) == 0 && (status[0] & UserAndGroup) == UserAndGroup
                ? (status[5], status[6])
                : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, [Out] uint[] status);

    [LibraryImport("libc", EntryPoint = "fchown")]
    private static partial int ChangeOwner(int descriptor, uint user, uint group);

    [LibraryImport("libc", EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GetAttribute(string path, string name, [Out] byte[] value, nint size);

    [LibraryImport("libc", EntryPoint = "fsetxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetAttribute(int descriptor, string name, [In] byte[] value, nint size, int flags);

    [LibraryImport("libc", EntryPoint = "fremovexattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int RemoveAttribute(int descriptor, string name);
}
