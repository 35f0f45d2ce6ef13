using System.Numerics;

namespace Lowdim;

/// <summary>What a pass over the labels finds: their spellings, and whether they are numbers. Scans of shards merge in order.</summary>
internal sealed class LabelScan(TrainingLabels labels)
{
    private const string Section = "labels";

    public LabelTally Tally { get; } = new();

    public NumberLabels Numbers { get; } = new();

    /// <summary>The first label that is no number, and its row counting from 1.</summary>
    public (string Label, long Row)? FirstText { get; private set; }

    public static LabelScan Of<T>(RowSource source, TrainingLabels labels, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var scan = new LabelScan(labels);
        if (LabelledRows.RemoteOf(source) is not { } remote)
        {
            scan.Refuse(scan.ReadUntilMissing<T>(source, run));
            return scan;
        }

        foreach (var part in remote.Sum<T>(WorkerPass.Labels, run))
        {
            scan.Merge(part);
        }

        return scan;
    }

    /// <summary>Scans a shard. A missing label is left for the client to refuse, as only that knows the number of its row.</summary>
    public static void WriteShard<T>(RowSource shard, TrainingLabels labels, ModelWriter result, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var scan = new LabelScan(labels);
        string? missing = scan.ReadUntilMissing<T>(shard, run);
        result.AddSection(Section, new()
        {
            ["rows"] = scan.Tally.Total,
            ["text"] = scan.FirstText?.Label,
            ["text_row"] = scan.FirstText?.Row,
            ["missing"] = missing,
        });
        result.AddStrings("spellings", [.. scan.Tally.Counts.Keys]);
        result.AddArray<long>("counts", scan.Tally.Counts.Values.ToArray());
        result.AddStrings("telling", scan.Numbers.Telling);
        labels.LeftOut.Write(result);
    }

    /// <summary>Counts the labels before the first missing one, and returns that.</summary>
    private string? ReadUntilMissing<T>(RowSource source, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (string label in source.Read<T>(source.BlockRows, run).SelectMany(block => block.Labels ?? throw LabelTally.NoLabels()))
        {
            if (labels.Missing.Match(label))
            {
                return label;
            }

            Tally.Add(label);
            FirstText ??= Numbers.Parse(label) is null ? (label, Tally.Total) : null;
        }

        return null;
    }

    private void Refuse(string? missing)
    {
        if (missing is not null)
        {
            throw Tally.Refusal(missing);
        }
    }

    private void Merge(ModelReader part)
    {
        var section = part.GetSection(Section);
        FirstText ??= section.Has("text") ? (section.GetString("text"), Tally.Total + section.GetInt64("text_row")) : null;
        Tally.Merge(part.ReadStrings("spellings").Zip(part.ReadArray<long>("counts")), section.GetInt64("rows"));
        Array.ForEach(part.ReadStrings("telling"), label => Numbers.Parse(label));
        labels.LeftOut.Merge(part);
        Refuse(section.Has("missing") ? section.GetString("missing") : null);
    }
}
