namespace Lowdim;

/// <summary>An error or a warning. Programs go by its <see cref="Code"/>, and people read its <see cref="Message"/>.</summary>
public sealed class Diagnostic
{
    internal Diagnostic(string code, Phrase text, string? place = null) => (Code, Text, Place) = (code, text, place);

    /// <summary>What kind of thing happened, such as <c>merged-values</c>. A code keeps its meaning in later versions.</summary>
    public string Code { get; }

    /// <summary>Where it happened, as in <c>data.csv, line 7</c>, if the message starts with that.</summary>
    public string? Place { get; }

    /// <summary>The names and numbers that the message states, in its order. Like its wording, they may change between versions.</summary>
    public IReadOnlyList<string> Facts => [.. Text.Parts.Where(part => part.IsFact).Select(part => part.Text)];

    /// <summary>The place, the cause and the way out, with the names of the library's options.</summary>
    public string Message => Whole.ToString();

    /// <summary>The cause and the way out.</summary>
    internal Phrase Text { get; }

    internal Phrase Whole => Place is null ? Text : Place + ": " + Text;

    /// <inheritdoc/>
    public override string ToString() => Message;

    internal static string[] MessagesOf(IEnumerable<Diagnostic> all) => [.. all.Select(one => one.Message)];
}
