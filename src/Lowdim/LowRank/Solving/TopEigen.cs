namespace Lowdim;

/// <summary>The leading eigenpairs of a matrix in memory, by whichever method is quicker.</summary>
internal static class TopEigen
{
    /// <summary>The largest square matrix that is ever formed: 512 MB of doubles.</summary>
    public const int MaxSize = 8192;

    private const int MinRowsForIteration = 1400;

    // Products are cheap here, so iteration goes on until it is as good as the direct method for any use.
    private static readonly IterationLimits Tight = new(Tolerance: 1e-10, MaxIterations: 150, Seed: 0);

    public static bool Iterates(long size, int count) => size >= MinRowsForIteration && count <= size / 32;

    public static Eigenpairs Of(DenseMatrix<double> matrix, int count, RunOptions run)
    {
        if (Iterates(matrix.Rows, count))
        {
            var pairs = BlockKrylov.Solve(SymmetricOperator.Of(matrix, run), count, Tight, run.Silent);
            if (pairs.Iterations < Tight.MaxIterations)
            {
                return pairs with { Iterations = 0 };
            }
        }

        return Of(matrix, new SymmetricEigen(matrix, run), count, run);
    }

    public static Eigenpairs Of(DenseMatrix<double> matrix, SymmetricEigen eigen, int count, RunOptions run)
    {
        var product = SymmetricOperator.Of(matrix, run);
        var vectors = eigen.Vectors(count, run);
        return Eigenpairs.Measure(eigen.Values[..count], vectors, product.Apply(vectors), product.FloorFor(eigen.Values));
    }
}
