using Lowdim.Kernels;

namespace Lowdim.Tests;

[Trait("Category", "Kernel")]
public sealed class LowRankKernelTests
{
    private static readonly RunOptions Run = RunOptions.Default;

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 7)]
    [InlineData(257, 49)]
    [InlineData(1025, 17)]
    [InlineData(2601, 55)]
    [InlineData(65, 205)]
    public void TheGramMatrixMatchesPlainLoopsForRealsAndForIntegers(int rows, int columns)
    {
        var reals = Samples.Dense<float>(rows, columns);
        foreach (var data in new[] { reals, Samples.Of<float>(rows, columns, (i, j) => 5000 + Math.Round(300 * reals[i, j])) })
        {
            var (raw, centered) = (data.Copy<double>(), Planted.Centered(data.Copy<double>()));
            var (square, covariance) = (Samples.PlainProduct(raw.Transpose(), raw), Samples.PlainProduct(centered.Transpose(), centered));
            var products = GramMatrix.Of<float>(data.AsSource(), Run);
            Samples.AssertClose(covariance, products.Centered(), 2e-6);
            Samples.AssertClose(square, products.Uncentered(), 2e-6);
            Samples.AssertClose(covariance, GramMatrix.Of<double>(data.AsSource(), Run).Centered(), 1e-13);
            Samples.AssertClose(square, GramMatrix.Of<float>(data.ToSparse().AsSource(), Run).Uncentered(), 1e-13);
            Samples.AssertClose(covariance, GramMatrix.Of<float>(data.AsSource(), Run, mayRound: true).Centered(), 2e-4);
            Samples.AssertSameBytes(
                products.Centered(), GramMatrix.Of<float>(new Trickle(data.AsSource()), new() { Threads = 3 }).Centered());
        }
    }

    [Fact]
    public void IntegersTooLargeForSixteenBitsAreMultipliedAsFloats()
    {
        var data = Samples.Of<float>(600, 20, (row, column) => (row + column) % 2 * (row < 512 ? 2800 : 70_000));
        var centered = Planted.Centered(data.Copy<double>());
        Samples.AssertClose(
            Samples.PlainProduct(centered.Transpose(), centered), GramMatrix.Of<float>(data.AsSource(), Run).Centered(), 4e-6);
    }

    [Fact]
    public void MergedPartsEqualTheWhole()
    {
        var data = Samples.Of<double>(90, 5, (row, column) => 1e6 + Math.Sin(row * (column + 1)) + row);
        var merged = new GramMatrix(5);
        merged.Merge(GramMatrix.Of<double>(data.Slice(0, 20).AsSource(), Run));
        merged.Merge(GramMatrix.Of<double>(data.Slice(20, 70).AsSource(), Run));
        var whole = GramMatrix.Of<double>(data.AsSource(), Run);
        Assert.Equal(90, merged.Rows);
        Planted.AssertRelative(whole.Mean, merged.Mean, 1e-15);
        Samples.AssertClose(whole.Centered(), merged.Centered(), 1e-13);
    }

    [Theory]
    [InlineData(1, 1.0)]
    [InlineData(2, 1.0)]
    [InlineData(19, 1e-200)]
    [InlineData(70, 1e200)]
    public void EigenvectorsAreOrthonormalAndRebuildTheMatrix(int size, double scale)
    {
        var random = Samples.Dense<double>(size, size);
        Func<int, int, double>[] entries = [(i, j) => random[i, j] + random[j, i], (i, j) => i == j ? i % 3 : 0, (_, _) => 1, (_, _) => 0];
        foreach (var matrix in entries.Select(entry => Samples.Of<double>(size, size, (i, j) => scale * entry(i, j))))
        {
            var eigen = new SymmetricEigen(matrix, Run);
            var vectors = eigen.Vectors(size, Run);
            Assert.Equal(eigen.Values.OrderDescending(), eigen.Values);
            Samples.AssertClose(
                Samples.Of<double>(size, size, (i, j) => i == j ? 1 : 0), Samples.PlainProduct(vectors, vectors.Transpose()), 1e-13);
            Samples.AssertClose(
                matrix, Samples.PlainProduct(Samples.Of<double>(size, size, (i, j) => vectors[j, i] * eigen.Values[j]), vectors), 1e-13);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(SparseGramProduct.Width)]
    [InlineData(70)]
    public void TheSquareOfATallMatrixMatchesPlainLoops(int count)
    {
        var (data, vectors) = (Samples.Dense<double>(150, 141, density: 0.02), Samples.Dense<double>(count, 141, seed: 2));
        var expected = Samples.PlainProduct(Samples.PlainProduct(vectors, data.Transpose()), data);
        foreach (var source in new[] { data.AsSource(), data.ToSparse().AsSource(), new Trickle(data.ToSparse().AsSource()) })
        {
            Samples.AssertClose(expected, new TallMatrix(source, null, false).ApplySquare<double>(vectors, Run), 1e-14);
        }
    }
}
