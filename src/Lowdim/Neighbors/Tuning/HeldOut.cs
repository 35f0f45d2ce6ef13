using System.Numerics;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Random rows that serve as queries, with their true neighbours. No method learns from them, no two are copies, and each is left out
/// of its own answer with its copies and near copies, so they fare like queries that the index has never seen.
/// </summary>
/// <param name="Queries">The queries.</param>
/// <param name="Skipped">For each, the rows that it must not find.</param>
/// <param name="Truth">
/// The nearest other rows of each, and some beyond <paramref name="Top"/> that tie with the last. Copies go by their first's number.
/// </param>
/// <param name="Close">For each, the slots of those rows and of the next ones.</param>
/// <param name="Top">The number of neighbours that count.</param>
/// <param name="Copies">How many of all rows are copies.</param>
internal sealed record HeldOut<T>(
    RowMatrix<T> Queries, HashSet<int>[] Skipped, Neighbor[][] Truth, int[][] Close, int Top, CopyCount Copies)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int MaxQueries = 1000;

    /// <summary>Holds up to <paramref name="most"/> rows out, and gives the points of others in random order to learn from.</summary>
    public static (HeldOut<T> Queries, int[] Training) Draw(IndexedRows<T> indexed, int most, IndexOptions options, RunOptions run)
    {
        var (rows, _, firstOf, distinct) = indexed;
        var random = new RandomSequence(new(options.Seed, Purpose.TuningQueries), row: 0);
        int[] order = random.NextDistinct(Math.Min(distinct.Length, most + CodeBuilder<T>.MaxTrainingRows), distinct.Length);
        var sample = rows.Gather(order.Take(CopyGroups.SampledPerQuery * most).Select(point => distinct[point]).ToArray());
        var groups = CopyGroups.Of(sample, options.Metric, distinct.Length, options.Seed, run);
        int[] held = [.. groups.Leaders.Take(Math.Min(most, distinct.Length / 2))];
        int top = Math.Clamp(rows.Count - 1, 1, options.Top);
        var queries = RowForms.Pick(sample, held);
        queries = options.QueryEntries is int entries ? Shorten((SparseMatrix<T>)queries, entries, ref random) : queries;

        var skipped = Array.ConvertAll(held, place => new HashSet<int> { distinct[order[place]] });
        var radii = Array.ConvertAll(held, groups.RadiusAt);
        bool IsCopy(int query, int row)
        {
            bool isCopy = skipped[query].Contains(firstOf[row]) || radii[query].Covers<T>(new(sample, held[query]), rows.Row(row));
            if (isCopy)
            {
                skipped[query].Add(row);
            }

            return isCopy;
        }

        var request = new ExactRequest((options.Compact ? 4 : 2) * top, options.Metric) { SkippedBy = query => row => IsCopy(query, row) };
        var close = rows.FindExactly(queries, request, run);

        // A document that shares no term with a query is no answer to it.
        double unrelated = options.QueryEntries is null ? double.PositiveInfinity : 1;
        var truth = Array.ConvertAll(close, list => list
            .Where(found => found.Distance <= list[Math.Min(top, list.Length) - 1].Distance && found.Distance < unrelated)
            .Select(found => found with { Row = firstOf[found.Row] }).ToArray());
        var copies = new CopyCount(rows.Count - distinct.Length, groups.Copies + groups.NearCopies, sample.Rows < distinct.Length);
        int[][] runnersUp = Array.ConvertAll(close, list => Array.ConvertAll(list, found => found.Row));
        return (new(queries, skipped, truth, runnersUp, top, copies), [.. order.Except(held.Select(place => order[place]))]);
    }

    /// <summary>One half chooses the effort, and the other gives the recall that is reported.</summary>
    public (HeldOut<T> Tuning, HeldOut<T> Check) Halves() => (Part(..(Queries.Rows / 2)), Part((Queries.Rows / 2)..));

    private HeldOut<T> Part(Range part)
    {
        var (first, count) = part.GetOffsetAndLength(Queries.Rows);
        return new(Queries.Slice(first, count), Skipped[part], Truth[part], Close[part], Top, Copies);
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
