namespace Lowdim.Tests;

public class ProjectionTests
{
    [Theory]
    [InlineData(ProjectionKind.Hadamard, 10, 11, "k = 11 is more than 10")]
    [InlineData(ProjectionKind.Gaussian, 10, 0, "k must be from 1")]
    [InlineData(ProjectionKind.Gaussian, 0, 1, "at least one input")]
    [InlineData(ProjectionKind.Hadamard, int.MaxValue, 10, "Use the sparse kind")]
    [InlineData(ProjectionKind.Orthogonal, 10_000_000, 1000, "holds its matrix")]
    [InlineData(ProjectionKind.Spherical, int.MaxValue, 1000, "Use the gaussian kind")]
    public void ImpossibleMapsAreRefusedAtOnce(ProjectionKind kind, int inputs, int outputs, string message) =>
        Assert.Contains(message, Assert.Throws<LowdimException>(() => Projection.Create(kind, inputs, outputs)).Message);

    [Fact]
    public void OptionsOfAnotherKindOrOutOfRangeAreRefused()
    {
        Assert.Throws<LowdimException>(() => Projection.Create(ProjectionKind.Sign, 9, 4, 0, new() { Density = 0.5 }));
        Assert.Throws<LowdimException>(() => Projection.Create(ProjectionKind.VerySparse, 9, 4, 0, new() { Density = double.NaN }));
        Assert.Throws<LowdimException>(() => Projection.Create(ProjectionKind.Sparse, 9, 4, 0, new() { Nonzeros = 5 }));
    }

    [Fact]
    public void WrongShapesAndSharedMemoryAreRefused()
    {
        var map = Projection.Create(ProjectionKind.Sign, 4, 4);
        var rows = Samples.Dense<float>(2, 4);
        Assert.Contains("5 columns", Assert.Throws<LowdimException>(() => map.Apply(Samples.Dense<float>(2, 5))).Message);
        Assert.Throws<ArgumentException>(() => map.Apply(rows, new DenseMatrix<float>(3, 4)));
        Assert.Throws<ArgumentException>(() => map.Apply(rows, rows));
        Assert.Throws<ArgumentException>(() => map.Apply<float>([2, 1], [1, 1], new float[4]));
        Assert.Equal(0, map.Apply(new DenseMatrix<float>(0, 4)).Rows);
    }

    [Fact]
    public void OverflowIsAnErrorThatNamesTheWayOut()
    {
        var rows = Samples.Of<float>(3, 64, (row, _) => row == 2 ? 3e38 : 1);
        var error = Assert.Throws<LowdimException>(() => Projection.Create(ProjectionKind.Gaussian, 64, 8).Apply(rows));
        Assert.Contains("row 3", error.Message);
        Assert.Contains("float64", error.Message);
    }

    [Fact]
    public void AMapWithMoreOutputsThanInputsInvertsByLeastSquares()
    {
        var (map, rows) = (Projection.Create(ProjectionKind.Gaussian, 6, 20), Samples.Dense<double>(3, 6));
        Samples.AssertClose(rows, map.Invert(map.Apply(rows)), 1e-10);
    }

    [Fact]
    public void ManyThreadsCanShareANewMap()
    {
        var rows = Samples.Dense<float>(64, 600);
        foreach (var kind in Enum.GetValues<ProjectionKind>())
        {
            var (map, results) = (Projection.Create(kind, 600, 30, 0, new() { CacheBytes = 5000 }), new DenseMatrix<float>(64, 30));
            Parallel.For(0, 64, row => map.Apply<float>(rows.Row(row), results.Row(row)));
            Samples.AssertSameBytes(map.Apply(rows), results);
        }
    }

    [Fact]
    public void ACancelledCallStops() => Assert.Throws<OperationCanceledException>(() =>
        Projection.Create(ProjectionKind.Hadamard, 8, 4)
            .Apply(Samples.Dense<float>(5, 8), new RunOptions { CancellationToken = new(true) }));
}
