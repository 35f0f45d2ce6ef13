using Lowdim.Kernels;
using Lowdim.Randomness;
using MathNet.Numerics.Distributions;

namespace Lowdim.Tests;

[Trait("Category", "Kernel")]
public class GeneratorTests
{
    private const int Draws = 200_000;

    // The known answers that Random123 publishes for philox4x32-10.
    [Theory]
    [InlineData(0UL, new uint[] { 0, 0, 0, 0 }, new uint[] { 0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8 })]
    [InlineData(ulong.MaxValue, new uint[] { ~0u, ~0u, ~0u, ~0u }, new uint[] { 0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd })]
    [InlineData(
        0x299f31d0_a4093822UL,
        new uint[] { 0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344 },
        new uint[] { 0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1 })]
    public void ThePlainGeneratorGivesThePublishedWords(ulong key, uint[] counter, uint[] words) =>
        Assert.Equal(words, PlainPhilox.Block(key, counter));

    [Fact]
    public void TheKernelGivesThePlainGeneratorsWordsAtEveryLength()
    {
        foreach (int length in new[] { 0, 1, 63, 64, 65, 200 })
        {
            uint[] words = new uint[length];
            new RandomTable(0xFEDCBA98_76543210, Purpose.Sign).Words(int.MaxValue, words);
            Assert.Equal(Enumerable.Range(0, length).Select(i => PlainPhilox.Word(0xFEDCBA98_76543210, 2, int.MaxValue, i)), words);
        }
    }

    [Fact]
    public void NormalsPassKolmogorovSmirnovAndAreUncorrelated()
    {
        double[] values = Reals(WordShape.Normal);
        AssertFollows(values, x => Normal.CDF(0, 1, x));
        Assert.InRange(values.Average(x => x * x), 0.985, 1.015);
        Assert.InRange(values.Average(x => x * x * x * x), 2.9, 3.1);

        // Values 16 apart share a radius and an angle.
        Assert.InRange(Enumerable.Range(0, Draws - 16).Average(i => values[i] * values[i + 16]), -0.01, 0.01);
        Assert.InRange(Enumerable.Range(0, Draws - 16).Average(i => Math.Pow(values[i] * values[i + 16], 2)), 0.96, 1.04);
    }

    [Fact]
    public void CauchyValuesPassKolmogorovSmirnov() => AssertFollows(Reals(WordShape.Cauchy), x => 0.5 + (Math.Atan(x) / Math.PI));

    [Theory]
    [InlineData(0u)]
    [InlineData(uint.MaxValue)]
    public void ExtremeWordsGiveFiniteValues(uint word)
    {
        foreach (var shape in new[] { WordShape.Normal, WordShape.Cauchy })
        {
            uint[] words = [.. Enumerable.Repeat(word, Philox.Strip)];
            RandomVariates.Shape(shape, words);
            Assert.All(words, bits => Assert.True(float.IsFinite(BitConverter.UInt32BitsToSingle(bits))));
        }
    }

    [Fact]
    public void ThePortableLogarithmMatchesThePlatforms()
    {
        for (double x = 1e-10; x < 1; x *= 1.01)
        {
            Assert.Equal(1, SparseSigns.Log(x) / Math.Log(x), 1e-10);
            Assert.Equal(1, SparseSigns.Log(1 - x) / Math.Log(1 - x), 1e-10);
        }
    }

    [Fact]
    public void DistinctDrawsAreUniform()
    {
        int[] counts = new int[10];
        for (int row = 0; row < 10_000; row++)
        {
            int[] drawn = new RandomSequence(new(1, Purpose.ColumnSample), row).NextDistinct(4, 10);
            Assert.Equal(4, drawn.Distinct().Count());
            counts[drawn[3]]++;
        }

        // 27.9 is the 99.9% point of chi-square with 9 degrees of freedom.
        Assert.InRange(counts.Sum(count => Math.Pow(count - 1000, 2) / 1000), 0, 27.9);
    }

    private static double[] Reals(WordShape shape)
    {
        double[] values = new double[Draws];
        new RandomTable(1, Purpose.Gaussian).Reals(0, shape, values.AsSpan());
        return values;
    }

    // At the 0.1% level. A scale that is 5% off moves the statistic nearly twice as far.
    private static void AssertFollows(double[] values, Func<double, double> distribution) => Assert.InRange(
        values.Order().Select((x, i) => Math.Abs(distribution(x) - ((i + 0.5) / values.Length))).Max(), 0, 1.95 / Math.Sqrt(values.Length));
}
