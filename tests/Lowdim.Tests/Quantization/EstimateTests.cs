namespace Lowdim.Tests;

/// <summary>The estimates for one fixed pair over many seeds, against its true figures.</summary>
public class EstimateTests
{
    private const int Seeds = 6000;

    public static TheoryData<int, int, double, bool> Pairs => new MatrixTheoryData<int, int, double, bool>(
        [37, 384], [1, 4], [0.1, 1], [false, true]);

    [Theory]
    [MemberData(nameof(Pairs))]
    public void AnEstimateIsUnbiasedAndSeldomLeavesItsBound(int columns, int bits, double apart, bool centered)
    {
        var random = Samples.Dense<double>(3, columns).ToRows();
        double[] row = [.. random[0].Zip(random[2], (x, c) => x + (centered ? 5 * c : 0))];
        double[] query = [.. row.Zip(random[1], (x, away) => x + (apart * away))];
        var estimates = EstimatesOf(
            row, query, seed => centered ? Quantizer.Create<double>(random[2], bits, seed) : Quantizer.Create(columns, bits, seed));

        foreach (var (truth, some) in estimates)
        {
            double mean = some.Average(one => one.Value), deviation = Math.Sqrt(some.Average(one => Math.Pow(one.Value - mean, 2)));
            Assert.Equal(truth, mean, 4 * deviation / Math.Sqrt(Seeds));
            AssertWithinBounds(truth, some);

            // A bound that is never reached would be of no use.
            Assert.InRange(some.Average(one => one.ErrorBound) / deviation, 2.8, apart == 1 ? 5.5 : 25);
        }
    }

    [Fact]
    public void TheBoundCoversAxesThatHaveNoBits()
    {
        var rows = Samples.Dense<float>(3, 90);
        double[] row = rows.ToRows()[1], query = [.. row.Zip(rows.ToRows()[2], (x, away) => x + (0.3 * away))];
        Assert.All(
            EstimatesOf(row, query, seed => QuantizerTests.WithAxes(rows, 3, seed)), one => AssertWithinBounds(one.Truth, one.Estimates));
    }

    // Three deviations are left 16 times in 6,000, and that count has a deviation of 4.
    private static void AssertWithinBounds(double truth, Estimate[] estimates) =>
        Assert.InRange(estimates.Count(one => !(Math.Abs(one.Value - truth) <= one.ErrorBound)), 0, 28);

    private static (double Truth, Estimate[] Estimates)[] EstimatesOf(double[] row, double[] query, Func<ulong, Quantizer> create)
    {
        var (distances, products) = (new Estimate[Seeds], new Estimate[Seeds]);
        for (int seed = 0; seed < Seeds; seed++)
        {
            var quantizer = create((ulong)seed);
            var (code, prepared) = (new byte[quantizer.CodeBytes], new float[quantizer.PreparedQueryLength]);
            quantizer.Encode<double>(row, code);
            quantizer.PrepareQuery<double>(query, prepared);
            distances[seed] = quantizer.EstimateSquaredDistance(prepared, code);
            products[seed] = quantizer.EstimateInnerProduct(prepared, code);
        }

        return [(Samples.SquaredDistance(row, query), distances), (row.Zip(query, (a, b) => a * b).Sum(), products)];
    }
}
