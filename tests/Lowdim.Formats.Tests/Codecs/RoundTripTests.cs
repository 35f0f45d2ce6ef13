using System.Numerics;

namespace Lowdim.Formats.Tests;

public sealed class RoundTripTests : FormatTest
{
    [Theory]
    [InlineData("npy", true)]
    [InlineData("npy.gz", true)]
    [InlineData("fvecs", false)]
    [InlineData("svm", true)]
    [InlineData("mtx", true)]
    [InlineData("parquet", true)]
    [InlineData("arrow", true)]
    public void AnyMatrixComesBackExactlyAndItsBytesDoNotDependOnTheBlocks(string extension, bool holdsDouble)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20; trial++)
        {
            RoundTrip(extension, random, () => BitConverter.Int32BitsToSingle((int)random.NextInt64()));
            if (holdsDouble)
            {
                RoundTrip(
                    extension, random, () => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)));
            }
        }
    }

    private void RoundTrip<T>(string extension, Random random, Func<T> anyValue)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var dense = new DenseMatrix<T>(random.Next(1, 40), random.Next(1, 20));
        double density = random.NextDouble();
        List<int> starts = [0];
        List<int> indices = [];
        List<T> stored = [];
        for (int row = 0; row < dense.Rows; row++)
        {
            foreach (int column in Enumerable.Range(0, dense.Columns).Where(_ => random.NextDouble() < density))
            {
                indices.Add(column);
                stored.Add(dense[row, column] = anyValue());
            }

            starts.Add(indices.Count);
        }

        var sparse = new SparseMatrix<T>(dense.Columns, starts.ToArray(), indices.ToArray(), stored.ToArray());
        string[] labels = [.. Enumerable.Range(0, dense.Rows).Select(row => $"{row % 3}")];
        var block = new RowBlock<T>(random.Next(2) == 0 ? dense : sparse) { Labels = labels };
        string whole = Write("whole." + extension, block);
        string pieces = Write("pieces." + extension, block, random.Next(1, 9), rowsKnown: false);
        if (!extension.EndsWith(".gz", StringComparison.Ordinal))
        {
            Assert.Equal(File.ReadAllBytes(whole), File.ReadAllBytes(pieces));
        }

        using var file = DataFile.Open(pieces);
        AssertSameRows([.. dense.Copy<double>().Values.ToArray().Chunk(dense.Columns)], RowsOf<T>(file, random.Next(1, 9)));
        Assert.Equal(extension is "svm" or "parquet" or "arrow" ? labels : null, file.ReadAll<T>().Labels);
    }
}
