using System.Numerics;

namespace Lowdim;

/// <summary>Rows as sequences of frames. Rows with one id form a sequence, in their order; rows without ids form one.</summary>
internal sealed class SequenceSet
{
    private readonly RowBlock<double> _block;
    private readonly UnlabelledTally _markedFrames = new();

    private SequenceSet(RowBlock<double> block, MissingLabels? missing)
    {
        var (rows, ids, labels) = (block.Values.ToDense(), block.Ids, block.Labels);
        (_block, Rows) = (block, rows);
        Members = [.. Enumerable.Range(0, rows.Rows).GroupBy(row => ids?[row] ?? "").Select(group => group.ToArray())];
        Frames = Split(rows);
        Ids = Array.ConvertAll(Members, own => ids?[own[0]] ?? "1");
        Labels = labels is null || missing is null ? null
            : [.. Members.Select((own, index) => LabelOf(Ids[index], Array.ConvertAll(own, row => labels[row]), missing))];
    }

    public DenseMatrix<double> Rows { get; }

    /// <summary>For each sequence, the numbers of its rows.</summary>
    public int[][] Members { get; }

    public DenseMatrix<double>[] Frames { get; }

    /// <summary>The number in the source of each of the <see cref="Rows"/>, or null if none was dropped.</summary>
    public int[]? Kept { get; private init; }

    public string[] Ids { get; }

    public string[]? Labels { get; }

    /// <summary>What suggests that the sequences or their labels are not marked as the user thinks.</summary>
    public Diagnostic[] Warnings => [.. new[] { IdWarning, LabelWarning }.OfType<Diagnostic>()];

    private Diagnostic? IdWarning => Rows.Rows > 0 && Members.Length == Rows.Rows
        ? new("single-frames", "Every sequence has a single frame. The frames of a sequence need the same id.")
        : Array.FindIndex(Members, own => !IsRun(own)) is not (>= 0 and int index) ? null
        : new("split-sequence",
            $"The rows with the id '{Ids[index]}' do not stand together. All rows with one id are taken as one sequence.");

    private Diagnostic? LabelWarning => _markedFrames.Total == 0 ? null : new(
        "unlabelled-frames",
        $"The label of the sequence stands in for that of {English.Count(_markedFrames.Total, "frame")}.{_markedFrames.Marks}");

    /// <param name="rows">The frames.</param>
    /// <param name="missing">Knows a missing label. Without it, the labels are passed over.</param>
    public static SequenceSet Of<T>(RowBlock<T> rows, MissingLabels? missing)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(new(rows.Values.ToDense().In<T, double>()) { Ids = rows.Ids, Labels = rows.Labels }, missing);

    /// <summary>All sequences, or those with a label if the others are to be dropped.</summary>
    public SequenceSet ToLearnFrom(TrainingLabels labels)
    {
        if (Labels is null || !labels.Missing.AreDropped || !Labels.Any(labels.Missing.Match))
        {
            return this;
        }

        Array.ForEach(Array.FindAll(Labels, labels.Missing.Match), labels.LeftOut.Add);
        int[] kept = [.. Members.Where((_, index) => !labels.Missing.Match(Labels[index])).SelectMany(own => own).Order()];
        return kept.Length > 0 ? new(_block.Gather(kept), labels.Missing) { Kept = kept } : throw labels.NothingLeft();
    }

    /// <summary>The sequences among other rows that stand for the same frames as <see cref="Rows"/>.</summary>
    public DenseMatrix<double>[] Split(DenseMatrix<double> rows) =>
        Array.ConvertAll(Members, own => IsRun(own) ? rows.Slice(own[0], own.Length) : rows.Gather(own).ToDense());

    private static bool IsRun(int[] rows) => rows[^1] - rows[0] == rows.Length - 1;

    // A label on only some frames, such as the first, is enough. Without any, a mark is kept for messages to name.
    private string LabelOf(string id, string[] labels, MissingLabels missing)
    {
        string[] given = [.. labels.Distinct().Where(label => !missing.Match(label))];
        string[] marks = Array.FindAll(labels, label => !MissingLabels.IsBlank(label) && missing.Match(label));
        if (given is [])
        {
            return marks.FirstOrDefault("");
        }

        Array.ForEach(marks, _markedFrames.Add);
        return Array.Find(given, label => !ClassList.AreSame(label, given[0])) is { } other
            ? throw LabelFault.Error(
                $"Sequence {id} has the labels '{given[0]}' and '{other}'. Mark each sequence by {Setting.Id} or by a blank line after it.")
            : given[0];
    }
}
