using Lowdim.Kernels;

namespace Lowdim.Tests;

[Trait("Category", "Kernel")]
public sealed class GenotypePcaTests
{
    [Fact]
    public void CodesAreDecodedAndCountedAtEveryLengthWhateverThePadding()
    {
        var random = new Random(1);
        for (int samples = 1; samples < 100; samples++)
        {
            byte[] packed = new byte[(samples + 3) / 4];
            random.NextBytes(packed);
            int[] codes = [.. Enumerable.Range(0, samples).Select(i => (packed[i / 4] >> (i % 4 * 2)) & 3)];
            var (floats, doubles, gaps) = (new float[samples], new double[samples], new int[samples]);
            GenotypeCodes.Decode<float>(packed, [10, 11, 12, 13], floats);
            GenotypeCodes.Decode<double>(packed, [10, 11, 12, 13], doubles);
            Assert.Equal(codes.Select(code => 10f + code), floats);
            Assert.Equal(codes.Select(code => 10.0 + code), doubles);
            int Count(int code) => codes.Count(found => found == code);
            Assert.Equal(new(Count(0), Count(1), Count(2), Count(3)), GenotypeCodes.Count(packed, samples, gaps));
            Assert.Equal(codes.Select(code => code == GenotypeMatrix.Missing ? 1 : 0), gaps);
        }
    }

    [Theory]
    [InlineData(70, 300, false)]
    [InlineData(131, 40, true)]
    [InlineData(35, 2400, true)]
    public void PackedPcaEqualsPcaOfThePlainNumbers(int samples, int snps, bool scale)
    {
        var calls = Simulate(samples, snps);
        var plain = Standardized(calls, scale);
        var expected = Pca.Fit(plain, new() { Components = 2 });
        var prepared = Prepare(calls, new() { Scale = scale ? [Scaling.Genotype] : [] });
        foreach (var solver in new[] { PcaSolver.Auto, PcaSolver.Gram, PcaSolver.Randomized })
        {
            var (pca, scores) = Pca.FitAndApply<float>(prepared, new() { Components = 2, Solver = solver });
            Assert.Empty(pca.Warnings);
            Planted.AssertRelative(expected.SingularValues, pca.SingularValues, 2e-5);
            Planted.AssertRelative(expected.ExplainedVarianceRatio, pca.ExplainedVarianceRatio, 4e-5);
            var packedScores = scores.ReadAll<float>(new() { Threads = 3 }).Values.ToDense();
            Samples.AssertClose(expected.Apply(plain), packedScores, 2e-4);
            Samples.AssertSameBytes(packedScores, scores.ReadAll<float>(new() { Threads = 1 }).Values.ToDense());
        }

        Assert.Equal(calls.Values.ToArray().Count(call => call == 9), prepared.MissingValues);
    }

    [Theory]
    [InlineData(ProjectionKind.Sparse)]
    [InlineData(ProjectionKind.Sample)]
    [InlineData(ProjectionKind.Sign)]
    public void APackedSketchIsTheProjectionOfThePlainNumbers(ProjectionKind kind)
    {
        var calls = Simulate(45, 500);
        var prepared = Prepare(calls, new() { Scale = [Scaling.Genotype] });
        var (pca, scores) = Pca.FitAndApply<float>(prepared, new() { Components = 2, Sketch = 120, SketchKind = kind, Seed = 3 });
        var projected = pca.Sketch!.Apply(Standardized(calls, scale: true));
        var expected = Pca.Fit(projected, new() { Components = 2 }).Apply(projected);
        Samples.AssertClose(expected, scores.ReadAll<float>().Values.ToDense(), 1e-4);
        Samples.AssertClose(expected, pca.Apply(prepared).ReadAll<float>().Values.ToDense(), 1e-4);
    }

    [Fact]
    public void SamplesAreFilteredFirstAndSnpsWithOneAlleleAreSkippedAndCounted()
    {
        float[] calls =
        [
            0, 2, 1, 9, 0, 1, 9,
            1, 2, 1, 9, 0, 2, 9,
            9, 9, 9, 9, 1, 9, 9,
            2, 2, 1, 1, 0, 0, 9,
        ];
        var genotypes = GenotypeRows.From(
            new RowBlock<float>(new DenseMatrix<float>(4, 7, calls)) { Ids = ["a", "b", "c", "d"] }.AsSource(), 0.5);
        var preparation = Preparation.Fit(genotypes, new() { MaxSnpMissing = 0.25, Scale = [Scaling.Genotype] });
        var rows = preparation.Apply(genotypes).ReadAll<double>();
        Assert.Equal(["c"], genotypes.DroppedSamples);
        Assert.Equal(["a", "b", "d"], rows.Ids);
        Assert.Equal(
            ["2 SNPs with too many missing calls, left out: 4, 7", "2 SNPs with one allele only, left out: 2, 5"], preparation.Warnings);
        Samples.AssertClose(
            Samples.Of<double>(3, 3, (row, snp) => Math.Sqrt(2) * (calls[(7 * (row + (row / 2))) + new[] { 0, 2, 5 }[snp]] - 1)),
            rows.Values.ToDense(),
            1e-15);
    }

    [Fact]
    public void AnotherValueIsRefusedWithItsPlace() => Assert.Contains(
        "Row 1, column 0 (counted from 0): 3 is not a genotype",
        Assert.Throws<LowdimException>(() => GenotypeRows.From(new DenseMatrix<float>(2, 1, new float[] { 1, 3 }).AsSource())).Message);

    private static PreparedSource Prepare(DenseMatrix<float> calls, PreparationOptions options)
    {
        var genotypes = GenotypeRows.From(new Trickle(calls.AsSource()));
        return Preparation.Fit(genotypes, options).Apply(genotypes);
    }

    /// <summary>Three groups of unequal size. The first two samples give every SNP both alleles.</summary>
    private static DenseMatrix<float> Simulate(int samples, int snps)
    {
        var (random, drift) = (new Random(5), Samples.Dense<double>(3, snps));
        int Allele(int sample, int snp) => random.NextDouble() < 0.4 + (0.35 * drift[Math.Min(2, sample % 7 / 2), snp]) ? 1 : 0;
        return Samples.Of<float>(
            samples, snps, (sample, snp) => sample < 2 ? sample : random.Next(30) == 0 ? 9 : Allele(sample, snp) + Allele(sample, snp));
    }

    private static DenseMatrix<double> Standardized(DenseMatrix<float> calls, bool scale)
    {
        double[] p = [.. calls.Transpose().ToRows().Select(snp => snp.Where(call => call != 9).Average() / 2)];
        return Samples.Of<double>(calls.Rows, calls.Columns, (sample, snp) =>
            calls[sample, snp] == 9 ? 0 : (calls[sample, snp] - (2 * p[snp])) / (scale ? Math.Sqrt(2 * p[snp] * (1 - p[snp])) : 1));
    }
}
