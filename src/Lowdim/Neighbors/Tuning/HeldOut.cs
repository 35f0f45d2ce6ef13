using System.Numerics;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Random rows that serve as queries, with their true neighbours. No method learns from them, and each is left out of its own
/// answer, so they fare like queries that the index has never seen.
/// </summary>
/// <param name="Queries">The queries.</param>
/// <param name="Sources">The row that each was made from.</param>
/// <param name="Truth">The nearest other rows of each, and some beyond <paramref name="Top"/> that tie with the last.</param>
/// <param name="Top">The number of neighbours that count.</param>
internal sealed record HeldOut<T>(RowMatrix<T> Queries, int[] Sources, Neighbor[][] Truth, int Top)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Holds up to <paramref name="most"/> rows out, and gives others in random order to learn from.</summary>
    public static (HeldOut<T> Queries, int[] Training) Draw(RowMatrix<T> rows, int most, IndexOptions options, RunOptions run)
    {
        var random = new RandomSequence(new(options.Seed, Purpose.TuningQueries), row: 0);
        int count = Math.Min(most, rows.Rows / 2), top = Math.Clamp(rows.Rows - 1, 1, options.Top);
        int[] order = random.NextDistinct(Math.Min(rows.Rows, count + BinaryQuantizer.MaxTrainingRows), rows.Rows);
        var queries = RowForms.Pick(rows, order.AsSpan(0, count));
        queries = options.QueryEntries is int entries ? Shorten((SparseMatrix<T>)queries, entries, ref random) : queries;
        var truth = ExactSearch.Find(rows, queries, new ExactRequest(2 * top, options.Metric) { Skipped = order[..count] }, run);

        // A document that shares no term with a query is no answer to it.
        double unrelated = options.QueryEntries is null ? double.PositiveInfinity : 1;
        truth =
            Array.ConvertAll(truth, list => Array.FindAll(list, row => row.Distance <= list[top - 1].Distance && row.Distance < unrelated));
        return (new(queries, order[..count], truth, top), order[count..]);
    }

    public HeldOut<T> Slice(int first, int count) =>
        new(Queries.Slice(first, count), Sources[first..(first + count)], Truth[first..(first + count)], Top);

    /// <summary>The recall of real searches.</summary>
    public MeasuredRecall Measure(Searcher<T> searcher, SearchParameters parameters, RunOptions run)
    {
        var found = searcher.Find(Queries, Top + 1, parameters, run.Silent);
        return MeasuredRecall.Of([.. found.Select((list, query) => Array.FindAll(list, other => other.Row != Sources[query]))], Truth, Top);
    }

    private static SparseMatrix<T> Shorten(SparseMatrix<T> rows, int entries, ref RandomSequence random)
    {
        var (starts, indices, values) = (new int[rows.Rows + 1], new List<int>(), new List<T>());
        for (int row = 0; row < rows.Rows; row++)
        {
            int length = rows.RowIndices(row).Length;
            foreach (int entry in random.NextDistinct(Math.Min(entries, length), length).Order())
            {
                indices.Add(rows.RowIndices(row)[entry]);
                values.Add(rows.RowValues(row)[entry]);
            }

            starts[row + 1] = values.Count;
        }

        return new(rows.Columns, starts, indices.ToArray(), values.ToArray());
    }
}
