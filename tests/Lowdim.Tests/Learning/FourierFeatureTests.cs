using Lowdim.Kernels;

namespace Lowdim.Tests;

public class FourierFeatureTests
{
    public static TheoryData<KernelKind, bool, bool> Forms => new()
    {
        { KernelKind.Gaussian, false, true }, { KernelKind.Gaussian, false, false }, { KernelKind.Gaussian, true, true },
        { KernelKind.Gaussian, true, false }, { KernelKind.Laplacian, false, true }, { KernelKind.Laplacian, false, false },
    };

    // One term has a deviation of at most about 1, so four standard errors are 4 / sqrt(D). A scale wrong by 5% moves 1/e by 0.018.
    [Theory]
    [MemberData(nameof(Forms))]
    public void ThePointsZeroAndOneTendToTheKernelForEveryGamma(KernelKind kernel, bool structured, bool paired)
    {
        const int Count = (1 << 17) + 1;
        foreach (double gamma in new[] { 1e-6, 0.1, 1, 3, 1e4, 1e20 })
        {
            var map = FourierFeatures.Create(1, Count, gamma, new() { Kernel = kernel, Structured = structured, Paired = paired });
            var features = map.Apply(new DenseMatrix<float>(2, 1, new float[] { 0, 1 })).Copy<double>();
            Assert.Equal(Math.Exp(-gamma), Elementwise.Dot<double>(features.Row(0), features.Row(1)), 4 / Math.Sqrt(Count));
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void TheReportedErrorIsTheTrueOneAndFallsWithTheRootOfTheWidth(KernelKind kernel, bool structured, bool paired)
    {
        var rows = Samples.Dense<double>(30, 300);
        var (sample, plain) = (KernelSample.Draw<double>(rows.AsSource()), rows.ToRows());
        double gamma = sample.MedianGamma(kernel);
        double Distance(int i, int j) =>
            plain[i].Zip(plain[j], (a, b) => Math.Pow(Math.Abs(a - b), kernel == KernelKind.Gaussian ? 2 : 1)).Sum();
        (int I, int J)[] pairs = [.. Enumerable.Range(0, 30).SelectMany(i => Enumerable.Range(0, i).Select(j => (i, j)))];
        Assert.Equal(1, gamma * pairs.Select(pair => Distance(pair.I, pair.J)).Order().ElementAt(pairs.Length / 2), 1e-12);
        foreach (int count in new[] { 500, 8000 })
        {
            var map = FourierFeatures.Create(300, count, gamma, new() { Kernel = kernel, Structured = structured, Paired = paired });
            var features = map.Apply(rows);
            double error = Math.Sqrt(pairs.Average(
                pair => Math.Pow(
                    Elementwise.Dot<double>(features.Row(pair.I), features.Row(pair.J)) - Math.Exp(-gamma * Distance(pair.I, pair.J)), 2)));
            Assert.Equal(error, sample.Measure(map)!.RootMeanSquare, 1e-12);
            Assert.InRange(error * Math.Sqrt(count), 0.3, 1.5);
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    [Trait("Category", "Kernel")]
    public void ARowGetsTheSameFeaturesHoweverItComes(KernelKind kernel, bool structured, bool paired)
    {
        using var folder = new TempFolder();
        var rows = Samples.Dense<float>(131, 520, density: 0.2);
        var map = FourierFeatures.Create(520, 2301, 1e-4, new() { Kernel = kernel, Structured = structured, Paired = paired, Seed = 5 });
        var features = map.Apply(rows, Examples.ThreeThreads);
        map.Save(folder["map"]);
        Samples.AssertSameBytes(features, FourierFeatures.Load(folder["map"]).Apply(rows, Examples.OneThread));
        Samples.AssertSameBytes(
            features, Model.Load(folder["map"]).Apply(rows.AsSource().InSmallBlocks()).ReadAll<float>().Values.ToDense());
        Samples.AssertClose(features, map.Apply(rows.ToSparse()), 1e-3);
        Samples.AssertClose(features, map.Apply(rows.Copy<double>()), 1e-3);
    }

    [Fact]
    public void PairedFeaturesAreTheCosinesAndSinesOfTheProjection()
    {
        var rows = Samples.Dense<double>(5, 9);
        var angles = Samples.PlainProduct(rows, Projection.Create(ProjectionKind.Cauchy, 9, 10, seed: 3).ToMatrix<double>());
        var expected = Samples.Of<double>(
            5, 20, (row, i) => Math.Sqrt(0.1) * (i < 10 ? Math.Cos(7 * angles[row, i]) : Math.Sin(7 * angles[row, i - 10])));
        Samples.AssertClose(
            expected, FourierFeatures.Create(9, 20, 7, new() { Kernel = KernelKind.Laplacian, Seed = 3 }).Apply(rows), 1e-11);
    }

    [Fact]
    public void BadSettingsAndValuesAreRefusedByName()
    {
        Examples.Refused("Gamma must be above 0", () => FourierFeatures.Create(3, 8, 0));
        Examples.Refused(
            "Only the gaussian", () => FourierFeatures.Create(3, 8, 1, new() { Kernel = KernelKind.Laplacian, Structured = true }));
        var rows = Samples.Dense<float>(40, 3);
        Examples.Refused("too large for float32", () => FourierFeatures.Create(3, 8, 1e90).Apply(rows));
        rows[20, 1] = float.NaN;
        Examples.Refused("Row 21, column 2", () => FourierFeatures.Create(3, 8, 1, new() { Structured = true }).Apply(rows));
        Examples.Refused("Row 21, column 2", () => KernelSample.Draw<float>(rows.AsSource()));
    }
}
