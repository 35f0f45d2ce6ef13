namespace Lowdim;

/// <summary>The rows of another source that have a label. A source without a column of labels passes whole.</summary>
internal sealed class LabelledRows(RowSource source, TrainingLabels labels) : RowSource
{
    private const string JobSection = "labelled_rows";

    public override int Columns => source.Columns;

    public override long? Rows => null;

    public override bool IsSparse => source.IsSparse;

    public override bool CanReadAgain => source.CanReadAgain;

    private RemoteRows? Remote { get; } = (source as PreparedSource)?.Remote?.With(job => job.AddSection(JobSection, []));

    /// <summary>The way to have workers make a pass over rows to learn from, if there is one.</summary>
    public static RemoteRows? RemoteOf(RowSource rows) => (rows as LabelledRows)?.Remote ?? (rows as PreparedSource)?.Remote;

    /// <summary>Whether a worker's job is about the labelled rows only.</summary>
    public static bool AreMeantBy(ModelReader job) => job.HasSection(JobSection);

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        var (kept, leftOut) = (new RowCollector<T>(Columns, IsSparse), new UnlabelledTally());
        foreach (var block in source.Read<T>(blockRows, run))
        {
            if (block.Labels?.Any(labels.Missing.Match) != true)
            {
                yield return block;
                continue;
            }

            kept.Clear();
            foreach (var (row, label) in block.Labels.Index())
            {
                if (labels.Missing.Match(label))
                {
                    leftOut.Add(label);
                }
                else
                {
                    kept.Add(block, row, 1);
                }
            }

            if (kept.Rows > 0)
            {
                yield return kept.ToBlock();
            }
        }

        labels.LeftOut = leftOut;
    }

    internal override RowBlock<T>? PickElsewhere<T>(IReadOnlyList<long> numbers, RunOptions run) => Remote?.Pick<T>(numbers, run);
}
