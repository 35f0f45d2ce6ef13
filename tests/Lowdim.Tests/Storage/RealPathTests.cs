namespace Lowdim.Tests;

public sealed class RealPathTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // Python walks a random maze of links, and notes for each path which file the system opens.
    [Fact]
    public void EveryPathLeadsWhereTheSystemLeads()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege.");
        string[] cases = Python.Run(_folder, "os, random", """
            random.seed(1)
            folders = [".", "a", "b", "a/a", "a/b", "b/a", "a/a/b"]
            for folder in folders:
                os.makedirs(folder, exist_ok=True)
                open(f"{folder}/file", "w").write(os.path.realpath(f"{folder}/file"))
            for folder in folders:
                for link, end in (("x", ""), ("y", "/"), ("link", "/file")):
                    target = random.choice(folders)
                    target = random.choice([os.path.abspath(target), os.path.relpath(target, folder), "x/..", "../y"])
                    os.symlink(target + end, f"{folder}/{link}")
            for _ in range(4000):
                path = "/".join(random.choices(["a", "b", "x", "y", "..", "."], k=random.randint(1, 5)) + [random.choice(["file", "link"])])
                if os.path.isfile(path) and os.path.realpath(path).startswith(os.getcwd() + "/"):
                    print(path, open(path).read(), sep="\t")
            """).Split('\n');

        int misled = 0;
        foreach (string[] line in cases.Select(line => line.Split('\t')))
        {
            var (path, real) = (_folder[line[0]], line[1]);
            Assert.Equal(real, RealPath.Of(path));
            Assert.Equal(real, File.ReadAllText(RealPath.ForOpening(path)));
            misled += RealPath.ForOpening(path) == path ? 0 : 1;
        }

        Assert.InRange(misled, 20, cases.Length - 20);
    }

    [Fact]
    public void ALoopIsAnErrorAndABrokenLinkNamesTheFileToMake()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege.");
        File.CreateSymbolicLink(_folder["loop"], "loop");
        File.CreateSymbolicLink(_folder["broken"], "absent");

        Assert.Contains("loop", Assert.Throws<LowdimException>(() => RealPath.Of(_folder["loop/x"])).Message);
        Assert.Equal(RealPath.Of(_folder["absent"]), RealPath.Of(_folder["broken"]));
        Assert.All(["loop", "broken"], name => Assert.Null(RealPath.LengthOf(_folder[name])));
    }
}
