namespace Lowdim;

/// <summary>
/// Follows symbolic links as the system does. .NET's own ways take ".." as text, and a relative link as relative to whatever
/// name it was reached by.
/// </summary>
internal static class RealPath
{
    private const int MaxLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The full path without links. It need not exist: a dangling link gives the file that writing to it would make.</summary>
    /// <param name="path">Any path but an empty one.</param>
    /// <param name="isFinal">Says of the last name's full path whether to keep it even if it is a link.</param>
    /// <exception cref="LowdimException">The links form a loop.</exception>
    public static string Of(string path, Func<string, bool>? isFinal = null)
    {
        // Windows itself removes ".." before it looks at links.
        string full = OperatingSystem.IsWindows() ? Path.GetFullPath(path)
            : Path.IsPathRooted(path) ? path
            : Path.Combine(Environment.CurrentDirectory, path);
        string done = Path.GetPathRoot(full)!;
        var rest = new Stack<string>();
        PushNames(rest, full);
        for (int links = 0; rest.TryPop(out string? name);)
        {
            string next = name == "." ? done : name == ".." ? Path.GetDirectoryName(done) ?? done : Path.Combine(done, name);
            if (name is "." or ".." || (rest.Count == 0 && isFinal?.Invoke(next) == true) || TargetOf(next) is not { } target)
            {
                done = next;
                continue;
            }

            done = ++links > MaxLinks ? throw new LowdimException($"{path} leads through too many links. They may form a loop.")
                : Path.IsPathRooted(target) ? Path.GetPathRoot(target)!
                : done;
            PushNames(rest, target);
        }

        return done;
    }

    /// <summary>
    /// A name under which .NET opens what the system means by <paramref name="path"/>. That is the path itself, unless a ".." in
    /// it steps out of a link.
    /// </summary>
    public static string ForOpening(string path)
    {
        int last = $"{path}/".LastIndexOf("/../", StringComparison.Ordinal);
        if (last < 0)
        {
            return path;
        }

        string upward = path[..(last + 3)], real = Of(upward);
        return real == Of(Path.GetFullPath(upward)) ? path : Path.Join(real, path.AsSpan(Math.Min(path.Length, last + 4)));
    }

    /// <summary>The length of the file that a path leads to, without opening it: 0 for a named pipe, null if there is none.</summary>
    public static long? LengthOf(string path)
    {
        try
        {
            return new FileInfo(Of(path)) is { Exists: true } file ? file.Length : null;
        }
        catch (Exception error) when (error is LowdimException or ArgumentException)
        {
            return null;
        }
    }

    // What cannot be looked at cannot be opened either, and opening has the better message.
    private static string? TargetOf(string path)
    {
        try
        {
            return new FileInfo(path).LinkTarget;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static void PushNames(Stack<string> rest, string path)
    {
        string[] names = path[(Path.GetPathRoot(path)?.Length ?? 0)..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        for (int i = names.Length - 1; i >= 0; i--)
        {
            rest.Push(names[i]);
        }
    }
}
