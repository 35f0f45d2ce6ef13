using System.Numerics;

namespace Lowdim.Tests;

/// <summary>What holds for all eleven kinds.</summary>
[Trait("Category", "Kernel")]
public class EveryKindTests
{
    private static readonly ProjectionOptions NeverCached = new() { CacheBytes = 0 };

    public static TheoryData<ProjectionKind> Kinds => [.. Enum.GetValues<ProjectionKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void DenseAndSparseRowsGiveThePlainProductWithTheExportedMatrix(ProjectionKind kind)
    {
        foreach (var (rows, inputs, outputs) in new[] { (1, 1, 1), (2, 7, 3), (3, 33, 33), (17, 255, 65), (35, 512, 9), (20, 771, 130) })
        {
            CheckProduct<float>(Projection.Create(kind, inputs, outputs, 3), rows);
            CheckProduct<double>(Projection.Create(kind, inputs, outputs, 3), rows);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void BytesDoNotDependOnThreadsBlocksOrTheCache(ProjectionKind kind)
    {
        CheckBytes<float>(kind);
        CheckBytes<double>(kind);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TilesOfTheMatrixEqualTheWhole(ProjectionKind kind)
    {
        var map = Projection.Create(kind, 600, 40, 5);
        Samples.AssertSameBytes(map.ToMatrix<float>().Slice(251, 70), map.GetMatrixRows<float>(251, 70));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheInverseIsTheShortestPreimage(ProjectionKind kind)
    {
        foreach (var (inputs, outputs) in new[] { (300, 40), (40, 40), (5, 4) })
        {
            var map = Projection.Create(kind, inputs, outputs, 2);
            var reduced = map.Apply(Samples.Dense<double>(5, inputs));
            var back = map.Invert(reduced);
            Samples.AssertClose(reduced, map.Apply(back), 1e-7);
            var matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfRowArrays(map.ToMatrix<double>().ToRows());
            Samples.AssertClose(Samples.PlainProduct(reduced, new(outputs, inputs, matrix.PseudoInverse().ToRowMajorArray())), back, 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void NaNAndInfinityAreNamedWhereverTheyAre(ProjectionKind kind)
    {
        var map = Projection.Create(kind, 70, 2);
        for (int column = 0; column < 70; column++)
        {
            var rows = Samples.Dense<float>(20, 70);
            rows[17, column] = column % 2 == 0 ? float.NaN : float.PositiveInfinity;
            Assert.Contains($"Row 18, column {column + 1} ", Assert.Throws<LowdimException>(() => map.Apply(rows)).Message);
            Assert.Contains($"Row 18, column {column + 1} ", Assert.Throws<LowdimException>(() => map.Apply(rows.ToSparse())).Message);
            Assert.Contains(
                $"Column {column + 1} ", Assert.Throws<LowdimException>(() => map.Apply<float>(rows.Row(17), new float[2])).Message);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ASavedMapIsSmallAndComesBackTheSame(ProjectionKind kind)
    {
        using var folder = new TempFolder();
        var options = new ProjectionOptions
        {
            Density = kind == ProjectionKind.VerySparse ? 0.1 : null,
            Nonzeros = kind == ProjectionKind.Sparse ? 3 : null,
        };
        var map = Projection.Create(kind, 100, 10, ulong.MaxValue, options);
        map.Save(folder["map.lowdim"]);
        Assert.InRange(new FileInfo(folder["map.lowdim"]).Length, 1, 4096);
        Samples.AssertSameBytes(map.ToMatrix<float>(), Projection.Load(folder["map.lowdim"]).ToMatrix<float>());
    }

    // The mean of 400 x 50 chi-square terms has a deviation of 1%, so a scale that is 5% off (10% squared) is far outside.
    [Theory]
    [MemberData(nameof(Kinds))]
    public void LengthsAreKeptOnAverageOverSeeds(ProjectionKind kind)
    {
        var row = Samples.Dense<double>(1, 100);
        var results = Enumerable.Range(0, 400).SelectMany(seed =>
            Projection.Create(kind, 100, 50, (ulong)seed).Apply(row).Values.ToArray()).ToArray();
        double ratio = kind == ProjectionKind.Cauchy
            ? results.Select(Math.Abs).Order().ElementAt(results.Length / 2) / row.Values.ToArray().Sum(Math.Abs)
            : results.Sum(x => x * x) / 400 / row.Values.ToArray().Sum(x => x * x);
        Assert.InRange(ratio, 0.96, 1.04);
    }

    private static void CheckProduct<T>(Projection map, int rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var input = Samples.Dense<T>(rows, map.Inputs, density: 0.7);
        var expected = Samples.PlainProduct(input, map.ToMatrix<T>());
        double allowed = 4 * Math.Sqrt(map.Inputs) * Samples.Epsilon<T>();
        Samples.AssertClose(expected, map.Apply(input), allowed);
        Samples.AssertClose(expected, map.Apply(input.ToSparse()), allowed);
    }

    private static void CheckBytes<T>(ProjectionKind kind)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var dense = Samples.Dense<T>(53, 777, density: 0.3);
        foreach (var rows in new RowMatrix<T>[] { dense, dense.ToSparse() })
        {
            var expected = Projection.Create(kind, 777, 50).Apply(rows, new RunOptions { Threads = 1 });
            foreach (var (options, threads, blockRows) in new[] { (new(), 3, 53), (new(), 2, 1), (new(), 7, 19), (NeverCached, 3, 20) })
            {
                var projected = Projection.Create(kind, 777, 50, 0, options).Apply(rows.AsSource());
                T[] values = [.. projected.Read<T>(blockRows, new() { Threads = threads })
                    .SelectMany(block => block.Values.ToDense().Values.ToArray())];
                Samples.AssertSameBytes(expected, new(53, 50, values));
            }

            var (map, single) = (Projection.Create(kind, 777, 50, 0, NeverCached), new DenseMatrix<T>(1, 50));
            if (rows is SparseMatrix<T> sparse)
            {
                map.Apply<T>(sparse.RowIndices(52), sparse.RowValues(52), single.Row(0));
            }
            else
            {
                map.Apply<T>(dense.Row(52), single.Row(0));
            }

            Samples.AssertSameBytes(expected.Slice(52, 1), single);
        }
    }
}
