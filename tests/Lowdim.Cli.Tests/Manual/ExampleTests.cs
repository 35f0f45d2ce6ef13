using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace Lowdim.Cli.Tests;

/// <summary>The manual's shell and Python examples. Those in C# are compiled by .ci/check-packages.</summary>
[Collection(nameof(ExampleTests))]
[CollectionDefinition(nameof(ExampleTests), DisableParallelization = true)] // They change the working folder of the process.
public sealed partial class ExampleTests
{
    private const string FailureMark = "A call exited with";

    public static TheoryData<string> PagesWithExamples =>
        [.. Page.All.Where(page => RunnableLines(page).Any() || Scripts(page).Any()).Select(page => page.Name)];

    [Theory]
    [MemberData(nameof(PagesWithExamples))]
    public void ThePagesExamplesRun(string name)
    {
        var page = new Page(name);
        using var folder = new TempFolder();
        ExampleInputs.Write(folder, page);
        foreach (string line in RunnableLines(page))
        {
            string? failure = FailureOf(line, folder);
            Assert.True(failure is null, failure);
        }

        // Last, since a missing package skips what follows. A script may open what the commands wrote.
        foreach (string script in Scripts(page))
        {
            Python.Run(folder, string.Join(", ", Import().Matches(script).Select(match => match.Groups[1].Value).Append("sys")), script);
        }
    }

    [Theory]
    [InlineData("lowdim info unknown.npy")]
    [InlineData("lowdim info unknown.npy | cat")]
    [InlineData("lowdim info unknown.npy & wait")]
    public void AnUnknownFileFailsAnExample(string line)
    {
        using var folder = new TempFolder();
        Assert.Contains("lowdim: ", FailureOf(line, folder));
    }

    [Fact]
    public void ExamplesForOtherMachinesParse()
    {
        string[] calls =
        [
            .. Page.All.SelectMany(page => page.Blocks).Where(block => block.Language is "sh" or "yaml")
                .SelectMany(block => LinesOf(block.Code).Where(line => block.Language == "yaml" || NeedsOtherMachines(line)))
                .SelectMany(line => Call().Matches(line), (_, call) => Variable().Replace(call.Groups["arguments"].Value, "0")),
        ];
        Assert.Contains(calls, call => call.StartsWith("worker", StringComparison.Ordinal));
        Assert.All(calls, HelpTests.RequireWellFormed);
    }

    [Fact]
    public void EveryFlagThatTheProseNamesExists()
    {
        var commands = HelpTests.Commands.ToArray();
        HashSet<string> flags = ["--help", "--version", .. commands.SelectMany(command => command.Options).Select(flag => flag.Name)];
        bool IsOurs(string[] words) => words[0].StartsWith('-') || commands.Any(command => command.Name == words[0]);

        Assert.All(Page.All, page => Assert.Empty(
            CodeSpan().Matches(page.Prose).Select(span => span.Groups[1].Value).Where(span => IsOurs(span.Split(' ')))
                .SelectMany(span => Flag().Matches(span), (_, flag) => flag.Value).Where(flag => !flags.Contains(flag))
                .Select(flag => $"{flag} in {page.Name}")));
    }

    // Lines that build, install or benchmark are not for a test to run.
    private static IEnumerable<string> RunnableLines(Page page) =>
        page.Blocks.Where(block => block.Language == "sh").SelectMany(block => LinesOf(block.Code))
            .Where(line => (Call().IsMatch(line) || line.StartsWith("mkdir ", StringComparison.Ordinal)) && !NeedsOtherMachines(line));

    private static IEnumerable<string> Scripts(Page page) =>
        page.Blocks.Where(block => block.Language == "python").Select(block => block.Code);

    private static IEnumerable<string> LinesOf(string code) =>
        code.Replace("\\\n", " ").Split('\n').Select(line => Comment().Replace(line, "").Trim());

    private static bool NeedsOtherMachines(string line) => line.Contains("--cluster ") || line.Contains("sbatch ");

    // Starting a process costs more than most examples do, so only a line that needs a shell gets one.
    private static string? FailureOf(string line, TempFolder folder)
    {
        var outcome = PlainCall().IsMatch(line) ? RunHere(line, folder) : RunInShell(line, folder);
        return outcome.Code == 0 && !outcome.Error.Contains(FailureMark) ? null : $"{line}\n{outcome.Error}";
    }

    private static Outcome RunHere(string line, TempFolder folder)
    {
        string before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder.Root;
        try
        {
            return Cli.Run([.. CommandLineParser.SplitCommandLine(line).Skip(1)]);
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }

    // A pipe or a background job hides an exit code from the shell, so each call reports its own.
    private static Outcome RunInShell(string line, TempFolder folder) => Cli.StartShell($$"""
        lowdim() { '{{Cli.Host}}' '{{Cli.Assembly}}' "$@" || echo "{{FailureMark}} $?." >&2; }
        exec < /dev/null; cd '{{folder.Root}}' || exit
        export HOME="$PWD"
        {{line}}
        """).Finish();

    [GeneratedRegex("""^lowdim [\w ".,/=:-]*$""")]
    private static partial Regex PlainCall();

    [GeneratedRegex("""(?<![\w./-])lowdim (?<arguments>[a-z-][^'"&|;)]*)""")]
    private static partial Regex Call();

    [GeneratedRegex(@"\$\w+")]
    private static partial Regex Variable();

    [GeneratedRegex(@"(^|\s)#.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^(?:import ([\w., ]+)$|from (?<1>[\w.]+) import)", RegexOptions.Multiline)]
    private static partial Regex Import();

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex CodeSpan();

    // Not a prefix, which ends in a hyphen.
    [GeneratedRegex(@"(?<![\w-])--[a-z0-9]+(-[a-z0-9]+)*(?![\w-])")]
    private static partial Regex Flag();
}
