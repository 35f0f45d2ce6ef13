using MathNet.Numerics.LinearAlgebra;

namespace Lowdim.Tests;

public sealed class ScalingTests
{
    [Fact]
    public void EuclideanDistancesGiveThePointsBack()
    {
        var points = Planted.WithSingularValues(30, 5, 9, 4, 1);
        var distances = DistancesOf(points);
        var lower = Samples.Of<double>(30, 30, (i, j) => j < i ? distances[i, j] : 0);
        var fromPoints = Mds.FromPoints<double>(points.AsSource(), 4);
        Mds[] results = [Mds.FromDistances(distances.AsSource(), 4), Mds.FromDistances(lower.AsSource(), 4), fromPoints];
        foreach (var mds in results)
        {
            Samples.AssertClose(distances, DistancesOf(mds.Coordinates.Values.ToDense()), 1e-12);
            Assert.Equal((0, 0, 0), (mds.NegativeEigenvalues, mds.LeastEigenvalue, Math.Round(mds.Stress, 12)));
            Assert.Contains("Only 3 of the 4", Assert.Single(mds.Warnings));
        }

        var flat = Mds.FromPoints<double>(points.AsSource(), 2);
        var pairs = distances.Values.ToArray().Zip(DistancesOf(flat.Coordinates.Values.ToDense()).Values.ToArray()).ToArray();
        Assert.Equal(
            Math.Sqrt(pairs.Sum(pair => Math.Pow(pair.First - pair.Second, 2)) / pairs.Sum(pair => pair.First * pair.First)),
            flat.Stress,
            12);
        Assert.Equal(flat.Stress, Mds.FromDistances(distances.AsSource(), 2).Stress, 10);
        Assert.Contains("--distances", Assert.Single(Mds.FromPoints<double>(distances.AsSource(), 2).Diagnostics).WithFlags());
    }

    // The paths around a square have the eigenvalues 2, 2, 0 and -1.
    [Fact]
    public void NegativeEigenvaluesAreReported()
    {
        var mds = Mds.FromDistances(Samples.Of<double>(4, 4, (i, j) => Math.Min((i - j) & 3, (j - i) & 3)).AsSource(), 2);
        Planted.AssertRelative([2, 2, -1, 0.2], [.. mds.Eigenvalues, mds.LeastEigenvalue, mds.NegativeShare!.Value], 1e-12);
        Assert.Equal(1, mds.NegativeEigenvalues);
        Assert.Equal((Math.Sqrt(2) - 1) / Math.Sqrt(3), mds.Stress, 12);
    }

    // The eigenvalues of a ring are the cosine sums of its first row, and come in equal pairs.
    [Fact]
    public void ALargeMatrixGetsItsExtremeEigenvaluesByIteration()
    {
        const int Size = 3001;
        static double Path(int step) => Math.Min(step, Size - step);
        static double Value(int wave) =>
            -Enumerable.Range(0, Size).Sum(step => Path(step) * Path(step) * Math.Cos(Math.Tau * wave * step / Size)) / 2;
        var mds = Mds.FromDistances(Samples.Of<double>(Size, Size, (i, j) => Path(Math.Abs(i - j))).AsSource(), 3);
        Planted.AssertRelative([Value(1), Value(1), Value(3), Value(2)], [.. mds.Eigenvalues, mds.LeastEigenvalue], 1e-6);
        Assert.Null(mds.NegativeEigenvalues);
    }

    [Theory]
    [InlineData("is square", 2, new[] { 0.0, 1, 1, 0, 1, 1 })]
    [InlineData("Similarities", 2, new[] { 1.0, 0.5, 0.5, 1 })]
    [InlineData("the way back is 1", 2, new[] { 0.0, 1, 2, 0 })]
    [InlineData("negative", 2, new[] { 0.0, -1, -1, 0 })]
    [InlineData("NaN", 2, new[] { 0.0, double.NaN, 1, 0 })]
    [InlineData("up to 8192", 9000, new double[0])]
    public void WhatIsNoDistanceMatrixIsRefused(string cause, int columns, double[] values) => Assert.Contains(
        cause, Assert.Throws<LowdimException>(
            () => Mds.FromDistances(new DenseMatrix<double>(values.Length / columns, columns, values).AsSource(), 1)).Message);

