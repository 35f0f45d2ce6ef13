using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Some Gaussian densities over the same columns.</summary>
internal sealed class Gaussians
{
    private const long MaxPartValues = 1 << 23;
    private const int MaxParts = 16;
    private const int MinPartRows = 256;

    private readonly double[][] _means;
    private readonly double[][] _covariances;
    private readonly double[] _logPeaks;
    private readonly Mahalanobis _distances;

    /// <param name="kind">The form of the covariances.</param>
    /// <param name="means">One for each Gaussian.</param>
    /// <param name="covariances">For each, a matrix row after row or a diagonal. Tied Gaussians have one between them.</param>
    /// <param name="run">How to factorize them.</param>
    public Gaussians(CovarianceKind kind, double[][] means, double[][] covariances, RunOptions run)
    {
        (Kind, _means, _covariances) = (kind, means, covariances);
        var factors = new (double[] Inverse, double LogDeterminant)[covariances.Length];
        Work.For(factors.Length, run, i => factors[i] = Factorize(covariances[i], run));
        (_logPeaks, _distances) = (new double[Count], new(Count, Columns, kind.IsMatrix()));
        for (int i = 0; i < Count; i++)
        {
            var (inverse, logDeterminant) = factors[i % factors.Length];
            _distances.Set(i, means[i], inverse);
            _logPeaks[i] = -0.5 * (logDeterminant + (Columns * Math.Log(2 * Math.PI)));
        }
    }

    public CovarianceKind Kind { get; }

    public int Count => _means.Length;

    public int Columns => _means[0].Length;

    /// <summary>How many covariances the floor raised.</summary>
    public int Floored { get; private init; }

    /// <summary>The number of free parameters.</summary>
    public long Parameters => ((long)Count * Columns) + (_covariances.Length * Kind switch
    {
        CovarianceKind.Spherical => 1,
        CovarianceKind.Diagonal => Columns,
        _ => Columns * (Columns + 1L) / 2,
    });

    /// <summary>The likeliest Gaussians for rows in groups, and the size of each. An empty group gets the first row as its mean.</summary>
    public static (Gaussians Gaussians, double[] Sizes) OfGroups(
        DenseMatrix<double> rows, int[] groupOfRow, int count, CovarianceKind kind, VarianceFloor floor, RunOptions run)
    {
        int[][] members = RowGroups.Members(groupOfRow, count);
        var moments = new WeightedMoments[count];
        Work.For(count, run, group =>
        {
            moments[group] = new(rows.Row(members[group].FirstOrDefault()).ToArray(), kind.IsMatrix());
            moments[group].Add(rows.Gather(members[group]).ToDense().AsStrided(), [1], stride: 0);
        });
        return (Estimate(moments, kind, floor, run), [.. moments.Select(group => group.Weight)]);
    }

    /// <summary>The likeliest Gaussians for weighted rows.</summary>
    public static Gaussians Estimate(WeightedMoments[] moments, CovarianceKind kind, VarianceFloor floor, RunOptions run)
    {
        double[][] covariances = new double[kind == CovarianceKind.Tied ? 1 : moments.Length][];
        int floored = 0;
        Work.For(covariances.Length, run, i =>
        {
            covariances[i] = kind == CovarianceKind.Tied ? WeightedMoments.Pool(moments) : moments[i].Covariance();
            if (kind == CovarianceKind.Spherical)
            {
                Array.Fill(covariances[i], covariances[i].Average());
            }

            if (floor.Raise(covariances[i], kind, run) && moments[i].Weight > 0)
            {
                Interlocked.Increment(ref floored);
            }
        });
        return new(kind, Array.ConvertAll(moments, each => each.Mean()), covariances, run) { Floored = floored };
    }

    public static Gaussians Read(ModelReader model, string prefix, CovarianceKind kind, int count, int columns)
    {
        double[][] Rows(string name, long[] shape)
        {
            double[] values = model.ReadArray<double>(prefix + name, shape);
            return Precision.IndexOfNonFinite<double>(values) < 0
                ? [.. values.Chunk(values.Length / (int)shape[0])]
                : throw model.Damaged($"{prefix}{name} holds NaN or infinity");
        }

        return new(kind, Rows("means", [count, columns]), Rows("covariances", CovarianceShape(kind, count, columns)), RunOptions.Default);
    }

    public void Write(ModelWriter model, string prefix)
    {
        model.AddArray<double>(prefix + "means", _means.SelectMany(mean => mean).ToArray(), Count, Columns);
        model.AddArray<double>(
            prefix + "covariances", _covariances.SelectMany(each => each).ToArray(), CovarianceShape(Kind, Count, Columns));
    }

    public double[] Mean(int index) => _means[index];

    public double[] Covariance(int index) => _covariances[index % _covariances.Length];

    /// <summary>Empty sums for each Gaussian, around its mean.</summary>
    public WeightedMoments[] NewMoments() => Array.ConvertAll(_means, mean => new WeightedMoments(mean, Kind.IsMatrix()));

    /// <summary>Into how many parts with sums of their own to cut the rows. It does not follow the threads, as rounding would.</summary>
    public int PartsFor(int rows) =>
        (int)Math.Clamp(Math.Min(rows / MinPartRows, MaxPartValues / ((long)Count * _covariances[0].Length)), 1, MaxParts);

    /// <summary>Writes, row after row, the logarithm of each density times its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogDensities(Strided<double> rows, ReadOnlySpan<double> logWeights, Span<double> target)
    {
        _distances.Squares(rows, target);
        for (int row = 0; row < rows.Rows; row++)
        {
            var values = target.Slice(row * Count, Count);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = values[i] < 1e290
                    ? logWeights[i] + _logPeaks[i] - (0.5 * values[i])
                    : throw new LowdimException("A row is too far from the model for its likelihood to be a number. Check its values.");
            }
        }
    }

    private static long[] CovarianceShape(CovarianceKind kind, int count, int columns) =>
        kind.IsMatrix() ? [kind == CovarianceKind.Tied ? 1 : count, columns, columns] : [count, columns];

    private (double[] Inverse, double LogDeterminant) Factorize(double[] covariance, RunOptions run) =>
        !Kind.IsMatrix() && Array.TrueForAll(covariance, variance => variance > 0)
            ? (Array.ConvertAll(covariance, variance => 1 / Math.Sqrt(variance)), covariance.Sum(Math.Log))
        : Kind.IsMatrix() && Cholesky.Of(new(Columns, Columns, covariance), shift: 0, run) is { } factor
            ? (factor.InvertFactor().Values.ToArray(), factor.LogDeterminant)
        : throw new LowdimException($"A covariance is singular, as the variance floor is lost in rounding. Raise {Setting.VarianceFloor}.");
}
