namespace Lowdim.Tests;

internal static class CodeFiles
{
    public static byte[] ToBytes(this CompressionPlan plan, RunOptions? run = null)
    {
        var stream = new MemoryStream();
        plan.Write(stream, run);
        return stream.ToArray();
    }

    /// <summary>The file that a plan writes, read back.</summary>
    public static CompressedRows Reopened(this CompressionPlan plan) => CompressedRows.Load(new MemoryStream(plan.ToBytes()));

    /// <summary>Rows whose column j has a size of 1 / (1 + j / 4), so that fitted axes pay.</summary>
    public static DenseMatrix<float> Steep(int rows, int columns, int seed = 1)
    {
        var values = Samples.Dense<float>(rows, columns, seed);
        return Samples.Of<float>(rows, columns, (i, j) => values[i, j] / (1 + (j / 4.0)));
    }
}
