using System.Numerics;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Splits labelled rows so that a row and its copies stay on one side. Otherwise a held-out row is scored by a model that has seen
/// its label, and tuning learns the noise. Rows that are equal but were measured apart are no copies, and are split like any others.
/// </summary>
internal sealed class SplitGroups
{
    /// <summary>One in so many groups is held out.</summary>
    public const int OneIn = 5;

    private const int MinGroups = 10;

    // Copies share their label, but for a few mistakes.
    private const double MaxDiffering = 0.2;

    // Quantities differ if they are this share of their deviation apart.
    private const double LabelTolerance = 0.1;

    // The rising row numbers of each group, in the order of their first rows.
    private readonly int[][] _groups;
    private readonly int[] _leaderOf;

    private SplitGroups(int[] leaderOf) => (_leaderOf, _groups) =
        (leaderOf, [.. Enumerable.Range(0, leaderOf.Length).GroupBy(row => leaderOf[row], (_, rows) => rows.ToArray())]);

    /// <summary>The number of rows that go wherever an earlier row goes.</summary>
    public int Copies => _leaderOf.Length - _groups.Length;

    public static SplitGroups Singles(int rows) => new([.. Enumerable.Range(0, rows)]);

    /// <summary>Finds the copies among finite rows.</summary>
    public static SplitGroups Of<T>(RowBlock<T> rows, Targets targets, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var found = new SplitGroups(CopyGroups.Of(rows.Values, seed, run.Silent).LeaderOf);
        if (found.Copies == 0)
        {
            return found;
        }

        double[] labels = [.. rows.Labels!.Select(targets.Encode)];
        double mean = labels.Average();
        double tolerance = targets.Classes is null ? LabelTolerance * Math.Sqrt(labels.Average(label => Math.Pow(label - mean, 2))) : 0;
        double Differing(int[] group) => group.Count(row => Math.Abs(labels[row] - labels[group[0]]) > tolerance) / (group.Length - 1.0);

        // Where many groups differ, the others agree by chance. Keeping only those together would make the score too low.
        int[][] repeated = Array.FindAll(found._groups, group => group.Length > 1);
        if (repeated.Average(Differing) > MaxDiffering || ChanceRepeats.Explain(rows.Values, found.Copies, seed))
        {
            return Singles(rows.Rows);
        }

        // A row that fills much of the data will come again in new data, and would leave no room in its fold.
        int[] leaderOf = [.. found._leaderOf];
        foreach (int[] group in repeated.Where(group => Differing(group) > MaxDiffering || group.Length > rows.Rows / MinGroups))
        {
            Array.ForEach(group, row => leaderOf[row] = row);
        }

        return new(leaderOf);
    }

    /// <summary>The groups of some rows, which are numbered anew in the order given.</summary>
    public SplitGroups Among(int[] rows) => new SplitGroups(Array.ConvertAll(rows, row => _leaderOf[row])).AtLeast(OneIn);

    /// <summary>These groups if there are so many, and otherwise single rows.</summary>
    public SplitGroups AtLeast(int groups) => _groups.Length >= groups ? this : Singles(_leaderOf.Length);

    /// <summary>The rows of one group from each run of five, so that a file sorted by its labels gives both parts the same mix.</summary>
    public int[] HoldOut(ulong seed)
    {
        var random = new RandomSequence(new(seed, Purpose.HeldOutRows), row: 0);
        return [.. Enumerable.Range(0, _groups.Length / OneIn).SelectMany(run => _groups[(run * OneIn) + random.NextBelow(OneIn)])];
    }

    /// <summary>Shuffled, sorted by class and dealt to the emptiest fold, so that each fold has its share of every class.</summary>
    public int[][] Deal(int[] classOfRow, int count, ulong seed)
    {
        int[] shuffled = new RandomSequence(new(seed, Purpose.Folds), row: 0).NextDistinct(_groups.Length, _groups.Length);
        List<int>[] folds = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
        foreach (int[] group in shuffled.Select(number => _groups[number]).OrderBy(group => (classOfRow[group[0]], -group.Length)))
        {
            folds.MinBy(fold => fold.Count)!.AddRange(group);
        }

        return Array.ConvertAll(folds, fold => fold.ToArray());
    }
}
