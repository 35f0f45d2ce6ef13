using System.Diagnostics;
using System.Text;

namespace Lowdim.Cli.Tests;

/// <summary>What holds for every command: help, errors, exit codes, and never a partial output.</summary>
public sealed class ContractTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("conver t.csv", "'conver' is not a command. Did you mean convert?")]
    [InlineData("train forest t.csv", "'forest' is not one of ridge, gmm, hmm, knn.")]
    [InlineData("train", "Name the model")]
    [InlineData("convert t.csv", "convert needs -o FILE.")]
    [InlineData("convert t.csv -o", "-o needs a value: FILE.")]
    [InlineData("pca t.csv -k 1 --save-model --json", "--save-model needs a value: FILE.")]
    [InlineData("info t.csv --id 1 --id 2", "--id can be given only once.")]
    [InlineData("check t.csv t.csv t.csv", "is one argument more than check takes.")]
    [InlineData("check t.csv t.csv --esp 1", "'--esp' is not a flag of check.")]
    [InlineData("info", "info needs INPUT. See 'lowdim info --help'.")]
    [InlineData("info t.csv --lable 1", "'--lable' is not a flag of info. Did you mean --label?")]
    [InlineData("info t.csv --threads 0", "--threads takes a whole number from 1")]
    [InlineData("info t.csv --format excel", "Choose from")]
    [InlineData("info t.csv --encoding klingon", "--encoding klingon")]
    [InlineData("info t.csv --separator ab", "one character")]
    [InlineData("info absent.csv", "absent.csv: there is no such file")]
    [InlineData("convert t.csv -o out.csv --missing median", "error, mean, zero")]
    [InlineData("convert t.csv -o out.csv --scale standard,big", "not 'big'")]
    [InlineData("convert t.csv -o out.xyz", "--output-format")]
    [InlineData("convert t.csv -o absent/out.csv", "folder does not exist")]
    [InlineData("convert t.csv -o - --json", "both go to standard output")]
    [InlineData("convert t.csv -o t.csv", "would replace the input")]
    public void BadUsageIsExplainedInALine(string line, string message)
    {
        _folder.Write("t.csv", "2,1\n");
        var outcome = Cli.Run([.. line.Split(' ').Select(word => word.Contains('.') ? _folder[word] : word)]);
        outcome.Fails(message);
        Assert.Empty(outcome.Output);
        Assert.Equal(["t.csv"], _folder.FileNames);
    }

    [Fact]
    public void AnInputIsRefusedAsTheOutputUnderAnyName()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege.");
        Directory.CreateDirectory(_folder["data"]);
        string input = _folder.Write("data/t.csv", "2,1\n");
        File.CreateSymbolicLink(_folder["link.csv"], "data/t.csv");
        Directory.CreateSymbolicLink(_folder["alias"], "data");
        Cli.Run("convert", input, "-o", _folder["link.csv"]).Fails("would replace");
        Cli.Run("convert", _folder["link.csv"], "-o", _folder["alias/t.csv"]).Fails("would replace");
        Cli.Run("convert", _folder["data"], "-o", input).Fails("would replace");
    }

    [Theory]
    [InlineData("INT", true)]
    [InlineData("TERM", false)]
    public async Task ASignalLeavesNoOutputEvenWhileAPipeIsSilent(string signal, bool closesPipe)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This needs POSIX signals.");
        Assert.SkipWhen(signal == "INT" && IgnoresInterrupts(), "A job in the background passes on that it ignores Ctrl-C.");
        var process = Cli.Start("convert", "-", "-o", _folder["out.npy"]);
        await process.StandardInput.BaseStream.WriteAsync(ManyRows(), TestContext.Current.CancellationToken);
        while (_folder.FileNames.Length == 0 && !process.HasExited)
        {
            await Task.Delay(10, TestContext.Current.CancellationToken);
        }

        Cli.StartShell($"kill -{signal} {process.Id}").Finish().Succeeds();
        if (closesPipe)
        {
            process.StandardInput.Close();
        }

        Assert.Equal(130, process.Finish().Code);
        Assert.Empty(_folder.FileNames);
    }

    [Fact]
    public void AFullDiskIsOneLine()
    {
        string input = _folder.Write("t.csv", ManyRows());
        Assert.SkipUnless(File.Exists("/dev/full"), "This needs /dev/full.");
        Cli.Run("convert", input, "-o", "/dev/full", "--output-format", "csv").Fails("Cannot write /dev/full");
    }

    [Theory]
    [InlineData("-", "csv")]
    [InlineData("/dev/stdout", "parquet")]
    public void AClosedPipeEndsTheRunQuietly(string output, string format)
    {
        string convert = $"lowdim convert '{_folder.Save("in.npy", Samples.Dense<float>(5000, 64))}'";
        var closed = Cli.StartShell($"{{ {convert} -q -o {output} --output-format {format}; echo $? >&2; }} | head -c 4").Finish();
        Assert.Equal((4, "141\n"), (closed.Bytes.Length, closed.Error));
    }

    [Fact]
    public void ALackOfMemoryNamesTheNeedOrTheLimit()
    {
        const string Advice = "\nAllow more, or try fewer rows, columns or threads.";
        Cli.RunWithInput(new FailingStream(new InsufficientMemoryException("It needs 300 MB.")), "info", "-")
            .Fails("lowdim: It needs 300 MB." + Advice);

        Cli.RunWithInput(new FailingStream(Activator.CreateInstance<OutOfMemoryException>()), "info", "-")
            .Fails("more memory than the limit of ", Advice);

        // Building streams these 96 MB, but rows that are added are held until all are known to be sound.
        string input = _folder.Save("in.npy", Samples.Dense<float>(4, 20_000));
        string index = $"export DOTNET_GCHeapHardLimit=0x4000000; lowdim index {string.Concat(Enumerable.Repeat($"'{input}' ", 300))}"
            + $" -o '{_folder["i.lowdim"]}'";
        Cli.StartShell(index).Finish().Succeeds();
        Cli.StartShell(index + " --add").Finish().Fails("limit", "64 MB." + Advice);
        Assert.Equal(["i.lowdim", "in.npy"], _folder.FileNames);
    }

    [Fact]
    public void ProgressShowsOnlyOnceAStepIsSlowAndIsWipedAfterwards()
    {
        var (screen, clock) = (new StringWriter(), new ManualClock());
        var bar = new ProgressBar(screen, clock);
        bar.Start("Reading");
        bar.Report(0.1);
        Assert.Empty(screen.ToString());
        clock.Seconds = 6;
        bar.Report(0.25);
        const string Line = "Reading [######------------------]  25%, 18 s left";
        bar.Clear();
        Assert.Equal($"\r{Line}\r{new string(' ', Line.Length)}\r", screen.ToString());
    }

    private static byte[] ManyRows() => Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("0.5,0.25\n", 100_000)));

    private static bool IgnoresInterrupts()
    {
        using Process shell = Cli.StartShell("kill -INT $$; exit 0");
        shell.WaitForExit();
        return shell.ExitCode == 0;
    }

    private sealed class FailingStream(Exception error) : MemoryStream
    {
        public override int Read(byte[] buffer, int offset, int count) => throw error;
    }

    private sealed class ManualClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
