using static System.FormattableString;

namespace Lowdim;

/// <summary>The probability that any pair of rows fails, as the sum of their risks, solved for each of its variables.</summary>
internal sealed class UnionBound(DimensionBound bound, long rows, int? columns)
{
    // The tails are computed by series that take about sqrt(k) terms and lose digits as k grows.
    private const long MaxDimensions = 1L << 37;

    // A lone row is planned as one pair, since more rows may follow through the saved model.
    private readonly double _pairs = Math.Max(1, rows * (rows - 1.0) / 2);

    public double Failure(long dimensions, double eps) => Math.Min(1, _pairs * bound switch
    {
        DimensionBound.ChiSquare => Concentration.ChiSquare(dimensions, eps),
        DimensionBound.Beta => Concentration.Beta(dimensions, columns!.Value, eps),
        DimensionBound.Median => Concentration.Median(dimensions, eps),
        _ => Concentration.Achlioptas(dimensions, eps),
    });

    /// <summary>The least k that fails with at most this probability.</summary>
    public long Dimensions(double eps, double failure)
    {
        if (bound is DimensionBound.Classic or DimensionBound.Achlioptas)
        {
            double dimensions = Math.Ceiling(2 * (Math.Log(2 * _pairs) - Math.Log(failure)) / Concentration.Rate(eps));
            return dimensions <= MaxDimensions ? (long)dimensions : throw TooMany(eps);
        }

        // A median of an even number is bounded less well than one of the odd number before it.
        long DimensionsAt(long step) => bound == DimensionBound.Median ? (2 * step) - 1 : step;
        long low = 0, high = 1;
        while (Failure(DimensionsAt(high), eps) > failure)
        {
            (low, high) = (high, high < MaxDimensions ? 2 * high : throw TooMany(eps));
        }

        while (high - low > 1)
        {
            long middle = (low + high) / 2;
            (low, high) = Failure(DimensionsAt(middle), eps) > failure ? (middle, high) : (low, middle);
        }

        return DimensionsAt(high);
    }

    /// <summary>The least eps that fails with at most this probability, or null if the bound gives none.</summary>
    public double? Eps(long dimensions, double failure)
    {
        if (bound == DimensionBound.Beta && dimensions >= columns)
        {
            return 0;
        }

        double low = 0, high = Math.BitDecrement(1.0);
        while (Failure(dimensions, high) > failure)
        {
            if (bound is DimensionBound.Classic or DimensionBound.Achlioptas || high > 1e15)
            {
                return null;
            }

            (low, high) = (high, 2 * high);
        }

        while (high - low > 1e-9 * high)
        {
            double middle = (low + high) / 2;
            (low, high) = Failure(dimensions, middle) > failure ? (middle, high) : (low, middle);
        }

        return high;
    }

    private static LowdimException TooMany(double eps) => new(Invariant($"eps {eps} needs over 10^11 dimensions. Use a larger eps."));
}
