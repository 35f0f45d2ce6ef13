using System.Numerics;

namespace Lowdim;

/// <summary>
/// The distance within which two rows are near copies. It is at most a tenth of the distance to a row's ordinary neighbours, and so
/// small that chance puts another row that close to only one row in a thousand. The second matters where few columns vary.
/// </summary>
/// <param name="Length">The Euclidean distance.</param>
/// <param name="ByAngle">Whether it is taken between rows of length 1.</param>
internal sealed record CopyRadius(double Length, bool ByAngle)
{
    private const int SampleRows = 400;

    // A row's ordinary neighbour is the one at this rank in the sample. A larger group of close rows is a cluster.
    private const int Rank = 8;
    private const double MaxShareOfDistance = 0.1;
    private const double ByChance = 0.001;

    private SearchMetric Metric => ByAngle ? SearchMetric.Cosine : SearchMetric.L2;

    /// <summary>From some <paramref name="distinct"/> rows, which stand for <paramref name="total"/> different ones.</summary>
    public static CopyRadius Of<T>(RowMatrix<T> rows, int[] distinct, long total, bool byAngle, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var none = new CopyRadius(0, byAngle);
        if (distinct.Length <= 2 * Rank)
        {
            return none;
        }

        var sample = RowForms.Pick(rows, Array.ConvertAll(RowPicker.Spread(distinct.Length, SampleRows, seed), place => distinct[place]));
        var nearest = ExactSearch.Find(sample, sample, new ExactRequest((2 * Rank) + 1, none.Metric), run.Silent);
        double Median(int rank) => none.LengthOf(nearest.Select(list => list[rank].Distance).Order().ElementAt(nearest.Length / 2));
        double ordinary = Median(Rank);
        if (ordinary == 0)
        {
            return none;
        }

        // The rows within a distance grow as its power of the intrinsic dimension, which doubling the rank reveals.
        double perDimension = Math.Log2(Median(2 * Rank) / ordinary), rowsWithin = (double)Rank * total / sample.Rows;
        return new(ordinary * Math.Min(MaxShareOfDistance, Math.Pow(ByChance / rowsWithin, perDimension)), byAngle);
    }

    public static bool IsCluster(int size, int among) => size > Math.Max(Rank, (long)among * Rank / SampleRows);

    public bool Covers<T>(RowView<T> first, RowView<T> second)
        where T : unmanaged, IFloatingPointIeee754<T> => LengthOf(first.DistanceTo(second, Metric)) <= Length;

    private double LengthOf(double distance) => ByAngle ? Math.Sqrt(2 * distance) : distance;
}
