namespace Lowdim.Cluster;

/// <summary>The one folder below which a worker reads and writes.</summary>
internal sealed class RootFolder
{
    private static readonly string[] Companions = [".bim", ".fam", ".snp", ".ind"];

    private readonly string _prefix;

    public RootFolder(string folder)
    {
        Name = Directory.Exists(RealPath.ForOpening(folder))
            ? RealPath.Of(folder)
            : throw new LowdimException($"{Setting.Root.Is(folder)}: there is no such folder.");
        _prefix = Path.EndsInDirectorySeparator(Name) ? Name : Name + Path.DirectorySeparatorChar;
    }

    public string Name { get; }

    /// <summary>Returns the path if it leads to a place below the root, with every link followed.</summary>
    public string Require(string path)
    {
        // Where .NET and the system would open different files, neither is trusted.
        string real = Path.IsPathFullyQualified(path) && RealPath.ForOpening(path) == path ? RealPath.Of(path) : "";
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
}
