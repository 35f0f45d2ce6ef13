using System.Numerics.Tensors;
using Microsoft.Extensions.VectorData;
using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

/// <summary>One of the contract's distance functions, in doubles so that no finite vector overflows.</summary>
/// <param name="Score">The score of two vectors.</param>
/// <param name="IsSimilarity">Whether a higher score is nearer.</param>
/// <param name="IndexMetric">The metric of an index that ranks alike, or null if every vector is to be measured.</param>
internal sealed record Distance(Distance.Function Score, bool IsSimilarity, string? IndexMetric)
{
    private static readonly Dictionary<string, Distance> Known = new()
    {
        [DistanceFunction.CosineSimilarity] = new(Cosine, true, "cosine"),
        [DistanceFunction.CosineDistance] = new((x, y) => 1 - Cosine(x, y), false, "cosine"),
        [DistanceFunction.DotProductSimilarity] = new((x, y) => TensorPrimitives.Dot(x, y), true, "dot"),
        [DistanceFunction.NegativeDotProductSimilarity] = new((x, y) => -TensorPrimitives.Dot(x, y), false, "dot"),
        [DistanceFunction.EuclideanDistance] = new((x, y) => TensorPrimitives.Distance(x, y), false, "l2"),
        [DistanceFunction.EuclideanSquaredDistance] = new((x, y) => TensorPrimitives.SumOfSquares(Difference(x, y)), false, "l2"),

        // A rotation does not keep these two, so codes cannot estimate them.
        [DistanceFunction.ManhattanDistance] = new((x, y) => TensorPrimitives.SumOfMagnitudes(Difference(x, y)), false, null),
        [DistanceFunction.HammingDistance] = new((x, y) => TensorPrimitives.HammingDistance(x, (ReadOnlySpan<double>)y), false, null),
    };

    /// <summary>It may overwrite the vector.</summary>
    public delegate double Function(ReadOnlySpan<double> query, Span<double> vector);

    public static Distance Of(VectorPropertyModel property) =>
        !Known.TryGetValue(property.DistanceFunction ?? DistanceFunction.CosineSimilarity, out var distance)
            ? throw new NotSupportedException(
                $"'{property.ModelName}' has the distance function '{property.DistanceFunction}'. "
                + $"The store has {string.Join(", ", Known.Keys)}.")
            : property.IndexKind == IndexKind.Flat ? distance with { IndexMetric = null } : distance;

    public static SearchMetric MetricOf(string name) => name switch
    {
        "cosine" => SearchMetric.Cosine,
        "dot" => SearchMetric.InnerProduct,
        _ => SearchMetric.L2,
    };

    /// <summary>Turns a score into a number that is smaller for what is nearer, and back.</summary>
    public double Rank(double score) => IsSimilarity ? -score : score;

    // A vector of zeros has no direction, and counts as at a right angle to all.
    private static double Cosine(ReadOnlySpan<double> x, Span<double> y)
    {
        var (xx, yy) = (TensorPrimitives.Dot(x, x), TensorPrimitives.Dot<double>(y, y));
        return xx == 0 || yy == 0 ? 0 : Math.Clamp(TensorPrimitives.Dot(x, y) / Math.Sqrt(xx * yy), -1, 1);
    }

    private static ReadOnlySpan<double> Difference(ReadOnlySpan<double> x, Span<double> y)
    {
        TensorPrimitives.Subtract(y, x, y);
        return y;
    }
}
