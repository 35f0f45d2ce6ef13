namespace Lowdim.Cli;

/// <summary>A command that is not built yet. Building all would take longer than a short run, so each waits until it is named.</summary>
internal sealed record CommandEntry(string Name, string Job, Func<Subcommand> Create);

internal static class CommandList
{
    /// <summary>In the order of the help.</summary>
    public static readonly CommandEntry[] All =
    [
        new("demo", DemoCommand.Job, () => new DemoCommand()),
        new("project", ProjectCommand.Job, () => new ProjectCommand()),
        new("compress", CompressCommand.Job, () => new CompressCommand()),
        new("apply", ApplyCommand.Job, () => new ApplyCommand()),
        new("plan", PlanCommand.Job, () => new PlanCommand()),
        new("check", CheckCommand.Job, () => new CheckCommand()),
        new("export", ExportCommand.Job, () => new ExportCommand()),
        new("info", InfoCommand.Job, () => new InfoCommand()),
        new("convert", ConvertCommand.Job, () => new ConvertCommand()),
        new("pca", PcaCommand.PcaJob, () => PcaCommand.Pca()),
        new("svd", PcaCommand.SvdJob, () => PcaCommand.Svd()),
        new("mds", MdsCommand.Job, () => new MdsCommand()),
        new("select", SelectCommand.Job, () => new SelectCommand()),
        new("index", IndexCommand.Job, () => new IndexCommand()),
        new("search", SearchCommand.Job, () => new SearchCommand()),
        new("features", FeaturesCommand.Job, () => new FeaturesCommand()),
        new("train", TrainCommand.Job, () => new TrainCommand()),
        new("predict", PredictCommand.Job, () => new PredictCommand()),
        new("compare", CompareCommand.Job, () => new CompareCommand()),
        new("merge", MergeCommand.Job, () => new MergeCommand()),
        new("worker", WorkerCommand.Job, () => new WorkerCommand()),
        new("completion", CompletionCommand.Job, () => new CompletionCommand()),
    ];

    public static IEnumerable<string> Names => All.Select(entry => entry.Name);

    public static Subcommand? Create(string name) => Array.Find(All, entry => entry.Name == name)?.Create();
}
