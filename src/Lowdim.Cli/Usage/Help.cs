using System.CommandLine;
using System.Text;

namespace Lowdim.Cli;

/// <summary>The pages of help. The parser's own have no headings, and compiling their code takes as long as the rest of the run.</summary>
internal sealed class Help(int width)
{
    private const int LongestTerm = 30;
    private const int MinWidth = 60;

    private readonly StringBuilder _text = new();

    public static string OfProgram(int width)
    {
        var page = new Help(width);
        page.Wrap("", "Lowdim shrinks high-dimensional data by random projection, and shows that the distances survived.");
        page.Heading("Usage: lowdim COMMAND [FLAGS]");
        page.Heading("Commands:");
        foreach (var entry in CommandList.All)
        {
            page.Row(entry.Name, entry.Job, "completion".Length);
        }

        page.Heading("Examples:\n  lowdim demo\n  lowdim project vectors.npy -o small.npy --eps 0.2\n  lowdim project --help");
        page._text.Append("  lowdim --version\n");
        return page.ToString();
    }

    public static string Of(Subcommand command, int width)
    {
        var page = new Help(width);
        page.Wrap("", command.Description!);
        page.Heading($"Usage: {UsageOf(command)}\n");
        foreach (var model in command.Subcommands)
        {
            page.Row(model.Name, model.Description!, "ridge".Length);
        }

        foreach (var argument in command.Arguments)
        {
            page.Row(TermOf(argument), argument.Description!, LongestTerm);
        }

        string? heading = null;
        foreach (var flag in command.Options)
        {
            if (command.HeadingOf(flag) is var next && next != heading)
            {
                page.Heading($"{heading = next}:");
            }

            page.Row(TermOf(flag), flag.Description!, LongestTerm);
        }

        page.Heading($"Examples:\n  {string.Join("\n  ", command.Examples)}");
        return page.ToString();
    }

    /// <summary>Such as "INPUT...".</summary>
    public static string TermOf(Argument argument)
    {
        string term = argument.Name.ToUpperInvariant() + (argument.Arity.MaximumNumberOfValues > 1 ? "..." : "");
        return argument.Arity.MinimumNumberOfValues == 0 ? $"[{term}]" : term;
    }

    /// <summary>Such as "-o FILE".</summary>
    public static string ShortTermOf(Option flag) => $"{flag.Aliases.FirstOrDefault() ?? flag.Name} {flag.HelpName}";

    public override string ToString() => _text.Replace("\n", Environment.NewLine).ToString();

    private static string TermOf(Option flag) =>
        $"{(flag.Aliases.FirstOrDefault() is { } alias ? alias + ", " : "")}{flag.Name} {flag.HelpName}".TrimEnd();

    private static string UsageOf(Subcommand command)
    {
        List<string> words = ["lowdim", command.FullName];
        words.AddRange(command.Arguments.Select(TermOf));
        words.AddRange(command.Options.Where(flag => flag.Required).Select(ShortTermOf));
        return string.Join(' ', words) + (command.Subcommands.Count > 0 ? " MODEL ..." : command.Options.Count > 0 ? " [FLAGS]" : "");
    }

    private void Heading(string text) => _text.Append('\n').Append(text).Append('\n');

    private void Row(string term, string description, int termWidth)
    {
        if (term.Length > termWidth)
        {
            _text.Append("  ").Append(term).Append('\n');
            term = "";
        }

        Wrap($"  {term.PadRight(termWidth)}  ", description);
    }

    private void Wrap(string start, string words)
    {
        int room = Math.Max(width, MinWidth) - start.Length - 1;
        while (words.Length > room && words.LastIndexOf(' ', room) is > 0 and int cut)
        {
            _text.Append(start).Append(words, 0, cut).Append('\n');
            (start, words) = (new string(' ', start.Length), words[(cut + 1)..]);
        }

        _text.Append(start).Append(words).Append('\n');
    }
}
