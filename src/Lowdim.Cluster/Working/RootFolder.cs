namespace Lowdim.Cluster;

/// <summary>The one folder below which a worker reads and writes.</summary>
internal sealed class RootFolder
{
    private const int MaxLinks = 40;

    private static readonly string[] Companions = [".bim", ".fam", ".snp", ".ind"];
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    private readonly string _prefix;

    public RootFolder(string folder)
    {
        Name = Directory.Exists(folder)
            ? Resolve(Path.GetFullPath(folder))
            : throw new LowdimException($"{Setting.Root.Is(folder)}: there is no such folder.");
        _prefix = Path.EndsInDirectorySeparator(Name) ? Name : Name + Path.DirectorySeparatorChar;
    }

    public string Name { get; }

    /// <summary>Returns the path if it leads to a place below the root, with every link followed.</summary>
    public string Require(string path)
    {
        // .NET removes ".." from a path before it opens it, so that is the form to judge.
        string real = Path.IsPathFullyQualified(path) ? Resolve(Path.GetFullPath(path)) : "";
        return real == Name || real.StartsWith(_prefix, StringComparison.Ordinal)
            ? path
            : throw new LowdimException($"{path} is not below the worker's {Setting.Root}, {Name}. The input and {Setting.Work} must be.");
    }

    /// <summary>The same for an input, with all that its reader may open: a folder's content, or a genotype file's companions.</summary>
    public void RequireInput(string path)
    {
        Require(path);
        if (!Directory.Exists(path))
        {
            string stem = Path.GetFileName(path).Split('.')[0];
            foreach (string other in File.Exists(path)
                ? Directory.EnumerateFileSystemEntries(Path.GetDirectoryName(path)!, stem + "*")
                : [])
            {
                if (Array.Exists(Companions, Path.GetFileName(other).Contains))
                {
                    Require(other);
                }
            }

            return;
        }

        foreach (string entry in Directory.EnumerateFileSystemEntries(path))
        {
            // Readers do not follow links to folders.
            Require(entry);
            if (Directory.Exists(entry) && new DirectoryInfo(entry).LinkTarget is null)
            {
                RequireInput(entry);
            }
        }
    }

    // Name by name, as the system does it: ".." after a link leaves the link's target, not the link.
    private static string Resolve(string path)
    {
        string done = Path.GetPathRoot(path)!;
        var rest = new Stack<string>(NamesOf(path).Reverse());
        for (int links = 0; rest.TryPop(out string? name);)
        {
            string next = name == "." ? done : name == ".." ? Path.GetDirectoryName(done) ?? done : Path.Combine(done, name);
            if (name is "." or ".." || new FileInfo(next).LinkTarget is not { } target)
            {
                done = next;
                continue;
            }

            done = ++links > MaxLinks ? throw new LowdimException($"{path} leads through too many links.")
                : Path.IsPathRooted(target) ? Path.GetPathRoot(target)!
                : done;
            NamesOf(target).Reverse().ToList().ForEach(rest.Push);
        }

        return done;
    }

    private static string[] NamesOf(string path) =>
        path[Path.GetPathRoot(path)!.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
}
