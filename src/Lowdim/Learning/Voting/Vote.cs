using System.Numerics;

namespace Lowdim;

/// <summary>Classifies rows by the votes of their nearest stored rows, and of all others that are as near as the last.</summary>
internal static class Vote
{
    private const int MinUnitColumns = 16;
    private const double UnitTolerance = 1e-3;

    /// <summary>
    /// Euclidean distance, but for rows of length 1 with zero rows among them. An empty document is at 1 from every other, which is
    /// nearer than most true neighbours, so it would vote everywhere. The cosine ranks the others alike and puts it last.
    /// </summary>
    /// <param name="sample">Rows as they came.</param>
    /// <param name="stored">All rows, which may be projected.</param>
    public static SearchMetric MetricFor<T>(RowMatrix<T> sample, RowMatrix<T> stored)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static IEnumerable<double> Lengths(RowMatrix<T> rows) =>
            Enumerable.Range(0, rows.Rows).Select(row => new RowView<T>(rows, row).SquaredLength);
        return sample.Columns >= MinUnitColumns && Lengths(sample).All(length => length == 0 || Math.Abs(length - 1) < UnitTolerance)
            && Lengths(stored).Contains(0) ? SearchMetric.Cosine : SearchMetric.L2;
    }

    /// <summary>The share of the votes for each class, and the winner.</summary>
    public static Predictions Among<T>(
        RowMatrix<T> stored, int[] classOfRow, ClassList classes, int neighbors, SearchMetric metric, RowMatrix<T> rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var found = ExactSearch.Find(stored, rows, new ExactRequest(neighbors, metric) { KeepTies = true }, run);
        var shares = new DenseMatrix<double>(rows.Rows, classes.Count);
        string[] answers = new string[rows.Rows];
        foreach (var (row, voters) in found.Index())
        {
            // A draw goes to the class whose voters are nearer, then to the commoner one, so the order of the rows never counts.
            var ranking = voters.GroupBy(voter => classOfRow[voter.Row])
                .Select(group => (Class: group.Key, Votes: group.Count() * classes.Weights[group.Key],
                    Distance: group.Sum(voter => voter.Distance)))
                .OrderBy(entry => (-entry.Votes, entry.Distance, -classes.Shares[entry.Class], entry.Class)).ToArray();
            answers[row] = classes.Names[ranking[0].Class];
            double total = ranking.Sum(entry => entry.Votes);
            Array.ForEach(ranking, entry => shares[row, entry.Class] = entry.Votes / total);
        }

        return new(shares) { Answers = answers };
    }
}
