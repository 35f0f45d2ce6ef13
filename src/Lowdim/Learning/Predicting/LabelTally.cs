namespace Lowdim;

/// <summary>Counts training labels by their spelling, until there are too many for classes.</summary>
/// <param name="thing">What a label belongs to, for messages.</param>
internal sealed class LabelTally(string thing = LabelTally.Row)
{
    public const string Row = "Row";

    public OrderedDictionary<string, long> Counts { get; } = [];

    public long Total { get; private set; }

    public static LowdimException NoLabels() => LabelFault.Error($"The rows have no labels. Name their column with {Setting.Label}.");

    /// <summary>The error for a missing label that follows those counted so far.</summary>
    public LowdimException Refusal(string label)
    {
        Phrase advice = $"Give it one, or choose {Setting.Missing.Is(MissingPolicy.DropRows)}.";
        var cause = MissingLabels.IsBlank(label) ? "has no label. " + advice
            : Phrase.Of($"has no label, as {Setting.MissingValues} names '{label}'. {advice} {UnlabelledTally.IfReal}");
        return LabelFault.Error($"{thing} {Total + 1} (counting from 1) {cause}", thing == Row ? label : null, $"The row {cause}");
    }

    public void Add(string label)
    {
        Total++;
        Count(label, 1);
    }

    /// <summary>Adds the tally of the rows that follow.</summary>
    public void Merge(IEnumerable<(string Label, long Count)> counts, long total)
    {
        Total += total;
        foreach (var (label, count) in counts)
        {
            Count(label, count);
        }
    }

    private void Count(string label, long count)
    {
        if (Counts.Count <= ClassList.MaxClasses)
        {
            Counts[label] = Counts.GetValueOrDefault(label) + count;
        }
    }
}
