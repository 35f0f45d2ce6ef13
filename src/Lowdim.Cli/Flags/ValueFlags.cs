using System.CommandLine;
using System.Globalization;

namespace Lowdim.Cli;

// Values are taken as text and parsed here. That gives messages with the allowed range, and each Option<T> over a new
// value type would have to be compiled at start-up.

/// <summary>A flag with one value.</summary>
internal class TextFlag : Option<string>, IHasChoices
{
    public TextFlag(string name, string valueName, string description, params string[] aliases)
        : base(name, aliases) => (HelpName, Description) = (valueName, description);

    public Func<IEnumerable<string>>? Choices { get; init; }

    protected LowdimException Refusal(string value, string wanted) => new($"{Name} takes {wanted}, not '{value}'.");
}

/// <summary>A flag with a whole number.</summary>
internal class CountFlag(string name, string description, long least, long most = long.MaxValue, params string[] aliases)
    : TextFlag(name, "N", description, aliases)
{
    public long? Read(Invocation invocation) => Parse(invocation.Get(this));

    public long? Parse(string? text) => text is null ? null
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long n) && n >= least && n <= most ? n
        : throw Refusal(text, most == long.MaxValue ? $"a whole number from {least}" : $"a whole number from {least} to {most}");
}

/// <summary>A flag with one of some words.</summary>
internal class ChoiceFlag : TextFlag
{
    private readonly IReadOnlyList<string> _choices;

    public ChoiceFlag(string name, string description, IReadOnlyList<string> choices)
        : base(name, string.Join('|', choices), description) => (_choices, Choices) = (choices, () => choices);

    /// <summary>The place of the given word among the choices.</summary>
    public int? Read(Invocation invocation) => invocation.Get(this) is { } text ? IndexOf(Name, text, _choices) : null;

    public static int IndexOf(string flag, string text, IReadOnlyList<string> choices)
    {
        for (int i = 0; i < choices.Count; i++)
        {
            if (choices[i].Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                return i;
            }
        }

        throw new LowdimException($"{flag} takes one of {string.Join(", ", choices)}, not '{text}'.");
    }
}

/// <summary>A flag that can be repeated, and whose values can be joined by commas.</summary>
internal sealed class ListFlag : Option<string[]>, IHasChoices
{
    public ListFlag(string name, string valueName, string description)
        : base(name) => (HelpName, Description) = (valueName, description);

    public Func<IEnumerable<string>>? Choices { get; init; }

    public string[] Read(Invocation invocation) => invocation.Get(this) is [_, ..] given
        ? string.Join(',', given).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        : [];

    public int[] ReadCounts(Invocation invocation) => Array.ConvertAll(Read(invocation), text =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0
            ? count
            : throw new LowdimException($"{Name} takes whole numbers from 1 with commas between them, not '{text}'."));
}

/// <summary>One or more data files, read as one matrix.</summary>
internal sealed class InputsArgument : Argument<string[]>
{
    public InputsArgument(string name = "input")
        : base(name) =>
            (Arity, Description) = (ArgumentArity.OneOrMore, "Data files or a folder, read as one matrix; - is a pipe.");
}
