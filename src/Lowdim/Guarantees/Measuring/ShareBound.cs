namespace Lowdim;

/// <summary>
/// Upper confidence bounds on the share of all pairs of differing rows that are outside eps or, with no eps, outside the range
/// that a sample saw. Each is wrong with probability 1 - confidence at most.
/// </summary>
internal static class ShareBound
{
    public static double OfIndependentPairs(PairTally sample, DistortionOptions options)
    {
        var (pairs, failure) = (sample.Histogram.Count, DimensionPlan.FailureOf(options.Confidence));
        if (options.Eps is null || pairs == 0)
        {
            return Math.Min(1, 2 * Math.Log(2 / failure) / pairs);
        }

        double seen = (double)sample.Outside / pairs;
        return GreatestPlausible(seen, 1, share => IsPlausible(pairs, seen, share, failure));
    }

    /// <summary>Pairs that share a row fail together, so here the trials are the anchors, and not the pairs.</summary>
    public static double OfAnchoredPairs(PairTally sample, Anchors anchors, DistortionOptions options)
    {
        // Half of the risk goes to the pairs of equal rows, which must be bounded to know how many others there are.
        double failure = DimensionPlan.FailureOf(options.Confidence) / 2;
        double outside = options.Eps is null
            ? 2 * MaxCount(0, 0, anchors, failure / 2)
            : MaxCount(sample.Outside, sample.FailuresOf(anchors.Contains), anchors, failure);
        double equalEnds = sample.Duplicates + Math.Min(sample.Duplicates, PairsOf(anchors.Count));
        return Math.Min(1, outside / (PairsOf(anchors.Rows) - MaxCount(sample.Duplicates, equalEnds, anchors, failure)));
    }

    /// <summary>Whether so many independent pairs, if none failed, would give a lower bound than so many anchors.</summary>
    public static bool FavorsPairs(int pairs, long anchors) => 32.0 * pairs > (double)anchors * anchors;

    private static double PairsOf(long rows) => rows * (rows - 1.0) / 2;

    /// <summary>
    /// The most pairs of some kind that there can be, if <paramref name="seen"/> of them hold an anchor, and the anchors are in at most
    /// <paramref name="ends"/> of them when each counts its own.
    /// </summary>
    /// <remarks>
    /// Take the E pairs as the edges of a graph on the rows. Two means over the anchors estimate E, and each has half of the risk. One
    /// is of the degree, which is below n; it is sharp for many edges. The other gives each edge to its end of lower degree, so that
    /// no row owns more than sqrt(2 E); it is sharp for few.
    /// </remarks>
    private static double MaxCount(double seen, double ends, Anchors anchors, double failure)
    {
        var (n, m) = ((double)anchors.Rows, (double)anchors.Count);
        return GreatestPlausible(seen, seen + PairsOf(anchors.Rows - anchors.Count), count =>
            IsPlausible(m, ends / m / (n - 1), 2 * count / n / (n - 1), failure / 2)
            && IsPlausible(m, seen / m / Math.Sqrt(2 * count), count / n / Math.Sqrt(2 * count), failure / 2));
    }

    // Chernoff's bound on a mean of values from 0 to 1. Unlike the exact binomial one, it holds for independent draws with unequal
    // chances, and for draws without replacement (Hoeffding, 1963).
    private static bool IsPlausible(double trials, double seen, double mean, double failure)
    {
        static double Term(double seen, double mean) => seen == 0 ? 0 : seen * Math.Log(seen / mean);
        return seen >= mean || trials * (Term(seen, mean) + Term(1 - seen, 1 - mean)) < -Math.Log(failure);
    }

    private static double GreatestPlausible(double low, double high, Func<double, bool> isPlausible)
    {
        while (high - low > 1e-9 * high)
        {
            double middle = (low + high) / 2;
            (low, high) = isPlausible(middle) ? (middle, high) : (low, middle);
        }

        return high;
    }
}
