namespace Lowdim;

/// <summary>The answers to many queries.</summary>
/// <param name="Neighbors">For each query its rows, nearest first.</param>
public sealed record SearchResults(IReadOnlyList<Neighbor[]> Neighbors)
{
    /// <summary>The name of each query, if they have names.</summary>
    public IReadOnlyList<string>? QueryIds { get; init; }

    /// <summary>
    /// How many queries lie further from the rows than 99% of the held-out rows did. They were searched with more effort, but if they
    /// are many, the queries are unlike the rows and the index's recall says little about them.
    /// </summary>
    public int RemoteQueries { get; init; }

    /// <summary>
    /// For a compact index, the mean share of each answer that the error bounds of its own distances leave in the true top. If it is
    /// below the index's recall, the codes are too coarse for these queries.
    /// </summary>
    public double? ExpectedRecall { get; init; }

    /// <summary>The recall on up to 1,000 of the queries, if it was asked for.</summary>
    public MeasuredRecall? Recall { get; init; }
}

/// <summary>Two stored rows, with the lower number first, and their exact distance.</summary>
public readonly record struct NeighborPair(int First, int Second, double Distance);

/// <summary>The share of the true nearest rows that were found. A row as near as the last true one counts.</summary>
/// <param name="Value">The mean over the queries.</param>
/// <param name="StandardError">The standard error of that mean.</param>
/// <param name="Queries">How many queries were compared with exact search. It is 0 for an index that is exact by its method.</param>
/// <param name="Top">How many neighbours each asked for.</param>
public sealed record MeasuredRecall(double Value, double StandardError, int Queries, int Top)
{
    /// <summary>What tuning goes by, as the queries are only a sample.</summary>
    internal double Cautious => Value - (1.5 * StandardError);

    internal static MeasuredRecall Of(IReadOnlyList<Neighbor[]> found, IReadOnlyList<Neighbor[]> exact, int top)
    {
        double sum = 0, squares = 0;
        for (int query = 0; query < found.Count; query++)
        {
            var wanted = exact[query].AsSpan(0, Math.Min(top, exact[query].Length));
            int hits = 0;
            while (hits < Math.Min(wanted.Length, found[query].Length) && found[query][hits].Distance <= wanted[^1].Distance)
            {
                hits++;
            }

            double share = wanted.IsEmpty ? 1 : (double)hits / wanted.Length;
            (sum, squares) = (sum + share, squares + (share * share));
        }

        return Of(sum, squares, found.Count, top);
    }

    /// <summary>From the sum of the queries' shares, and of their squares.</summary>
    internal static MeasuredRecall Of(double sum, double squares, int queries, int top) => queries == 0
        ? new(1, 0, 0, top)
        : new(sum / queries, Math.Sqrt(Math.Max(0, squares - (sum * sum / queries)) / queries / Math.Max(queries - 1, 1)), queries, top);
}
