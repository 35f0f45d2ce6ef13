using System.Runtime;

namespace Lowdim.Tests;

/// <summary>What a map allocates. These tests run alone, as others could take pooled arrays or have the pool trimmed.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(MemoryTests))]
public class MemoryTests
{
    // A background collection adds up to 8 KB to the count of a thread that allocates nothing. The project file turns those off.
    public MemoryTests() => Assert.Equal(GCLatencyMode.Batch, GCSettings.LatencyMode);

    [Theory]
    [Trait("Category", "Kernel")]
    [MemberData(nameof(EveryKindTests.Kinds), MemberType = typeof(EveryKindTests))]
    public void OneVectorAllocatesNothing(ProjectionKind kind)
    {
        float[] vector = Samples.Dense<float>(1, 600).Values.ToArray(), result = new float[40];
        int[] indices = [3, 300, 599];
        foreach (var options in new ProjectionOptions[] { new(), new() { CacheBytes = 0 } })
        {
            var map = Projection.Create(kind, 600, 40, options: options);
            long Allocated()
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                map.Apply<float>(vector, result);
                map.Apply<float>(indices, vector.AsSpan(0, 3), result);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }

            Allocated();
            Assert.Equal(0, Allocated());
        }
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void OneCodeAllocatesNothing()
    {
        var rows = Samples.Dense<float>(2, 600);
        foreach (var quantizer in new[] { Quantizer.Create<float>(rows.Row(0), 3), QuantizerTests.WithAxes(rows, 5) })
        {
            var (code, decoded, prepared) = (new byte[quantizer.CodeBytes], new double[600], new float[quantizer.PreparedQueryLength]);
            long Allocated()
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                quantizer.Encode<float>(rows.Row(1), code);
                quantizer.Decode<double>(code, decoded);
                quantizer.PrepareQuery<double>(decoded, prepared);
                quantizer.EstimateSquaredDistance(prepared, code);
                quantizer.EstimateInnerProduct(prepared, code);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }

            Allocated();
            Assert.Equal(0, Allocated());
        }
    }

    [Theory]
    [InlineData(ProjectionKind.Sparse)]
    [InlineData(ProjectionKind.VerySparse)]
    [InlineData(ProjectionKind.Gaussian)]
    [InlineData(ProjectionKind.Sign)]
    [InlineData(ProjectionKind.Achlioptas)]
    [InlineData(ProjectionKind.Sample)]
    [InlineData(ProjectionKind.Cauchy)]
    public void TheWidestSparseRowsTakeAlmostNoMemory(ProjectionKind kind)
    {
        var row = new SparseMatrix<double>(int.MaxValue, new[] { 0, 1 }, new[] { int.MaxValue - 1 }, new[] { 2.0 });
        long before = GC.GetAllocatedBytesForCurrentThread();
        var map = Projection.Create(kind, int.MaxValue, 1000);
        var projected = map.Apply(row, new RunOptions { Threads = 1 });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        Samples.AssertClose(
            Samples.PlainProduct(new(1, 1, new[] { 2.0 }), map.GetMatrixRows<double>(int.MaxValue - 1, 1)), projected, 1e-15);
    }

    [Fact]
    public void AMapBeyondTheCacheIsNeverHeldWhole()
    {
        var (row, map) = (Samples.Dense<float>(1, 200_000), Projection.Create(ProjectionKind.Gaussian, 200_000, 1000));
        long before = GC.GetAllocatedBytesForCurrentThread();
        var projected = map.Apply(row, new RunOptions { Threads = 1 });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
        Assert.InRange(projected.Values.ToArray().Sum(x => x * x) / row.Values.ToArray().Sum(x => x * x), 0.8, 1.2);
    }

    [Theory]
    [InlineData(ProjectionKind.Sign, 1)]
    [InlineData(ProjectionKind.Achlioptas, 2)]
    public void CachedSignMapsTakeTheirFewBitsAnEntry(ProjectionKind kind, int bits)
    {
        var (vector, result, map) = (new float[8192], new float[1024], Projection.Create(kind, 8192, 1024));
        long before = GC.GetAllocatedBytesForCurrentThread();
        map.Apply<float>(vector, result);
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) * 8.0 / (8192 * 1024), bits, bits + 0.1);
    }
}
