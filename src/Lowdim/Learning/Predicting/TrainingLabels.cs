namespace Lowdim;

/// <summary>The labels of one training: which are missing, what was left out for that, and what the user should know.</summary>
/// <param name="missing">Knows a missing label.</param>
/// <param name="thing">What a label belongs to, for messages.</param>
internal sealed class TrainingLabels(MissingLabels missing, string thing = LabelTally.Row)
{
    private Diagnostic[] _classWarnings = [];

    public MissingLabels Missing => missing;

    /// <summary>What the last complete reading left out.</summary>
    public UnlabelledTally LeftOut { get; set; } = new();

    public Diagnostic[] Warnings => Omission is null ? _classWarnings : [new("unlabelled-rows", Omission), .. _classWarnings];

    private Phrase? Omission => LeftOut.Total == 0 ? null
        : Phrase.Of($"Left out {English.Count(LeftOut.Total, thing.ToLowerInvariant())} without a label.{LeftOut.Marks}")
            + (LeftOut.HasMark(_ => true) ? " " + UnlabelledTally.IfReal : "");

    /// <summary>The rows to learn from: all, or those with a label if the others are to be dropped.</summary>
    public RowSource Select(RowSource rows) => missing.AreDropped ? new LabelledRows(rows, this) : rows;

    public LowdimException NothingLeft() =>
        Omission is null ? new("There are no rows to learn from.") : LabelFault.Error($"Nothing is left to learn from. {Omission}");

    public ClassList ClassesOf(IEnumerable<string>? labels)
    {
        var tally = new LabelTally(thing);
        foreach (string label in labels ?? throw LabelTally.NoLabels())
        {
            tally.Add(missing.Match(label) ? throw tally.Refusal(label) : label);
        }

        return ClassesOf(tally);
    }

    /// <param name="tally">The labels.</param>
    /// <param name="areAsked">Whether the user chose classes over quantities.</param>
    public ClassList ClassesOf(LabelTally tally, bool areAsked = false)
    {
        var classes = tally.Total == 0 ? throw NothingLeft() : ClassList.Of(tally, Omission);
        _classWarnings = [.. ClassWarnings.Of(classes, areAsked)];
        return classes;
    }
}
