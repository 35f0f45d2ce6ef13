namespace Lowdim;

/// <summary>A symmetric matrix C that is known by its products.</summary>
/// <param name="Size">Its rows and columns.</param>
/// <param name="Apply">Gives a new matrix that holds C v for each row v.</param>
internal sealed record SymmetricOperator(int Size, Func<DenseMatrix<double>, DenseMatrix<double>> Apply)
{
    /// <summary>The rounding error of a product, as a share of the greatest eigenvalue plus <see cref="Cancelled"/>.</summary>
    public double Noise { get; init; } = Eigenpairs.DoubleNoise;

    /// <summary>The size of what a product adds and takes away again, as implicit centring does.</summary>
    public double Cancelled { get; init; }

    /// <summary>The greatest eigenvalue that was taken out of a square A^T A, or 0. Products with A still round at its root.</summary>
    public double Removed { get; init; }

    /// <summary>What rounding leaves of the values that were taken out.</summary>
    public double LeftBehind => Noise * Noise * (Removed + Cancelled);

    /// <summary>Whether a product reads a file, so that few products of many vectors are best.</summary>
    public bool IsCostly { get; init; }

    public static SymmetricOperator Of(DenseMatrix<double> matrix, RunOptions run) =>
        new(matrix.Rows, vectors => matrix.TimesTranspose(vectors, run).Transpose());

    public double FloorFor(IEnumerable<double> values) => Removed == 0
        ? Noise * (values.Max(Math.Abs) + Cancelled)
        : (Math.Sqrt(LeftBehind) * Math.Sqrt(values.Max(Math.Abs))) + LeftBehind;
}
