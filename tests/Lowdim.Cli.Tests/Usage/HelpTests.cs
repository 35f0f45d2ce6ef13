using System.CommandLine.Parsing;

namespace Lowdim.Cli.Tests;

public sealed class HelpTests
{
    internal static IEnumerable<Subcommand> Commands => CommandList.All
        .Select(entry => entry.Create())
        .SelectMany(command => command.Subcommands.Cast<Subcommand>().Prepend(command));

    [Theory]
    [InlineData]
    [InlineData("--help")]
    [InlineData("help")]
    public void TheFirstPageNamesEveryCommandWithItsJob(params string[] arguments)
    {
        string page = Flowed(Cli.Run(arguments).Succeeds().Output);
        Assert.All(CommandList.All.Select(entry => entry.Create()), command =>
            Assert.Contains($"{command.Name} {command.Description}", page));
    }

    [Fact]
    public void ACommandsPageExplainsEveryFlagAndEndsInExamplesThatParse() => Assert.All(Commands, command =>
    {
        string page = Cli.Run([.. command.FullName.Split(' '), "--help"]).Succeeds().Output;
        Assert.Equal(page, Cli.Run(["help", .. command.FullName.Split(' ')]).Succeeds().Output);
        Assert.All(command.Options, flag => Assert.Contains(Flowed($"{flag.Name} {flag.HelpName} {flag.Description}"), Flowed(page)));
        Assert.EndsWith($"{command.Examples[^1]}\n", page);
        foreach (string example in command.Examples)
        {
            string line = example.Split('|', '(', ')').Single(part => part.Contains($"lowdim {command.FullName}"));
            RequireWellFormed(line.Trim()["lowdim ".Length..]);
        }
    });

    [Fact]
    public void APageFitsANarrowTerminal() => Assert.All(Commands, command => Assert.All(
        Help.Of(command, width: 80).Split(Environment.NewLine).TakeWhile(line => line != "Examples:"),
        line => Assert.InRange(line.Length, 0, 79)));

    [Fact]
    public void TheVersionIsThatOfTheLibrary() =>
        Assert.StartsWith(typeof(Projection).Assembly.GetName().Version!.ToString(3), Cli.Run("--version").Succeeds().Output);

    [Fact]
    public void EveryKindIsOffered()
    {
        string[] offered = [.. new KindFlag("").Choices!().Skip(1)];
        Assert.Equal(Enum.GetValues<ProjectionKind>().Select(kind => kind.Name()), offered);
    }

    [Fact]
    public void EveryFormatIsOffered()
    {
        using var folder = new TempFolder();
        string offered = string.Join(", ", Suggestions.For(["info", "--format", ":"]));
        Cli.Run("info", folder.Write("t.csv", "1,2\n"), "--format", "unknown").Fails($"Choose from {offered}.");
    }

    internal static void RequireWellFormed(string arguments)
    {
        var parsed = Application.Parse([.. CommandLineParser.SplitCommandLine(arguments)]);
        Mistakes.Refuse(parsed, (Subcommand)parsed.CommandResult.Command);
    }

    private static string Flowed(string text) => string.Join(' ', text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
}
