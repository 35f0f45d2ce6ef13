using System.CommandLine;
using System.CommandLine.Parsing;

namespace Lowdim.Cli;

/// <summary>What is wrong with a command line, in words that name the way out.</summary>
internal static class Mistakes
{
    private const int MaxSlips = 2;

    public static LowdimException UnknownCommand(string word) =>
        new($"'{word}' is not a command.{Guess(word, CommandList.Names)} See 'lowdim --help'.");

    public static void Refuse(ParseResult parsed, Subcommand command)
    {
        if ((Misplaced(parsed, command) ?? (parsed.Errors is [var error, ..] ? Explain(error, command) : null)) is { } cause)
        {
            throw new LowdimException($"{cause} See 'lowdim {command.FullName} --help'.");
        }
    }

    /// <summary>A clearer error if --label was refused and names a file. Until then, it may have been a column's name.</summary>
    public static LowdimException? FileForColumn(LowdimException error, Invocation invocation, Subcommand command) =>
        command.FindFlag("--labels") is not null && command.FindFlag("--label") is TextFlag flag
        && invocation.Get(flag) is { } value && File.Exists(value)
        && error.Diagnostic.Text.Parts.Any(part =>
            part.Setting is { Values: [var named] } about && about.Name == Setting.Label.Name && named == value)
            ? new($"--label takes a column of the input, but {value} is a file. For a table of labels, give --labels {value}.", error)
            : null;

    // The parser takes an unknown flag for a file, and the flag after one that lacks its value for that value.
    private static string? Misplaced(ParseResult parsed, Subcommand command)
    {
        foreach (var part in parsed.CommandResult.Children)
        {
            foreach (var token in part.Tokens)
            {
                if (part is ArgumentResult && token.Value is ['-', _, ..] && !Path.Exists(token.Value))
                {
                    return Unexpected(token.Value, command);
                }

                if (part is OptionResult flag && token.Value is ['-', _, ..] && command.FindFlag(token.Value) is not null)
                {
                    return LacksValue(flag);
                }
            }
        }

        return parsed.UnmatchedTokens is [var word, ..] ? Unexpected(word, command) : null;
    }

    private static string Unexpected(string word, Subcommand command) =>
        command.Subcommands.Count > 0 ? $"'{word}' is not one of {string.Join(", ", command.Subcommands.Select(model => model.Name))}."
        : word is ['-', _, ..] ? $"'{word}' is not a flag of {command.FullName}.{Guess(word, command.Options.Select(flag => flag.Name))}"
        : $"'{word}' is one argument more than {command.FullName} takes.";

    private static string Explain(ParseError error, Subcommand command) => error.SymbolResult switch
    {
        OptionResult { IdentifierToken: null } flag => $"{command.FullName} needs {Help.ShortTermOf(flag.Option)}.",
        OptionResult { Tokens.Count: 0 } flag => LacksValue(flag),
        OptionResult { IdentifierTokenCount: > 1 } flag => $"{flag.IdentifierToken.Value} can be given only once.",
        ArgumentResult { Parent: CommandResult, Tokens.Count: 0 } missing => $"{command.FullName} needs {Help.TermOf(missing.Argument)}"
            .TrimEnd('.') + ".",
        _ => error.Message,
    };

    private static string LacksValue(OptionResult flag) => $"{flag.IdentifierToken!.Value} needs a value: {flag.Option.HelpName}.";

    private static string Guess(string word, IEnumerable<string> names) => names
        .Where(name => Slips(word, name) <= Math.Min(MaxSlips, word.TrimStart('-').Length / 2)
            || (word.Length > 4 && name.Contains(word.TrimStart('-'), StringComparison.Ordinal)))
        .MinBy(name => Slips(word, name)) is { } nearest ? $" Did you mean {nearest}?" : "";

    /// <summary>The fewest letters to add, remove or change.</summary>
    private static int Slips(string word, string name)
    {
        int[] row = [.. Enumerable.Range(0, name.Length + 1)];
        foreach (char letter in word)
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                (diagonal, row[i]) = (row[i], Math.Min(Math.Min(row[i], row[i - 1]) + 1, diagonal + (name[i - 1] == letter ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
