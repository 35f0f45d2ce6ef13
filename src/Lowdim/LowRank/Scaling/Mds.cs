using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Classical multidimensional scaling (Torgerson): coordinates from the leading eigenvectors of -H D2 H / 2, where D2 holds the
/// squared distances and H subtracts the mean.
/// </summary>
public sealed class Mds
{
    // The whole spectrum takes seconds at this size, and minutes at the largest.
    private const int MaxRowsForAllEigenvalues = 3000;
    private const int MaxRowsForStress = 2000;

    private Mds(RowBlock<double> coordinates, IReadOnlyList<double> eigenvalues) => (Coordinates, Eigenvalues) = (coordinates, eigenvalues);

    /// <summary>One row of k coordinates for each point, with its id and label.</summary>
    public RowBlock<double> Coordinates { get; }

    /// <summary>The k greatest eigenvalues. An axis whose value is not above zero has coordinates of zero.</summary>
    public IReadOnlyList<double> Eigenvalues { get; }

    /// <summary>The least eigenvalue if it is negative beyond rounding, else 0. It is 0 if the distances are Euclidean.</summary>
    public double LeastEigenvalue { get; private init; }

    /// <summary>How many eigenvalues are negative. It is null for a matrix of over 3,000 points that has any.</summary>
    public int? NegativeEigenvalues { get; private init; }

    /// <summary>Their share of the sum of all eigenvalues' magnitudes, where they are counted.</summary>
    public double? NegativeShare { get; private init; }

    /// <summary>The root of sum (given distance - new distance)^2 over sum (given distance)^2.</summary>
    public double Stress { get; private init; }

    /// <summary>The points whose pairs the stress covers: all of a distance matrix, and up to 2,000 otherwise.</summary>
    public int StressRows { get; private init; }

    /// <summary>As <see cref="Pca.Residual"/>.</summary>
    public double Residual { get; private init; }

    /// <summary>What the user should know.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; private init; } = [];

    /// <summary>Scales points by their Euclidean distances. The coordinates are their PCA scores, so no n x n matrix is needed.</summary>
    /// <typeparam name="T">The precision of the data.</typeparam>
    /// <exception cref="LowdimException">The options do not suit the data, or a value is NaN or infinite.</exception>
    public static Mds FromPoints<T>(RowSource rows, int dimensions, ulong seed = 0, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        run ??= RunOptions.Default;
        rows = rows.Repeatable<T>(run);
        var (pca, scores) = Pca.FitAndApply<T>(rows, new() { Components = dimensions, Seed = seed }, run);
        var found = scores.ReadAll<T>(run);
        var coordinates = new RowBlock<double>(found.Values.Copy<double>()) { Ids = found.Ids, Labels = found.Labels };
        int affordable = rows.IsSparse ? MaxRowsForStress : (int)Math.Clamp(Math.Sqrt(2e10 / rows.Columns), 32, MaxRowsForStress);
        long[] numbers = RowPicker.Spread(pca.TrainingRows, affordable, seed);
        var sample = RowPicker.Pick<T>(rows, numbers, run).Values;
        double Distance(int i, int j) => Math.Sqrt(RowDistance.Between(sample, i, sample, j, DistanceMetric.L2));
        return new(coordinates, [.. pca.SingularValues.Select(value => value * value)])
        {
            NegativeEigenvalues = 0,
            NegativeShare = 0,
            Stress = StressOf(RowPicker.Pick<double>(coordinates.AsSource(), numbers, run).Values.ToDense(), Distance, run),
            StressRows = numbers.Length,
            Residual = pca.Residual,
            Diagnostics = pca.TrainingRows == rows.Columns && DistanceMatrix.Resembles(sample, numbers)
                ? [.. pca.Diagnostics, LooksLikeDistances]
                : pca.Diagnostics,
        };
    }

