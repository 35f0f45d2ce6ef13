namespace Lowdim.Cli;

/// <summary>A flag or argument whose values may come from a list.</summary>
internal interface IHasChoices
{
    /// <summary>It is a function so that only completion pays for the list.</summary>
    Func<IEnumerable<string>>? Choices { get; }
}

/// <summary>What can follow on a command line. Where there is nothing, the shell offers files.</summary>
internal static class Suggestions
{
    /// <summary>The first argument of a call from one of the scripts of <see cref="CompletionCommand"/>.</summary>
    public const string Request = "[complete]";

    /// <param name="words">
    /// The finished words after "lowdim", then the start of the next behind a colon, as Windows PowerShell drops an empty argument.
    /// </param>
    public static IEnumerable<string> For(IEnumerable<string> words)
    {
        // Bash cuts --kind=sign into three words.
        string[] before = [.. words.Where(word => word != "=")];
        string start = before is [.., [':', .. var rest]] ? rest.TrimStart('=') : "";
        return Candidates([.. before.SkipLast(1)], start).Where(word => word.StartsWith(start, StringComparison.Ordinal));
    }

    private static IEnumerable<string> Candidates(string[] before, string start)
    {
        if (before is [] or ["help"])
        {
            return start.StartsWith('-') ? ["--help", "--version"] : CommandList.Names;
        }

        var command = CommandList.Create(before[0]);
        command = command?.Subcommands.Cast<Subcommand>().FirstOrDefault(model => model.Name == before.ElementAtOrDefault(1)) ?? command;
        if (command?.FindFlag(before[^1]) is IHasChoices flag)
        {
            string earlier = flag is ListFlag ? start[..(start.LastIndexOf(',') + 1)] : "";
            return flag.Choices?.Invoke().Select(choice => earlier + choice) ?? [];
        }

        return command is null ? []
            : start.StartsWith('-') ? command.Options.Select(option => option.Name).Append("--help")
            : before.Length > 1 ? []
            : (command as IHasChoices)?.Choices?.Invoke() ?? command.Subcommands.Select(model => model.Name);
    }
}
