using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// The text of a diagnostic, written as an interpolated string. It keeps its facts and settings apart from the words between them,
/// so that a program can name the settings in its own way. Putting it into a plain string loses that, which a test forbids.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Phrase(List<Phrase.Part> parts)
{
    public Phrase(int literalLength, int formattedCount)
        : this(new((2 * formattedCount) + Math.Sign(literalLength)))
    {
    }

    public IReadOnlyList<Part> Parts => parts;

    [return: NotNullIfNotNull(nameof(words))]
    public static implicit operator Phrase?(string? words) => words is null ? null : new([new(words)]);

    public static Phrase operator +(Phrase first, Phrase second) => new([.. first.Parts, .. second.Parts]);

    /// <summary>Marks an interpolated string as a phrase where its place does not, as in a conditional.</summary>
    public static Phrase Of(Phrase phrase) => phrase;

    public void AppendLiteral(string words) => parts.Add(new(words));

    public void AppendFormatted<T>(T value, string? format = null) => parts.AddRange(value switch
    {
        Phrase inner => inner.Parts,
        Setting setting => [new(setting.ToString(), Setting: setting)],
        Enum choice => [new(choice.ToString(), Setting: new Setting("").Is(choice))],
        IFormattable fact => [new(fact.ToString(format, CultureInfo.InvariantCulture), IsFact: true)],
        _ => [new(value?.ToString() ?? "", IsFact: true)],
    });

    /// <summary>The same with its first letter in lower case, to follow a place.</summary>
    public Phrase AsClause() => parts is [{ Setting: null, Text: [char first, .. var rest] } start, ..]
        ? new([start with { Text = char.ToLowerInvariant(first) + rest }, .. parts[1..]])
        : this;

    public override string ToString() => string.Concat(parts.ConvertAll(part => part.Text));

    /// <summary>Some words, a fact or a setting, with the library's text for it.</summary>
    internal sealed record Part(string Text, bool IsFact = false, Setting? Setting = null);
}