    /// <summary>The same for rows in memory.</summary>
    public static Mds FromPoints<T>(RowMatrix<T> rows, int dimensions, ulong seed = 0, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => FromPoints<T>(RowSource.Of(rows), dimensions, seed, run);

    /// <summary>Scales up to 8,192 points from their distances: a symmetric matrix, or one triangle with zeros in the other.</summary>
    /// <exception cref="LowdimException">The matrix is too large, or does not hold distances.</exception>
    public static Mds FromDistances(RowSource distances, int dimensions, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(distances);
        run ??= RunOptions.Default;
        int size = distances.Columns;
        if (dimensions < 1 || dimensions > size)
        {
            throw new LowdimException($"k must be from 1 to the {English.Count(size, "point")} of the matrix, not {dimensions}.");
        }

        return SolverMemory.WithSquare(size, dimensions, "points", () => Scale(DistanceMatrix.Read(distances, run), dimensions, run));
    }

    private static Mds Scale(RowBlock<double> given, int dimensions, RunOptions run)
    {
        int size = given.Values.Rows;
        var matrix = given.Values.ToDense();
        var products = matrix.Copy<double>();
        Elementwise.Multiply<double>(products.Values.Span, matrix.Values.Span);
        Elementwise.Scale(products.Values.Span, -0.5);
        products = TallMatrix.CenterBothWays(products);
        var eigen = size <= MaxRowsForAllEigenvalues ? new SymmetricEigen(products, run) : null;
        var pairs = eigen is null ? TopEigen.Of(products, dimensions, run) : TopEigen.Of(products, eigen, dimensions, run);

        // Distances are seldom written with more digits than a float has.
        double noise = 1e-6 * pairs.Values[0], least = eigen?.Values[^1] ?? MinOf(products, pairs.Values[0], run);
        int positive = pairs.Leading(j => !pairs.IsBlurred(j) && pairs.Values[j] > (-least < noise ? -2 * least : 0));
        var coordinates = pairs.Vectors.Transpose();
        Loadings.OrientAndWeigh(coordinates, null, run);
        for (int i = 0; i < coordinates.Values.Length; i++)
        {
            coordinates.Values.Span[i] = i % dimensions < positive
                ? coordinates.Values.Span[i] * Math.Sqrt(pairs.Values[i % dimensions])
                : 0;
        }

        double[]? negative = least >= -noise ? [] : eigen?.Values.Where(value => value < -noise).ToArray();
        double residual = Enumerable.Range(0, positive).Select(pairs.RelativeError).DefaultIfEmpty().Max();
        return new(given with { Values = coordinates }, pairs.Values.AsReadOnly())
        {
            LeastEigenvalue = least < -noise ? least : 0,
            NegativeEigenvalues = negative?.Length,
            NegativeShare = negative is [] ? 0 : -negative?.Sum() / eigen?.Values.Sum(Math.Abs),
            Stress = StressOf(coordinates, (i, j) => matrix[i, j], run),
            StressRows = size,
            Residual = residual,
            Diagnostics = [.. WarningsFor(pairs.Values, positive, least < -noise ? least : 0, residual)],
        };
    }

    private static Diagnostic LooksLikeDistances => new(
        "looks-like-distances",
        $"The rows were taken as points, but look like a matrix of distances. If they are, give {Setting.Distances}.");

    private static IEnumerable<Diagnostic> WarningsFor(double[] values, int positive, double least, double residual)
    {
        if (residual > 1e-4)
        {
            yield return new(
                "not-converged", $"Rounding leaves a residual of {residual:G2} on the weakest axis. Ask for fewer coordinates.");
        }

        if (positive < values.Length)
        {
            yield return new(
                "low-rank", $"Only {positive} of the {values.Length} eigenvalues are above zero, so the other coordinates are 0.");
        }

        if (positive > 0 && -least > values[positive - 1])
        {
            yield return new(
                "not-euclidean", $"The distances are far from Euclidean: the eigenvalue {least:G4} outweighs that of axis {positive}.");
        }
    }

    // Subtracted from the greatest value, the least is the greatest of a matrix without negative ones.
    private static double MinOf(DenseMatrix<double> matrix, double greatest, RunOptions run)
    {
        var product = SymmetricOperator.Of(matrix, run);
        var turned = new SymmetricOperator(matrix.Rows, vectors =>
        {
            var images = product.Apply(vectors);
            Elementwise.Scale(images.Values.Span, -1);
            Elementwise.AddScaled<double>(vectors.Values.Span, greatest, images.Values.Span);
            return images;
        });
        return greatest - BlockKrylov.Solve(turned, 1, new(Tolerance: 1e-6, MaxIterations: 150, Seed: 0), run).Values[0];
    }

    private static double StressOf(DenseMatrix<double> coordinates, Func<int, int, double> given, RunOptions run)
    {
        var (errors, squares) = (new double[coordinates.Rows], new double[coordinates.Rows]);
        Work.For(coordinates.Rows, run, i =>
        {
            var (error, square) = (0.0, 0.0);
            for (int j = 0; j < i; j++)
            {
                double distance = given(i, j),
                    gap = distance - Math.Sqrt(RowDistance.Between(coordinates, i, coordinates, j, DistanceMetric.L2));
                (error, square) = (error + (gap * gap), square + (distance * distance));
            }

            (errors[i], squares[i]) = (error, square);
        });
        return squares.Sum() == 0 ? 0 : Math.Sqrt(errors.Sum() / squares.Sum());
    }
}
