using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>The slots that a search found, nearest first.</summary>
/// <param name="Neighbors">The rows.</param>
/// <param name="ExpectedRecall">If the distances are estimates, the share of the rows that their errors would leave in the top.</param>
internal readonly record struct Answer(Neighbor[] Neighbors, double? ExpectedRecall = null);

/// <summary>A tuned structure that finds near rows with less work than exact search. Queries come to it checked and prepared.</summary>
internal abstract record Searcher<T>(SearchMetric Metric)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public abstract IndexMethod Method { get; }

    public MeasuredRecall Recall { get; init; } = new(1, 0, 0, 1);

    /// <summary>The rows that a search measures exactly, at the top that was tuned for.</summary>
    public abstract int Candidates { get; }

    /// <summary>Tells which queries are unlike the rows.</summary>
    public TypicalNeighborDistance? TypicalDistance { get; init; }

    /// <summary>The copies that tuning met. It is not saved.</summary>
    public CopyCount? CopyCount { get; init; }

    /// <summary>The work of one exact distance from such rows, in units of about a nanosecond.</summary>
    public static double WorkPerRowOf(RowMatrix<T> rows) =>
        30 + ((double)rows.Stored().Length / rows.Rows * (rows is SparseMatrix<T> ? 3 : 0.08 * Unsafe.SizeOf<T>()));

    /// <summary>Whether it takes such a search, which otherwise is exact.</summary>
    public abstract bool Takes(int top, SelectedRows? only);

    /// <summary>There must be at least <paramref name="top"/> rows to find.</summary>
    public abstract Answer Find(RowView<T> query, int top, SelectedRows? only);

    /// <summary>Adds its arrays and sections to the file, and its settings to the index's section.</summary>
    public abstract void Write(ModelWriter file, JsonObject section, int[]? savedSlotOf);
}
