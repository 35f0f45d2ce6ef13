namespace Lowdim.Tests;

public class FinderTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(8)]
    [Trait("Category", "Kernel")]
    public void TheEstimateOfACodeIsUnbiasedOverRotations(int bits)
    {
        // The query is near row 0, so the estimated inner product is most of the distance, and a bias of 1% would show.
        const int Seeds = 200;
        var rows = Samples.Dense<float>(40, 136);
        float[] query = [.. rows.Row(0).ToArray().Zip(rows.Row(1).ToArray(), (x, y) => x + (0.3f * y))];
        var indexed = IndexedRows<float>.Of(rows, RunOptions.Default);
        double[] estimates = [.. Enumerable.Range(0, Seeds).Select(seed =>
        {
            var builder = new CodeBuilder<float>(indexed, indexed.Distinct, new() { Seed = (ulong)seed }, new() { Threads = 1 });
            var searcher = builder.EncodeAll(bits, new() { Threads = 1 }) with { Rule = new(1, 0, 1, 1) };
            return Math.Pow(searcher.Find(new(query), 1, only: null).Neighbors.Single(found => found.Row == 0).Distance, 2);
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
