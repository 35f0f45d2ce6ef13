namespace Lowdim.Tests;

public class DimensionPlanTests
{
    // Computed with SciPy 1.10.
    [Theory]
    [InlineData(1_000, 10_000, 0.1, 5921, 7895, 6460, 3867)]
    [InlineData(10_000, 784, 0.3, 1024, 1280, 1035, 410)]
    [InlineData(1_000_000, 1536, 0.2, 3189, 3720, 3227, 1031)]
    [InlineData(100_000_000, 100_000, 0.1, 15790, 17763, 16049, 13708)]
    public void TheFourBoundsMatchTheReferenceTable(
        long rows, int columns, double eps, long classic, long achlioptas, long chiSquare, long beta) =>
        Assert.Equal([classic, achlioptas, chiSquare, beta],
            DimensionPlan.ForEps(rows, columns, eps).CompareBounds().Select(plan => plan.Dimensions));

    [Theory]
    [InlineData(ProjectionKind.Gaussian, DimensionBound.ChiSquare, Basis.Proven)]
    [InlineData(ProjectionKind.Spherical, DimensionBound.Achlioptas, Basis.Estimated)]
    [InlineData(ProjectionKind.Orthogonal, DimensionBound.Beta, Basis.Proven)]
    [InlineData(ProjectionKind.Sign, DimensionBound.Achlioptas, Basis.Proven)]
    [InlineData(ProjectionKind.Achlioptas, DimensionBound.Achlioptas, Basis.Proven)]
    [InlineData(ProjectionKind.VerySparse, DimensionBound.ChiSquare, Basis.Estimated)]
    [InlineData(ProjectionKind.Sparse, DimensionBound.ChiSquare, Basis.Estimated)]
    [InlineData(ProjectionKind.Hadamard, DimensionBound.Beta, Basis.Estimated)]
    [InlineData(ProjectionKind.Fjlt, DimensionBound.ChiSquare, Basis.Estimated)]
    [InlineData(ProjectionKind.Sample, DimensionBound.ChiSquare, Basis.Estimated)]
    [InlineData(ProjectionKind.Cauchy, DimensionBound.Median, Basis.Proven)]
    public void EachKindHasItsBoundAndTheThreeQuestionsAgree(ProjectionKind kind, DimensionBound bound, Basis basis)
    {
        var plan = DimensionPlan.ForEps(5000, 20_000, 0.25, kind, 0.95);
        Assert.Equal((bound, basis, 0.95), (plan.Bound, plan.Basis, plan.Confidence));
        Assert.InRange(DimensionPlan.ForDimensions(5000, 20_000, plan.Dimensions, kind, 0.95).Eps!.Value, 0.249, 0.25);
        Assert.InRange(DimensionPlan.ForBoth(5000, 20_000, 0.25, plan.Dimensions, kind).FailureProbability, 0.045, 0.05);
        Assert.True(DimensionPlan.ForBoth(5000, 20_000, 0.25, plan.Dimensions - 1, kind).FailureProbability > 0.05);
    }

    [Fact]
    public void APlanMakesItsOwnMapUnlessThatWouldBeWider()
    {
        var plan = DimensionPlan.ForEps(rows: 100, columns: 5000, eps: 0.3, ProjectionKind.Sign);
        var map = plan.CreateProjection(seed: 7);

        Assert.Equal((ProjectionKind.Sign, 5000, plan.Dimensions, 7UL), (map.Kind, map.Inputs, map.Outputs, map.Seed));
        Assert.Contains("more than the 50 columns", Refusal(DimensionPlan.ForEps(100, 50, 0.3, ProjectionKind.Sign)));
        Assert.Contains("number of columns", Refusal(DimensionPlan.ForEps(100, null, 0.3)));

        static string Refusal(DimensionPlan plan) => Assert.Throws<LowdimException>(() => plan.CreateProjection()).Message;
    }

