using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>What is known of the pairs seen so far. Each piece of work keeps its own, and they merge in any order.</summary>
internal sealed class PairTally(double? eps)
{
    public const int ExampleCount = 1500;

    private const int ExtremesKept = 32;
    private const int MaxBlamedRows = 1 << 20;

    // Sorted by rank; the middle is dropped.
    private readonly List<Ranked> _extremes = [];
    private readonly Dictionary<RowName, long> _failuresOfRow = [];
    private readonly List<RowPair> _examples = [];
    private readonly Lock _gate = new();

    public RatioHistogram Histogram { get; } = new();

    public double MinAllowed { get; } = 1 - (eps ?? double.PositiveInfinity);

    public double MaxAllowed { get; } = 1 + (eps ?? double.PositiveInfinity);

    /// <summary>A ratio from here to <see cref="HighestOrdinary"/> is not among the extremes.</summary>
    public double LowestOrdinary { get; private set; } = double.PositiveInfinity;

    public double HighestOrdinary { get; private set; } = double.NegativeInfinity;

    public (double Least, double Greatest) Range =>
        _extremes.Count == 0 ? (double.NaN, double.NaN) : (_extremes[0].Pair.Ratio, _extremes[^1].Pair.Ratio);

    public double WorstError { get; private set; }

    public long Outside { get; set; }

    public long Duplicates { get; private set; }

    public long SeparatedDuplicates { get; private set; }

    /// <summary>
    /// Counts a pair that was measured directly. It competes for the extremes by its <paramref name="estimate"/> if it has
    /// one, so that pairs which tie to rounding do not all have to be measured.
    /// </summary>
    public void Add(in RowPair pair, double? estimate = null)
    {
        bool fails;
        if (pair.Original == 0)
        {
            Duplicates++;
            SeparatedDuplicates += pair.Reduced > 0 ? 1 : 0;
            fails = pair.Reduced > 0 && eps is not null;
        }
        else
        {
            double ratio = pair.Ratio;
            double rank = estimate ?? ratio;
            Histogram.Add((float)ratio);
            if (!(rank >= LowestOrdinary && rank <= HighestOrdinary))
            {
                Offer(new(pair, rank));
            }

            WorstError = Math.Max(WorstError, Math.Abs(ratio - 1));
            fails = ratio < MinAllowed || ratio > MaxAllowed;
            Outside += fails ? 1 : 0;
        }

        if (fails)
        {
            Blame(pair.First, 1);
            Blame(pair.Second, 1);
        }
    }

    public void Blame(RowName row, long pairs) => CollectionsMarshal.GetValueRefOrAddDefault(_failuresOfRow, row, out _) += pairs;

    /// <summary>The failed pairs that each of some rows is in, summed.</summary>
    public long FailuresOf(Predicate<long> rows) => _failuresOfRow.Sum(entry => rows(entry.Key.Index) ? entry.Value : 0);

    /// <summary>If very many rows have failed, forgets all but the worst and those that will be met again.</summary>
    public void LimitBlame(Predicate<long> recurs)
    {
        if (_failuresOfRow.Count > MaxBlamedRows && WorstRow().Row is { } worst)
        {
            foreach (var row in _failuresOfRow.Keys.Where(row => row != worst && !recurs(row.Index)))
            {
                _failuresOfRow.Remove(row);
            }
        }
    }

    public void AddExample(in RowPair pair)
    {
        if (pair.Original > 0)
        {
            _examples.Add(pair);
        }
    }

    /// <summary>Takes in another tally. Several threads may do so at once.</summary>
    public void Merge(PairTally other)
    {
        lock (_gate)
        {
            Histogram.Add(other.Histogram);
            Outside += other.Outside;
            Duplicates += other.Duplicates;
            SeparatedDuplicates += other.SeparatedDuplicates;
            WorstError = Math.Max(WorstError, other.WorstError);
            _examples.AddRange(other._examples);
            foreach (var extreme in other._extremes)
            {
                Offer(extreme with { Rank = extreme.Pair.Ratio });
            }

            foreach (var (row, pairs) in other._failuresOfRow)
            {
                Blame(row, pairs);
            }
        }
    }

    /// <summary>The extremes at both ends, furthest from 1 first.</summary>
    public RowPair[] WorstPairs()
    {
        var worst = new RowPair[_extremes.Count];
        for (int i = 0, low = 0, high = worst.Length - 1; i < worst.Length; i++)
        {
            worst[i] = _extremes[1 - _extremes[low].Pair.Ratio > _extremes[high].Pair.Ratio - 1 ? low++ : high--].Pair;
        }

        return worst;
    }

    public (RowName? Row, long Pairs) WorstRow()
    {
        if (_failuresOfRow.Count == 0)
        {
            return default;
        }

        var (row, pairs) = _failuresOfRow.MaxBy(entry => (entry.Value, -entry.Key.Index));
        return (row, pairs);
    }

    public RowPair[] Examples()
    {
        _examples.Sort(ByPlace);
        return [.. _examples.Where((_, i) => i % Integers.DivideUp(_examples.Count, ExampleCount) == 0)];
    }

    private static int ByPlace(RowPair a, RowPair b) =>
        a.First.Index != b.First.Index ? a.First.Index.CompareTo(b.First.Index) : a.Second.Index.CompareTo(b.Second.Index);

    private void Offer(Ranked offered)
    {
        int place = _extremes.BinarySearch(offered);
        if (place >= 0)
        {
            return;
        }

        _extremes.Insert(~place, offered);
        if (_extremes.Count > 2 * ExtremesKept)
        {
            _extremes.RemoveAt(ExtremesKept);
            (LowestOrdinary, HighestOrdinary) = (_extremes[ExtremesKept - 1].Rank, _extremes[ExtremesKept].Rank);
        }
    }

    private sealed record Ranked(RowPair Pair, double Rank) : IComparable<Ranked>
    {
        public int CompareTo(Ranked? other) => Rank != other!.Rank ? Rank.CompareTo(other.Rank) : ByPlace(Pair, other.Pair);
    }
}
