namespace Lowdim.Tests;

public class FinderTests
{
    [Fact]
    [Trait("Category", "Kernel")]
    public void TheSignEstimateIsUnbiasedOverRotations()
    {
        // The query is near row 0, so the estimated inner product is most of the distance, and a bias of 1% would show.
        const int Seeds = 200;
        var rows = Samples.Dense<float>(40, 136);
        float[] query = [.. rows.Row(0).ToArray().Zip(rows.Row(1).ToArray(), (x, y) => x + (0.3f * y))];
        var points = new Points(40, 136, [.. Enumerable.Range(0, 40)], (row, point) => rows.Row(row).CopyTo(point));
        double[] estimates = [.. Enumerable.Range(0, Seeds).Select(seed =>
        {
            var list = Shortlist.Start(40);
            BinaryQuantizer.Build(points, (ulong)seed, new() { Threads = 1 }).Offer(query, 1, list);
            return (double)ScoreKeys.Score(list.Best().ToArray().Single(key => ScoreKeys.Row(key) == 0));
        })];

        double mean = estimates.Average(), error = Math.Sqrt(estimates.Average(estimate => Math.Pow(estimate - mean, 2)) / Seeds);
        Assert.Equal(Samples.SquaredDistance(rows.ToRows()[0], Array.ConvertAll(query, x => (double)x)), mean, 4 * error);
        Assert.InRange(4 * error, 0, 0.01 * 2 * rows.ToRows()[0].Sum(x => x * x));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(37)]
    [InlineData(1500)]
    [InlineData(9000)]
    public void AShortlistKeepsWhatSortingWould(int most)
    {
        var random = new Random(most);
        Func<int, float>[] patterns = [_ => random.Next(-50, 50) / 4f, row => -row, row => Math.Abs(row - 2500), _ => 1];
        foreach (float[] scores in patterns.Select(pattern => Enumerable.Range(0, 5000).Select(pattern).ToArray()))
        {
            var list = Shortlist.Start(most);
            for (int row = scores.Length - 1; row >= 0; row--)
            {
                list.Offer(row, scores[row]);
            }

            Assert.Equal(
                Enumerable.Range(0, 5000).OrderBy(row => scores[row]).Take(most), list.Best().ToArray().Order().Select(ScoreKeys.Row));
        }
    }
}
