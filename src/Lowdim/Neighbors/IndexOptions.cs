namespace Lowdim;

/// <summary>How an index finds the candidates that it then measures exactly.</summary>
public enum IndexMethod
{
    /// <summary>Every row is a candidate.</summary>
    Exact,

    /// <summary>Codes of a few bits after a random rotation, whose signs are scanned in the cells near the query.</summary>
    Signs,

    /// <summary>Multi-probe hash tables: Gaussian slabs for L2, Cauchy slabs for L1, and otherwise hyperplanes.</summary>
    Tables,

    /// <summary>Trees that split at the median of random directions, and vote.</summary>
    Forest,
}

/// <summary>What an index is asked for.</summary>
public sealed record IndexOptions
{
    /// <summary>The largest <see cref="Top"/>.</summary>
    internal const int MaxTop = 1000;

    /// <summary>What makes a row near.</summary>
    public SearchMetric Metric { get; init; }

    /// <summary>The share of the true nearest rows that a search should find. At 1, search is exact.</summary>
    public double Recall { get; init; } = 0.95;

    /// <summary>The number of neighbours for which the recall is tuned and measured.</summary>
    public int Top { get; init; } = 10;

    /// <summary>The method. By default it is the one that reaches the recall with the least work.</summary>
    public IndexMethod? Method { get; init; }

    /// <summary>
    /// Whether to keep codes and no rows, with the fewest bits that reach the recall. Distances are then estimates. It takes dense rows
    /// and any metric but L1. While an index has had fewer than 500 rows, it keeps them.
    /// </summary>
    public bool Compact { get; init; }

    /// <summary>The seed of the random directions and of the held-out rows.</summary>
    public ulong Seed { get; init; }

    /// <summary>If set, held-out sparse rows are cut down to so many entries, to stand for short queries.</summary>
    internal int? QueryEntries { get; init; }

    /// <summary>Which part of some rows the index holds, so that a folder of such indexes is known to be complete.</summary>
    internal IndexShard? Shard { get; init; }

    /// <summary>Another <see cref="MemoryBudget"/>, for tests.</summary>
    internal long? MaxBytesHeld { get; init; }

    /// <summary>
    /// While an index is built, its rows and its records each stay in memory up to this. A compact one is for rows that should not
    /// fill the memory.
    /// </summary>
    internal long MemoryBudget => MaxBytesHeld ?? Math.Min(MemoryLimit.Bytes / 4, Compact ? 256 << 20 : long.MaxValue);

    /// <summary>Checks the options, which building also does.</summary>
    /// <exception cref="LowdimException">A value is out of range.</exception>
    internal void Validate()
    {
        string? fault = Recall is not (> 0 and <= 1) ? $"The recall must be above 0 and at most 1, such as 0.95, not {Recall}."
            : Top is < 1 or > MaxTop ? $"An index is tuned for 1 to {MaxTop} neighbours, not {Top}."
            : !Enum.IsDefined(Metric) || !Enum.IsDefined(Method ?? default) ? "The metric or the method is not one of the known ones."
            : !Compact ? null
            : Recall == 1 ? "A compact index estimates its distances, so its recall must be below 1."
            : Metric == SearchMetric.L1 ? "Codes do not estimate the l1 distance, so such an index cannot be compact."
            : Method is not (null or IndexMethod.Signs) ? "Only the signs method can be compact."
            : null;
        if (fault is not null)
        {
            throw new LowdimException(fault);
        }
    }
}

/// <summary>Part <paramref name="Index"/> of <paramref name="Count"/>, of an input of so many bytes (0 for a pipe).</summary>
internal sealed record IndexShard(int Index, int Count, long InputBytes);

/// <summary>The words for methods in the command and in index files, in the order of their enum.</summary>
internal static class SearchNames
{
    /// <summary>The words for <see cref="IndexMethod"/>.</summary>
    public static IReadOnlyList<string> Methods { get; } = ["exact", "signs", "tables", "forest"];
}
