using Lowdim.Kernels;

namespace Lowdim;

/// <summary>The leading eigenvalues of a symmetric matrix C, and how well each is known.</summary>
/// <param name="Values">From the greatest down.</param>
/// <param name="Vectors">One a row.</param>
/// <param name="Residuals">The measured length of C v - value v.</param>
/// <param name="Floors">An estimate of the error that rounding leaves in C along each vector. No iteration removes it.</param>
internal sealed record Eigenpairs(double[] Values, DenseMatrix<double> Vectors, double[] Residuals, double[] Floors)
{
    /// <summary>The share of the greatest eigenvalue that double precision blurs.</summary>
    public const double DoubleNoise = 4e-15;

    public int Count => Values.Length;

    public int Iterations { get; init; }

    /// <summary>Measures the residuals from <paramref name="images"/>, the vectors times C, which it overwrites.</summary>
    public static Eigenpairs Measure(double[] values, DenseMatrix<double> vectors, DenseMatrix<double> images, double floor)
    {
        // Relative to the greatest value, the squares stay in range.
        double unit = Math.Max(values.Max(Math.Abs), 1e-300);
        for (int j = 0; j < values.Length; j++)
        {
            Elementwise.AddScaled<double>(vectors.Row(j), -values[j], images.Row(j));
            Elementwise.Scale(images.Row(j), 1 / unit);
        }

        return new(
            values, vectors, Array.ConvertAll(images.RowSquares(), square => unit * Math.Sqrt(square)), [.. values.Select(_ => floor)]);
    }

    /// <summary>The error of a pair as a share of its value.</summary>
    public double RelativeError(int j) => Values[j] > 0 ? Math.Max(Residuals[j], Floors[j]) / Values[j] : double.PositiveInfinity;

    /// <summary>Whether a value cannot be told from zero, or is below it.</summary>
    public bool IsNull(int j) => Values[j] <= 2 * Floors[j];

    /// <summary>Whether rounding may be over 1% of a value, which is too much to divide by it.</summary>
    public bool IsBlurred(int j) => Values[j] <= 100 * Floors[j];

    /// <summary>How many pairs, from the first on, pass a test.</summary>
    public int Leading(Func<int, bool> holds) => Enumerable.Range(0, Count).TakeWhile(holds).Count();

    public Eigenpairs Take(int count) =>
        new(Values[..count], Vectors.Slice(0, count), Residuals[..count], Floors[..count]) { Iterations = Iterations };

    public Eigenpairs Concat(Eigenpairs rest) => new(
        [.. Values, .. rest.Values],
        new(Count + rest.Count, Vectors.Columns, (double[])[.. Vectors.Values.Span, .. rest.Vectors.Values.Span]),
        [.. Residuals, .. rest.Residuals],
        [.. Floors, .. rest.Floors])
    {
        Iterations = Iterations + rest.Iterations,
    };

    public Eigenpairs RaiseFloors(Func<int, double> by) => this with { Floors = [.. Floors.Select((floor, j) => floor + by(j))] };
}
