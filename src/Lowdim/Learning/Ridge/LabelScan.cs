using System.Numerics;

namespace Lowdim;

/// <summary>What a pass over the labels finds: their spellings, and whether they are numbers. Scans of shards merge in order.</summary>
internal sealed class LabelScan(TrainingLabels labels) : IBlockSum
{
    private const string Section = "labels";

    // A shard cannot refuse it, as only the whole knows the number of its row.
    private string? _firstMissing;

    public string Name => "Labels";

    public LabelTally Tally { get; } = new();

    public NumberLabels Numbers { get; } = new();

    /// <summary>The first label that is no number, and its row counting from 1.</summary>
    public (string Label, long Row)? FirstText { get; private set; }

    public static LabelScan Of<T>(RowSource source, TrainingLabels labels, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var scan = source.Sum<T, LabelScan>(new(labels), run);
        return scan._firstMissing is { } missing ? throw scan.Tally.Refusal(missing) : scan;
    }

    public void Add<T>(RowSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (string label in rows.Read<T>(rows.BlockRows, run).SelectMany(block => block.Labels ?? throw LabelTally.NoLabels()))
        {
            if (labels.Missing.Match(label))
            {
                _firstMissing = label;
                return;
            }

            Tally.Add(label);
            FirstText ??= Numbers.Parse(label) is null ? (label, Tally.Total) : null;
        }
    }

    public void Write(ModelWriter part)
    {
        part.AddSection(
            Section, new()
            {
                ["rows"] = Tally.Total,
                ["text"] = FirstText?.Label,
                ["text_row"] = FirstText?.Row,
                ["missing"] =
                _firstMissing
            });
        part.AddStrings("spellings", [.. Tally.Counts.Keys]);
        part.AddArray<long>("counts", Tally.Counts.Values.ToArray());
        part.AddStrings("telling", Numbers.Telling);
        labels.LeftOut.Write(part);
    }

    public void Merge(ModelReader part)
    {
        var section = part.GetSection(Section);
        FirstText ??= section.Has("text") ? (section.GetString("text"), Tally.Total + section.GetInt64("text_row")) : null;
        Tally.Merge(part.ReadStrings("spellings").Zip(part.ReadArray<long>("counts")), section.GetInt64("rows"));
        Array.ForEach(part.ReadStrings("telling"), label => Numbers.Parse(label));
        labels.LeftOut.Merge(part);
        if (section.Has("missing"))
        {
            throw Tally.Refusal(section.GetString("missing"));
        }
    }
}
