namespace Lowdim.Cli.Tests;

/// <summary>What commands do with links, with files that are there already, and with other runs.</summary>
public sealed class FileSafetyTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public FileSafetyTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs links and GNU tools.");

    public void Dispose() => _folder.Dispose();

    // As text, both names lead to the input. For the system they lead to real/x.npy.
    [Theory]
    [InlineData("short/sub/out.npy")]
    [InlineData("short/../x.npy")]
    public void AnOutputGoesWhereTheSystemLeads(string output)
    {
        _folder.Save("x.npy", Samples.Dense<float>(20, 16));
        Shell("mkdir -p real/deep/sub; ln -s real/deep short; ln -s ../../x.npy real/deep/sub/out.npy");

        _folder.Run($"project @x.npy -k 4 -o @{output}").Succeeds();

        Assert.Equal((16, 4), (Files.Load(_folder["x.npy"]).Columns, Files.Load(_folder["real/x.npy"]).Columns));
        Assert.Equal(4, Files.Load(_folder[output]).Columns);
        _folder.Run($"convert @real/x.npy -o @{output}").Fails("would replace the input");
    }

    [Fact]
    public void AnInputFolderIsFoundWhereTheSystemLeads()
    {
        Shell("mkdir -p real/deep real/in in; ln -s real/deep short; echo 1,2 > real/in/a.csv; echo 3,4 > in/b.csv");
        Assert.Equal("1,2\n", _folder.Run("convert @short/../in -o -").Succeeds().Output);
    }

    [Fact]
    public void ALinkIsTheDocumentThatItLeadsTo()
    {
        Shell("mkdir docs; echo walrus and carpenter > docs/note.txt; echo cabbages and kings > docs/other.txt");
        Shell("ln -s docs/note.txt link.txt; lowdim index link.txt docs/other.txt --format files -o i.lowdim");
        Assert.Contains("walrus and carpenter", _folder.Run("search @i.lowdim --query walrus").Succeeds().Output);

        Shell("ln -s absent docs/broken.txt; ln -s loop.txt docs/loop.txt");
        Assert.Contains("plain text: broken.txt, loop.txt", _folder.Run("index @docs -o @i.lowdim").Succeeds().Error);
        _folder.Run("index @docs/broken.txt --format files -o @i.lowdim").Fails("broken link");
    }

    [Fact]
    public void AShardIsRunAgainWhenTheFileBehindALinkChanges()
    {
        const string Shard = "lowdim project link.npy -k 4 --shard 0/1 -o part.npy";
        _folder.Save("x.npy", Samples.Dense<float>(20, 16));
        Shell($"ln -s x.npy link.npy; {Shard}");
        _folder.Save("x.npy", Samples.Dense<float>(30, 16));

        Shell(Shard);

        Assert.Equal(30, Files.Load(_folder["part.npy"]).Rows);
    }

    [Fact]
    public void ReplacedFilesKeepTheirPermissionsWhateverTheUmask()
    {
        _folder.Save("x.npy", Samples.Dense<float>(20, 16));
        string Owners() => Shell("stat -c '%a %u %g' out.csv m.lowdim");

        // Only root can give a file away.
        Shell("touch out.csv m.lowdim; chmod 666 out.csv; chmod 640 m.lowdim; chown 1234:5678 m.lowdim || true");
        string before = Owners();
        Shell("umask 077; lowdim project x.npy -k 4 -o out.csv --save-model m.lowdim");

        Assert.Equal(before, Owners());
        Assert.Equal(4, Files.Load(_folder["out.csv"]).Columns);
    }

    [Fact]
    public void AFileReachesTheDiskBeforeItReplacesAnother()
    {
        Assert.SkipWhen(Cli.StartShell("strace -o /dev/null true").Finish().Code != 0, "This needs strace.");
        Shell("echo 1,2 > in.csv; touch out.npy");

        const string Trace = "strace -f -y -qq -e trace=fsync,/^rename -e signal=none -o /dev/stdout";
        string[] calls = Shell($"{Trace} '{Cli.Host}' '{Cli.Assembly}' convert in.csv -q -o out.npy").TrimEnd().Split('\n');

        Assert.Collection(
            calls,
            call => Assert.Matches(@"fsync\(.*\.tmp>", call),
            call => Assert.Matches(@"rename.*out\.npy", call),
            call => Assert.Matches($@"fsync\(.*{Path.GetFileName(_folder.Root)}>", call));
    }

    [Fact]
    public async Task TheFileOfAnotherRunIsRemovedOnlyOnceThatIsKilled()
    {
        // It has started its output, and waits for rows.
        using var other = Cli.Start("index", "-", "-o", _folder["i.lowdim"]);
        while (_folder.FileNames.Length == 0 && !other.HasExited)
        {
            await Task.Delay(10, TestContext.Current.CancellationToken);
        }

        string pending = Assert.Single(_folder.FileNames);
        Shell("echo 1,2 | lowdim convert - -o out.npy");
        Assert.Equal([pending, "out.npy"], _folder.FileNames);

        other.Kill();
        await other.WaitForExitAsync(TestContext.Current.CancellationToken);
        Shell("echo 1,2 | lowdim convert - -o out.npy");
        Assert.Equal(["out.npy"], _folder.FileNames);
    }

    [Fact]
    public void TheSecondOfTwoAddsWaitsAndNoRowsAreLost()
    {
        Shell("echo 1,2 > a.csv; echo 3,4 > b.csv");
        _folder.Run("index @a.csv -o @i.lowdim").Succeeds();
        var first = Cli.Start("index", "-", "-o", _folder["i.lowdim"], "--add");
        Watched.WaitUntil(() => _folder.FileNames.Any(name => name.Contains(".lck.")) || first.HasExited, () => "No lock is taken.");
        using var second = new Watched(Cli.Start("index", _folder["b.csv"], "-o", _folder["i.lowdim"], "--add"));

        second.WaitFor("Waiting for another run");
        first.StandardInput.Write("5,6\n7,8\n");
        first.StandardInput.Close();
        first.Finish().Succeeds();
        second.Ends();

        using var index = NeighborIndex.Open(_folder["i.lowdim"]);
        Assert.Equal(4, index.Rows);
        Assert.Equal(["a.csv", "b.csv", "i.lowdim"], _folder.FileNames);
    }

    private string Shell(string script) => Cli.StartShell($"set -e; cd '{_folder.Root}'; {script}").Finish().Succeeds().Output;
}
