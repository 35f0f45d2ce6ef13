using System.Numerics;

namespace Lowdim;

/// <summary>Rows as sequences of frames. Rows with one id form a sequence, in their order; rows without ids form one.</summary>
internal sealed class SequenceSet
{
    private SequenceSet(DenseMatrix<double> rows, IReadOnlyList<string>? ids, IReadOnlyList<string>? labels)
    {
        Rows = rows;
        Members = [.. Enumerable.Range(0, rows.Rows).GroupBy(row => ids?[row] ?? "").Select(group => group.ToArray())];
        Frames = Array.ConvertAll(Members, own => IsRun(own) ? rows.Slice(own[0], own.Length) : rows.Gather(own).ToDense());
        Ids = Array.ConvertAll(Members, own => ids?[own[0]] ?? "1");
        Labels = labels is null ? null : [.. Members.Select((own, index) => LabelOf(Ids[index], own.Select(row => labels[row])))];
    }

    public DenseMatrix<double> Rows { get; }

    /// <summary>For each sequence, the numbers of its rows.</summary>
    public int[][] Members { get; }

    public DenseMatrix<double>[] Frames { get; }

    public string[] Ids { get; }

    public string[]? Labels { get; }

    /// <summary>What suggests that the sequences are not marked as the user thinks.</summary>
    public IEnumerable<string> Warnings =>
        Members.Length == Rows.Rows ? ["Every sequence has a single frame. The frames of a sequence need the same id."]
        : Array.FindIndex(Members, own => !IsRun(own)) is >= 0 and int index
            ? [$"The rows with the id '{Ids[index]}' do not stand together. All rows with one id are taken as one sequence."]
        : [];

    public static SequenceSet Of<T>(RowBlock<T> rows, bool withLabels)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(rows.Values.ToDense().In<T, double>(), rows.Ids, withLabels ? rows.Labels : null);

    private static bool IsRun(int[] rows) => rows[^1] - rows[0] == rows.Length - 1;

    // A label on only some frames, such as the first, is enough.
    private static string LabelOf(string id, IEnumerable<string> labels)
    {
        string[] given = [.. labels.Distinct().Where(label => !ClassList.IsMissing(label))];
        return Array.Find(given, label => !ClassList.AreSame(label, given[0])) is { } other
            ? throw LabelFault.Error(
                $"Sequence {id} has the labels '{given[0]}' and '{other}'. Mark each sequence by --id or by a blank line after it.")
            : given.FirstOrDefault("");
    }
}
