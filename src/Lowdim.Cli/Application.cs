using System.CommandLine;
using System.CommandLine.Help;
using System.Reflection;

namespace Lowdim.Cli;

/// <summary>The command line as a whole: what it asks for, and the exit code and message that each failure becomes.</summary>
internal static class Application
{
    // EPIPE, which .NET passes on as it is.
    private const int BrokenPipe = 32;
    private const string MemoryAdvice = "Allow more, or try fewer rows, columns or threads.";

    public static int Run(string[] arguments, Terminal terminal, Interruption interruption)
    {
        try
        {
            return arguments switch
            {
                [] or ["help"] or ["--help" or "-h", ..] => Print(terminal, Help.OfProgram(terminal.Width())),
                ["--version"] => Print(terminal, Version() + Environment.NewLine),
                [Suggestions.Request, ..] => Suggest(terminal, arguments),
                ["help", ..] => Run([.. arguments.Skip(1), "--help"], terminal, interruption),
                _ => Dispatch(Parse(arguments), terminal, interruption),
            };
        }
        catch (Exception) when (interruption.Token.IsCancellationRequested)
        {
            terminal.WriteError("lowdim: interrupted.");
            return ExitCode.Interrupted;
        }
        catch (Exception error) when (IsClosedPipe(error))
        {
            return ExitCode.ClosedPipe;
        }
        catch (Exception error)
        {
            terminal.WriteError($"lowdim: {MessageFor(error)}");
            return ExitCode.BadInput;
        }
    }

    public static ParseResult Parse(string[] arguments)
    {
        var root = new Command("lowdim")
        {
            CommandList.Create(arguments[0]) ?? throw Mistakes.UnknownCommand(arguments[0]),
            new HelpOption(),
        };

        // A file may be named @data, so there are no response files.
        return root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
    }

    private static int Dispatch(ParseResult parsed, Terminal terminal, Interruption interruption)
    {
        var command = (Subcommand)parsed.CommandResult.Command;
        if (parsed.Action is HelpAction)
        {
            return Print(terminal, Help.Of(command, terminal.Width()));
        }

        Mistakes.Refuse(parsed, command);
        using var invocation = new Invocation(parsed, command, terminal, interruption);
        try
        {
            int result = command.Run(invocation);
            invocation.CleanUp?.Invoke();
            return result;
        }
        catch (LowdimException error) when (Mistakes.FileForColumn(error, invocation, command) is { } clearer)
        {
            throw clearer;
        }
    }

    private static int Suggest(Terminal terminal, string[] arguments) =>
        Print(terminal, string.Concat(Suggestions.For(arguments.Skip(1)).Select(word => word + "\n")));

    private static int Print(Terminal terminal, string text)
    {
        terminal.Out.Write(text);
        return ExitCode.Done;
    }

    private static string Version() =>
        typeof(Application).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    private static bool IsClosedPipe(Exception? error) =>
        error is IOException { HResult: BrokenPipe } || (error is not null && IsClosedPipe(error.InnerException));

    private static string MessageFor(Exception error) => error switch
    {
        AggregateException { InnerException: { } inner } => MessageFor(inner),
        LowdimException known => known.Diagnostic.WithFlags(),
        IOException or UnauthorizedAccessException => error.Message,
        InsufficientMemoryException => $"{error.Message}\n{MemoryAdvice}",
        OutOfMemoryException =>
            $"This run needs more memory than the limit of {MemoryLimit.Bytes >> 20} MB.\n{MemoryAdvice}",
        _ when Environment.GetEnvironmentVariable("LOWDIM_TRACE") is not null => error.ToString(),
        _ => $"Internal error ({error.GetType().Name}): {error.Message.ReplaceLineEndings(" ")}\n"
            + "This is a bug in Lowdim. Set LOWDIM_TRACE=1 to see where it happened.",
    };
}
