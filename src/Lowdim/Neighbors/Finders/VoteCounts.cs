using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Counts in how many trees or tables, at most 255, each row falls beside the query.</summary>
internal sealed class VoteCounts
{
    private const double WorkPerVote = 1.5;
    private const double WorkPerRow = 2.5;

    [ThreadStatic]
    private static VoteCounts? _ofThread;

    private readonly byte[] _votes;
    private readonly int[] _voted;
    private int _count;
    private long _cast;

    private VoteCounts(int rows) => (_votes, _voted) = (new byte[rows], new int[rows + 1]);

    /// <summary>An empty votes. The thread gets it back for reuse only once it is counted, so a failure leaves no votes.</summary>
    public static VoteCounts Start(int rows)
    {
        (var votes, _ofThread) = (_ofThread, null);
        return votes?._votes.Length >= rows ? votes : new(rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Vote(ReadOnlySpan<int> rows)
    {
        var (votes, voted, count) = (_votes, _voted, _count);
        foreach (int row in rows)
        {
            voted[count] = row;
            count += votes[row]++ == 0 ? 1 : 0;
        }

        (_count, _cast) = (count, _cast + rows.Length);
    }

    /// <summary>Offers each row by its votes, and returns the work of the whole votes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Count(Shortlist list)
    {
        var votes = _votes;
        foreach (int row in _voted.AsSpan(0, _count))
        {
            list.Offer(row, -votes[row]);
            votes[row] = 0;
        }

        double work = (_cast * WorkPerVote) + (_count * WorkPerRow);
        (_count, _cast, _ofThread) = (0, 0, this);
        return work;
    }
}