    [Fact]
    public void ATinyEpsDoesNotOverflow()
    {
        double classic = Math.Ceiling(4 * Math.Log(100) / ((1e-8 / 2) - (1e-12 / 3)));
        Assert.Equal(classic, DimensionPlan.ForEps(100, null, 0.0001).CompareBounds()[0].Dimensions);

        // At this size chi-square is normal, with a variance of 2 k.
        double z = MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, 0.01 / 4950 / 2);
        Assert.Equal(1, DimensionPlan.ForEps(100, null, 0.0001).Dimensions / (2e8 * z * z), 1e-5);
        Assert.Contains("larger eps", Assert.Throws<LowdimException>(() => DimensionPlan.ForEps(100, null, 1e-9)).Message);
    }

    [Fact]
    public void TheClassicBoundFollowsItsAlpha()
    {
        var plan = DimensionPlan.ForEps(1000, null, 0.5).CompareBounds(alpha: 2)[0];
        Assert.Equal(Math.Ceiling(8 * Math.Log(1000) * 12), plan.Dimensions);
        Assert.Equal(1e-6, plan.FailureProbability, 2e-9);
    }

    [Fact]
    public void WithoutAReductionThePlanNamesTheEpsThatGivesOne()
    {
        var plan = DimensionPlan.ForEps(10_000, 784, 0.3, ProjectionKind.Gaussian);
        Assert.False(plan.Reduces);
        double eps = plan.LeastReducingEps()!.Value;
        Assert.True(DimensionPlan.ForEps(10_000, 784, eps, ProjectionKind.Gaussian).Reduces);
        Assert.False(DimensionPlan.ForEps(10_000, 784, eps - 0.001, ProjectionKind.Gaussian).Reduces);
        Assert.Null(DimensionPlan.ForEps(10_000, 20, 0.3, ProjectionKind.Sign).LeastReducingEps());
    }

    [Theory]
    [InlineData(0, 0.2, 0.99)]
    [InlineData(10, 0, 0.99)]
    [InlineData(10, 1, 0.99)]
    [InlineData(10, double.NaN, 0.99)]
    [InlineData(10, 0.2, 1)]
    [InlineData(10, 0.2, 99)]
    public void ValuesOutOfRangeAreRefused(long rows, double eps, double confidence) =>
        Assert.Throws<LowdimException>(() => DimensionPlan.ForEps(rows, 100, eps, confidence: confidence));

    [Fact]
    public void TailsMatchClosedForms()
    {
        // Two degrees of freedom are exponential; two dimensions of four are uniform; one Cauchy value is its own median.
        Assert.Equal(1 - Math.Exp(-0.5) + Math.Exp(-1.5), Concentration.ChiSquare(2, 0.5), 1e-12);
        Assert.Equal(0.7, Concentration.Beta(2, 4, 0.3), 1e-12);
        Assert.Equal(1 - (2 / Math.PI * (Math.Atan(1.5) - Math.Atan(0.5))), Concentration.Median(1, 0.5), 1e-12);
        Assert.Equal(2 * Math.Exp(-50.0 / 12), Concentration.Achlioptas(100, 0.5), 1e-12);
        Assert.Equal(Math.Pow(2 / Math.E, 5), Concentration.Subspace(10, 2), 1e-12);
        Assert.Equal(1 - Math.Exp(-0.7), Concentration.ShareBelow(ProjectionKind.Sign, 2, 9, 0.7), 1e-12);
        Assert.Equal(0.35, Concentration.ShareBelow(ProjectionKind.Hadamard, 2, 4, 0.7), 1e-12);
    }

    [Fact]
    public void TailsMatchSciPyFarFromTheCentre()
    {
        using var folder = new TempFolder();
        double[] expected = [.. Python.Run(folder, "scipy.stats as s", """
            k = 100000
            print(s.chi2.cdf(k * .96, k) + s.chi2.sf(k * 1.04, k))
            k, d = 1000000, 2000000000
            print(s.beta.cdf(k / d * .99, k / 2, (d - k) / 2) + s.beta.sf(k / d * 1.01, k / 2, (d - k) / 2))
            """).Split('\n').Select(line => double.Parse(line, System.Globalization.CultureInfo.InvariantCulture))];
        Assert.Equal(1, Concentration.ChiSquare(100_000, 0.04) / expected[0], 1e-6);
        Assert.Equal(1, Concentration.Beta(1_000_000, 2_000_000_000, 0.01) / expected[1], 1e-4);
    }

    // With two rows the union bound loses nothing, so the exact tails are met and not merely kept.
    [Theory]
    [InlineData(ProjectionKind.Gaussian, 0.8)]
    [InlineData(ProjectionKind.Orthogonal, 0.8)]
    [InlineData(ProjectionKind.Cauchy, 0.8)]
    [InlineData(ProjectionKind.Sign, 0)]
    [InlineData(ProjectionKind.Achlioptas, 0)]
    public void ProvenBoundsFailNoMoreOftenThanTheySay(ProjectionKind kind, double minShareOfTheBound)
    {
        const int Draws = 3000;
        var (rows, plan) = (Samples.Dense<double>(2, 40), DimensionPlan.ForEps(2, 40, 0.5, kind, confidence: 0.8));
        double risk = DimensionPlan.ForBoth(2, 40, 0.5, plan.Dimensions, kind).FailureProbability;
        double original = RowDistance.Between(rows, 0, rows, 1, kind.Metric());
        int failures = Enumerable.Range(0, Draws).Count(seed =>
        {
            var reduced = Projection.Create(kind, 40, (int)plan.Dimensions, (ulong)seed).Apply(rows, new RunOptions { Threads = 1 });
            return Math.Abs((RowDistance.BetweenReduced(reduced, 0, reduced, 1, kind.Metric()) / original) - 1) > 0.5;
        });
        Assert.InRange(failures, minShareOfTheBound * risk * Draws, (risk * Draws) + (3.3 * Math.Sqrt(risk * (1 - risk) * Draws)));
    }
}
