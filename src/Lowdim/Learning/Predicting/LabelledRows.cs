namespace Lowdim;

/// <summary>The rows of another source that have a label. A source without a column of labels passes whole.</summary>
internal sealed class LabelledRows(RowSource source, TrainingLabels labels) : RowSource
{
    private const string JobSection = "labelled_rows";

    public override int Columns => source.Columns;

    public override long? Rows => null;

    public override bool IsSparse => source.IsSparse;

    public override bool CanReadAgain => source.CanReadAgain;

    internal override Schema Schema => source.Schema;

    internal override Executor Executor => field ??= source.Executor.After(Stage.KeepLabelled, job => job.AddSection(JobSection, []));

    /// <summary>Whether a shard's job is about the labelled rows only.</summary>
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
}