    [Theory]
    [InlineData(KernelKind.Gaussian, false)]
    [InlineData(KernelKind.Laplacian, false)]
    [InlineData(KernelKind.Gaussian, true)]
    [InlineData(KernelKind.Laplacian, true)]
    public void KernelPcaEqualsTheEigenvectorsOfTheCenteredKernel(KernelKind kind, bool sparse)
    {
        using var folder = new TempFolder();
        var points = Samples.Dense<double>(60, 5, density: 0.7);
        RowMatrix<double> rows = sparse ? points.ToSparse() : points;
        double[][] plain = points.ToRows();
        double Term(double x, double y) => Math.Pow(Math.Abs(x - y), kind == KernelKind.Gaussian ? 2 : 1);
        var kernel = Matrix<double>.Build.Dense(60, 60, (i, j) => Math.Exp(-0.4 * plain[i].Zip(plain[j], Term).Sum()));
        var center = Matrix<double>.Build.DenseIdentity(60) - (1.0 / 60);
        var svd = (center * kernel * center).Svd();
        var pca = KernelPca.Fit<double>(rows.AsSource(), new(3) { Kernel = kind, Gamma = 0.4 });
        var scores = pca.Apply(rows);
        Planted.AssertRelative(svd.S.Take(3), pca.Eigenvalues, 1e-12);
        double Factor(int j) => Math.Sqrt(svd.S[j]) * Math.Sign(svd.U[svd.U.Column(j).AbsoluteMaximumIndex(), j]);
        Samples.AssertClose(Samples.Of<double>(60, 3, (i, j) => Factor(j) * svd.U[i, j]), scores, 1e-10);
        Samples.AssertClose(scores, pca.Apply<double>(sparse ? points : points.ToSparse()), 1e-12);
        pca.Save(folder["kernel.lowdim"]);
        Samples.AssertSameBytes(scores.Slice(7, 9), KernelPca.Load(folder["kernel.lowdim"]).Apply(rows.Slice(7, 9)));
    }

    [Theory]
    [InlineData(KernelKind.Gaussian, 1e-4)]
    [InlineData(KernelKind.Laplacian, 0.02)]
    public void NystromFallsShortOfTheExactValuesByNoMoreThanItSays(KernelKind kind, double disparity)
    {
        var random = Samples.Dense<double>(400, 3);
        var points = Samples.Of<float>(400, 3, (row, column) => 1000 + (random[row, column] / (1 + column)));
        var exact = KernelPca.Fit<float>(points.AsSource(), new(2) { Kernel = kind });
        var sampled = KernelPca.Fit<float>(
            new Trickle(points.AsSource()), new(2) { Kernel = kind, Gamma = exact.Gamma, Landmarks = 100 });
        Assert.Equal((400, 100), (exact.Landmarks, sampled.Landmarks));
        Assert.Empty(sampled.Warnings);
        Assert.All(
            exact.Eigenvalues.Zip(sampled.Eigenvalues), pair => Assert.InRange(pair.First - pair.Second, 0, 400 * sampled.MissedShare));
        Assert.InRange(Procrustes.Align(exact.Apply(points), sampled.Apply(points)).Disparity, 0, disparity);
    }

    [Fact]
    public void GammaFollowsTheScaleOfTheDataAndAHopelessOneIsCalledSo()
    {
        var pixels = Samples.Of<float>(3, 1, (row, _) => row * row * 50);
        Assert.Equal(1.0 / (150 * 150), KernelPca.Fit<float>(pixels.AsSource(), new(1)).Gamma, 15);
        Assert.Contains("Lower --gamma",
            KernelPca.Fit<float>(Samples.Dense<float>(40, 9).AsSource(), new(2) { Gamma = 1e4 }).Diagnostics[^1].WithFlags());
    }

    // A cross and its double in one direction agree by 3 / sqrt(10), which leaves 0.1.
    [Fact]
    public void ProcrustesIgnoresRotationAndScaleButNotShape()
    {
        var points = Samples.Dense<double>(20, 2);
        var turned = Samples.PlainProduct(points, new(2, 2, new double[] { 3, 4, 4, -3 }));
        var (aligned, disparity) = Procrustes.Align(points, Samples.Of<double>(20, 2, (i, j) => 5 + turned[i, j]));
        Samples.AssertClose(points, aligned, 1e-13);
        Assert.Equal(0, disparity, 13);
        var cross = new DenseMatrix<double>(4, 2, new double[] { 1, 0, -1, 0, 0, 1, 0, -1 });
        Assert.Equal(0.1, Procrustes.Align(cross, Samples.Of<double>(4, 2, (i, j) => cross[i, j] * (1 + j))).Disparity, 13);
    }

    private static DenseMatrix<double> DistancesOf(DenseMatrix<double> points)
    {
        double[][] rows = points.ToRows();
        return Samples.Of<double>(rows.Length, rows.Length, (i, j) => Math.Sqrt(Samples.SquaredDistance(rows[i], rows[j])));
    }
}
