using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>One run of a command: its arguments, and where its results, messages and progress go.</summary>
internal sealed class Invocation(ParseResult parsed, Subcommand command, Terminal terminal, Interruption interruption)
    : IDisposable
{
    private const double SecondsWorthTelling = 10;

    private readonly bool _quiet = parsed.GetValue(command.Quiet);
    private readonly int _threads = (int?)command.Threads.Parse(parsed.GetValue(command.Threads)) ?? Environment.ProcessorCount;
    private readonly OrderedDictionary<string, string> _codeOfWarning = [];
    private ProgressBar? _bar;
    private bool _dataTakesOutput;
    private bool _inputTaken;

    public Terminal Terminal => terminal;

    public Interruption Interruption => interruption;

    /// <summary>Add every file that is read or written, before writing any.</summary>
    public PathClaims Paths { get; } = new();

    public bool WantsJson { get; } = parsed.GetValue(command.Json);

    /// <summary>Whether an input is a pipe, whose end may mean that its writer was interrupted.</summary>
    public bool ReadsPipe { get; set; }

    /// <summary>The cluster that this run uses, if any.</summary>
    public IDisposable? Connection { get; set; }

    /// <summary>Removes the working files once the run has ended. After an error they stay, for the next run to resume.</summary>
    public Action? CleanUp { get; set; }

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public T? GetOptional<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>The options for a long call: threads, cancellation, and a progress bar under <paramref name="title"/>.</summary>
    public RunOptions Step(string title)
    {
        _bar ??= terminal.ErrorIsTerminal && !_quiet ? new(terminal.Error, TimeProvider.System) : null;
        _bar?.Start(title);
        return new() { Threads = _threads, Progress = _bar, CancellationToken = interruption.Token };
    }

    /// <summary>Tells of a choice that was made. <c>--quiet</c> hides it.</summary>
    public void Note(string text)
    {
        if (!_quiet)
        {
            WriteMessage($"note: {text}");
        }
    }

    /// <summary>Tells how long a step will take, if that is long enough to wonder about.</summary>
    public void NoteIfLong(double seconds, Func<string> text)
    {
        if (seconds > SecondsWorthTelling)
        {
            Note(text());
        }
    }

    /// <summary>Tells, once, of something that may make the result wrong. It is also listed in the JSON result.</summary>
    public void Warn(string code, string text)
    {
        if (_codeOfWarning.TryAdd(text, code))
        {
            WriteMessage($"warning: {text}");
        }
    }

    public void Warn(params IEnumerable<Diagnostic> warnings)
    {
        foreach (var warning in warnings)
        {
            Warn(warning.Code, warning.WithFlags());
        }
    }

    /// <summary>Passes on what a reader, a writer or a preparation says of a file, which lacks its name and a full stop.</summary>
    public void WarnAbout(string file, IEnumerable<Diagnostic> clauses) =>
        Warn(clauses.Select(clause => new Diagnostic(clause.Code, clause.Text + ".", file)));

    /// <summary>Warns of each of <paramref name="flags"/> that was given, <paramref name="when"/> this run has no use for it.</summary>
    public void WarnOfNoEffect(bool when, string why, params Option[] flags)
    {
        foreach (var flag in flags)
        {
            if (when && IsGiven(flag))
            {
                Warn("no-effect", $"{flag.Name} has no effect {why}.");
            }
        }
    }

    /// <summary>Prints the result of a command whose job is to answer. Call it or <see cref="Summarize"/> once, last.</summary>
    /// <param name="text">The lines for a person.</param>
    /// <param name="json">The object for <c>--json</c>. It is a function so that other runs do not load the JSON library.</param>
    public void Answer(string text, Func<JsonObject> json)
    {
        _bar?.Clear();
        if (WantsJson)
        {
            WriteJson(json);
        }
        else
        {
            (_dataTakesOutput ? terminal.Error : terminal.Out).WriteLine(text);
        }
    }

    /// <summary>As <see cref="Answer"/>, for a command whose job is to write a file. <c>--quiet</c> hides the text.</summary>
    public void Summarize(string text, Func<JsonObject> json)
    {
        if (WantsJson || !_quiet)
        {
            Answer(text, json);
        }
    }

    /// <summary>For a command whose <paramref name="output"/> is optional: without one, the text is the answer.</summary>
    public void Tell(string? output, string text, Func<JsonObject> json)
    {
        if (output is null)
        {
            Answer(text, json);
        }
        else
        {
            Summarize(text, json);
        }
    }

    /// <summary>Tells why a guarantee does not hold. With <c>--json</c> the result is printed as well.</summary>
    public void Fail(string text, Func<JsonObject> json)
    {
        WriteMessage($"lowdim: {text}");
        if (WantsJson)
        {
            WriteJson(json);
        }
    }

    /// <summary>Gives standard output to data. The text of the result then goes to standard error.</summary>
    public void ReserveOutputForData() => _dataTakesOutput = WantsJson
        ? throw new LowdimException("--json and the data cannot both go to standard output. Give -o a file name.")
        : true;

    public Stream TakeInput()
    {
        _inputTaken = _inputTaken ? throw new LowdimException("Only one input can come from standard input ('-').") : true;
        return terminal.OpenInput();
    }

    public void Dispose()
    {
        _bar?.Clear();
        Connection?.Dispose();
    }

    private void WriteMessage(string line)
    {
        _bar?.Clear();
        terminal.WriteError(line);
    }

    private void WriteJson(Func<JsonObject> json)
    {
        var result = json();
        result["warnings"] = Results.List(_codeOfWarning.Keys);
        result["warning_codes"] = Results.List(_codeOfWarning.Values);
        var style = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(terminal.Output, style))
        {
            result.WriteTo(writer);
        }

        terminal.Out.WriteLine();
    }
}
