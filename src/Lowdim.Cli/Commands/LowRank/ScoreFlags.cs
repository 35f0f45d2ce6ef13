using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>The flags that say where the scores of a decomposition go: a file, a report, and labels to join to them.</summary>
internal sealed class ScoreFlags
{
    public OutputFlags Output { get; } = new(required: false);

    public SideFileFlag Model { get; } = SideFileFlag.Model();

    public SideFileFlag Report { get; } = SideFileFlag.Report();

    public TextFlag Labels { get; } = new("--labels", "FILE", "A table of ids and labels, to label the scores and colour the report.");

    public TextFlag LabelsColumn { get; } = new(
        "--labels-column", "COLUMN", "The labels in --labels. Default: one named like label or population, else the last with groups.");

    public TextFlag LabelsId { get; } = new("--labels-id", "COLUMN", "The ids in --labels. Default: the column that holds most of them.");

    public void AddTo(Command command)
    {
        Output.AddTo(command);
        Array.ForEach<Option>([Model, Report, Labels, LabelsColumn, LabelsId], command.Add);
    }
}
