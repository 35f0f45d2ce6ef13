using System.Numerics;

namespace Lowdim;

/// <summary>Carries soft assignments back to any rows that stand for the same samples, and sums each Gaussian's moments there.</summary>
/// <param name="members">For each mixture, the rising numbers of its rows.</param>
/// <param name="assignments">For each mixture, what <see cref="Mixture.Assign"/> says of those rows.</param>
/// <param name="kind">The form of their covariances.</param>
internal sealed class Lifting(int[][] members, DenseMatrix<double>[] assignments, CovarianceKind kind)
{
    private const long MaxValues = 1 << 26;
    private const long MaxMatrixValues = 1 << 24;
    private const int MaxMatrixColumns = 1024;

    // Diagonal models need whole covariances only for their eccentricity, which is worth about a second.
    private const long MaxOptionalProducts = 1L << 33;

    // Most shares are this small, and each would cost a product as wide as the original rows.
    private const double MinShare = 1e-8;

    private int Count => assignments.Sum(shares => shares.Columns - 1);

    public bool Fits(int columns) => (long)Count * columns <= MaxValues;

    /// <summary>The moments of each mixture's Gaussians, in one pass. They hold whole covariances if those are small.</summary>
    public WeightedMoments[][] Measure<T>(RowSource source, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long total = members.Sum(rows => rows.Length), square = (long)source.Columns * source.Columns;
        bool isMatrix = source.Columns <= MaxMatrixColumns && Count * square <= MaxMatrixValues
            && (kind.IsMatrix() || total * square <= MaxOptionalProducts);
        bool staysSparse = source.IsSparse && !isMatrix;
        (int Mixture, int Gaussian)[] all =
            [.. assignments.SelectMany((shares, mixture) => Enumerable.Range(0, shares.Columns - 1)
                .Select(gaussian => (mixture, gaussian)))];
        var moments = Start(new double[source.Columns], isMatrix);
        int first = 0;
        foreach (var block in EvenBlocks.Read<T>(source, source.BlockRows, run))
        {
            RowMatrix<double> rows = staysSparse ? block.Copy<double>() : block.ToDense().In<T, double>();
            Work.For(all.Length, run.Silent, i =>
            {
                ref var target = ref moments[all[i].Mixture][all[i].Gaussian];
                double[] weights = WeightsOf(all[i].Mixture, all[i].Gaussian, first, rows.Rows);
                if (rows is SparseMatrix<double> sparse)
                {
                    target.Add(sparse, weights);
                    return;
                }

                // Sums around a row of another Gaussian, such as one of outliers, would cancel.
                int heaviest = LogSpace.IndexOfGreatest(weights);
                target = target.Weight == 0 && weights[heaviest] > 0 ? new(rows.Stored(heaviest).ToArray(), isMatrix) : target;
                target.Add(rows.ToDense().AsStrided(), weights, stride: 1);
            });
            first += rows.Rows;
        }

        return first == total ? moments : throw new LowdimException("The rows changed between two readings.");
    }

    private WeightedMoments[][] Start(double[] origin, bool isMatrix) => Array.ConvertAll(
        assignments, shares => Enumerable.Range(0, shares.Columns - 1).Select(_ => new WeightedMoments(origin, isMatrix)).ToArray());

    private double[] WeightsOf(int mixture, int gaussian, int firstRow, int count)
    {
        double[] weights = new double[count];
        int[] rows = members[mixture];
        int found = Array.BinarySearch(rows, firstRow);
        for (int i = found < 0 ? ~found : found; i < rows.Length && rows[i] < firstRow + count; i++)
        {
            weights[rows[i] - firstRow] = assignments[mixture][i, gaussian] is >= MinShare and double share ? share : 0;
        }

        return weights;
    }
}
