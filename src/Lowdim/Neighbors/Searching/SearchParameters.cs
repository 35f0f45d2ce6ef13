namespace Lowdim;

/// <summary>The settings of a search, which are the same two for every method.</summary>
/// <param name="Probes">How widely the method looks.</param>
/// <param name="Candidates">How many of the rows that it scores best are measured exactly.</param>
internal readonly record struct SearchParameters(int Probes, int Candidates)
{
    /// <summary>Measures every row.</summary>
    public static SearchParameters Exhaustive => new(1, int.MaxValue);

    /// <summary>The effort for so many times the neighbours. They fill more buckets, but far fewer than in proportion.</summary>
    public SearchParameters Times(double ratio) =>
        ratio <= 1
            ? this
            : new((int)Math.Ceiling(Probes * Math.Sqrt(ratio)), (int)Math.Min(Math.Ceiling(Candidates * ratio), int.MaxValue));
}
