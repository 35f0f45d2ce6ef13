using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>A command of lowdim. Its constructor adds its own flags and then calls <see cref="AddSharedFlags"/>.</summary>
/// <param name="name">The word that selects it.</param>
/// <param name="description">One line for the help.</param>
/// <param name="examples">Whole command lines that end its help.</param>
internal abstract class Subcommand(string name, string description, params string[] examples) : Command(name, description)
{
    private const int MaxThreads = 4096;

    private readonly Dictionary<Option, string> _headings = [];

    public IReadOnlyList<string> Examples => examples;

    /// <summary>The words that select it, such as "train ridge".</summary>
    public string FullName => Parents.OfType<Subcommand>().FirstOrDefault() is { } parent ? $"{parent.Name} {Name}" : Name;

    public Option<bool> Json { get; } = new("--json") { Description = "Print the result as one JSON object." };

    public Option<bool> Quiet { get; } = new("--quiet", "-q")
    {
        Description = "Print no progress, notes or summary, only answers, warnings and errors.",
    };

    public CountFlag Threads { get; } = new("--threads", "The most threads to use. Default: one for each core.", 1, MaxThreads);

    /// <summary>Does the work and returns the <see cref="ExitCode"/>. Bad input is a <see cref="LowdimException"/>.</summary>
    public abstract int Run(Invocation invocation);

    public Option? FindFlag(string name) => Options.FirstOrDefault(flag => flag.Name == name || flag.Aliases.Contains(name));

    /// <summary>Adds flags that the help shows under a heading of their own. Add the command's own flags first.</summary>
    public void AddUnder(string heading, params Option[] flags)
    {
        foreach (var flag in flags)
        {
            Add(flag);
            _headings.Add(flag, heading);
        }
    }

    public string HeadingOf(Option flag) => _headings.GetValueOrDefault(flag, "Flags");

    protected void AddSharedFlags() => AddUnder("Running", Threads, Json, Quiet);
}
