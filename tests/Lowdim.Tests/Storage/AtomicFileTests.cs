using System.Diagnostics;

namespace Lowdim.Tests;

public sealed class AtomicFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true, "new")]
    [InlineData(false, "old")]
    public void OnlyACommitReplacesTheTarget(bool commit, string expected)
    {
        string path = _folder.Write("out", "old");
        using (var file = AtomicFile.Create(path))
        {
            file.Stream.Write("new"u8);
            file.Stream.Dispose();
            Assert.Equal("old", File.ReadAllText(path));
            if (commit)
            {
                file.Commit();
            }
        }

        Assert.Equal(expected, File.ReadAllText(path));
        Assert.Equal(["out"], _folder.FileNames);
    }

    [Fact]
    public void ALinkAndThePermissionsOfItsTargetAreKept()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Needs Unix permissions.");
            return;
        }

        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(_folder.Write("real", "old"), Private);
        File.CreateSymbolicLink(_folder["link"], "real");
        WriteNew(_folder["link"]);
        Assert.Equal("real", new FileInfo(_folder["link"]).LinkTarget);
        Assert.Equal("new", File.ReadAllText(_folder["real"]));
        Assert.Equal(Private, File.GetUnixFileMode(_folder["real"]));
    }

    [Fact]
    public async Task APipeIsWrittenDirectly()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs mkfifo.");
        using var mkfifo = Process.Start("mkfifo", [_folder["pipe"]]);
        await mkfifo.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.False(ModelReader.IsModel(_folder["pipe"]));
        var received = Task.Run(() => File.ReadAllText(_folder["pipe"]));
        WriteNew(_folder["pipe"]);
        Assert.Equal("new", await received);
        Assert.Equal(0, new FileInfo(_folder["pipe"]).Length);
    }

    [Fact]
    public void AFullDiskIsReportedUnderTheNameGiven()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "Needs /dev/full.");
        File.CreateSymbolicLink(_folder["out"], "/dev/full");
        var error = Assert.Throws<LowdimException>(() => WriteNew(_folder["out"]));
        Assert.Equal($"Cannot write {_folder["out"]}: No space left on device.", error.Message);
    }

    [Fact]
    public void AFolderOrAMissingFolderIsRefused()
    {
        Assert.Contains("is a folder", Assert.Throws<LowdimException>(() => WriteNew(_folder.Root)).Message);
        var error = Assert.Throws<LowdimException>(() => WriteNew(_folder["none/out"]));
        Assert.Equal($"Cannot write {_folder["none/out"]}: Its folder does not exist.", error.Message);
    }

    [Fact]
    public void OnlyTheFilesOfKilledRunsAreRemoved()
    {
        using var other = new TempFolder();
        using var live = AtomicFile.Create(_folder["live"]);
        live.Reserve(() => Assert.Fail("Nothing else holds it."), TestContext.Current.CancellationToken);
        string[] kept = [".lowdim-notes.tmp", ".lowdim-shared-abcdefgh.ijk.tmp", .. _folder.FileNames];
        Array.ForEach([".lowdim-abcdefgh.ijk.tmp", .. kept[..2]], name => _folder.Write(name, "left"));

        // A process does not search the folder that it last searched.
        WriteNew(other["out"]);
        WriteNew(_folder["out"]);

        Assert.Equal(kept.Append("out").Order(), _folder.FileNames);
        live.Commit();
    }

    [Fact]
    public void AReservedFileMakesOthersWaitUnderAnyName()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege.");
        File.CreateSymbolicLink(_folder["link"], _folder.Write("out", "old"));
        using AtomicFile first = AtomicFile.Create(_folder["out"]), second = AtomicFile.Create(_folder["link"]);
        using var impatience = new CancellationTokenSource();
        first.Reserve(() => Assert.Fail("Nothing else holds it."), TestContext.Current.CancellationToken);

        Assert.Throws<OperationCanceledException>(() => second.Reserve(impatience.Cancel, impatience.Token));
        second.Reserve(() => first.Commit(), TestContext.Current.CancellationToken);

        Assert.Equal("", File.ReadAllText(_folder["out"]));
        second.Commit();
        Assert.Equal(["link", "out"], _folder.FileNames);
    }

    [Fact]
    public void AReservedFileDoesNotUndoAWriterThatDidNotWait()
    {
        using var file = AtomicFile.Create(_folder.Write("out", "older"));
        file.Reserve(() => Assert.Fail("Nothing else holds it."), TestContext.Current.CancellationToken);
        WriteNew(_folder["out"]);

        Assert.Contains("changed it during this run", Assert.Throws<LowdimException>(() => file.Commit()).Message);
        Assert.Equal("new", File.ReadAllText(_folder["out"]));
    }

    [Fact]
    public void AFullDiskForASideFileReplacesNothing()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "Needs /dev/full.");
        using AtomicFile main = AtomicFile.Create(_folder.Write("out", "old")), side = AtomicFile.Create("/dev/full");
        side.Stream.Write("new"u8);

        Assert.Throws<LowdimException>(() => AtomicFile.CommitTogether(() => main.Commit(), [side]));
        Assert.Equal("old", File.ReadAllText(_folder["out"]));
    }

    private static void WriteNew(string path)
    {
        using var file = AtomicFile.Create(path);
        file.Stream.Write("new"u8);
        file.Commit();
    }
}
